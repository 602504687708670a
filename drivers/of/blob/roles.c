/* Telling which nodes matter to the memory map, and finding them again without a whole pass. */
#include <drivers/of/blob/roles.h>

_Static_assert(sizeof(((struct of_index *)NULL)->stretches) ==
		       ROLE_NONE * sizeof(struct of_stretch),
	       "a stretch for each role");

/*
 * A node named `memory` that lacks device_type is probably a mistake, which the reader reports. A
 * ROM or an SRAM may have that name too, but its compatible says what it is.
 */
static bool seems_to_be_ram(const struct of_node *node)
{
	const struct cells compatible = of_get(node, PROP_COMPATIBLE);

	return cells_say(of_get(node, PROP_DEVICE_TYPE), "memory") ||
	       (of_name_is(node->name, "memory") &&
		(!compatible.next || cells_say(compatible, "memory")));
}

enum of_role earlymem_of_role_of(const struct of_walk *walk)
{
	static const char *const known[] = { "multiboot,module", "ramoops", "simple-framebuffer" };
	const struct of_node *const node = &walk->node;
	const int depth = walk->depth;
	int match;

	if (depth < 1 || depth > OF_MAX_DEPTH)
		return ROLE_NONE;
	if (depth == 1 && seems_to_be_ram(node))
		return ROLE_MEMORY;
	if (depth <= 2 && of_name_is(of_bus_name(walk, 1), "reserved-memory"))
		return ROLE_REGION;
	/* Linux reads reserved-memory only at the root, so one further down reserves nothing. */
	if (of_name_is(of_bus_name(walk, depth - 1), "reserved-memory"))
		return ROLE_USER;
	match = of_has(node, PROP_REG) ? earlymem_of_node_match(node, known, 3) : -1;
	if (match > 0)
		return ROLE_USER;
	if (match == 0 && depth > 1 && of_name_is(of_bus_name(walk, 1), "chosen"))
		return ROLE_MODULE;
	return ROLE_NONE;
}

/*
 * Jump to the first node of a role. The walk visits that node's ancestors on the way, because their
 * cell sizes and `ranges` are needed to read its addresses.
 */
void earlymem_of_role_begin(struct of_walk *walk, const struct of_tree *tree, enum of_role role)
{
	const struct of_stretch *const stretch = &tree->index.stretches[role];

	walk->tree = tree;
	walk->fault = NULL;
	walk->offset = 1; /* past the end of an empty stretch */
	for (int depth = 0; depth < stretch->depth; depth++) {
		earlymem_of_walk_seek(walk, stretch->path[depth], depth);
		earlymem_of_walk_next(walk);
	}
	if (stretch->depth)
		earlymem_of_walk_seek(walk, stretch->path[stretch->depth], stretch->depth);
}

bool earlymem_of_role_next(struct of_walk *walk, enum of_role role)
{
	while (walk->offset <= walk->tree->index.stretches[role].last &&
	       earlymem_of_walk_next(walk))
		if (earlymem_of_role_of(walk) == role)
			return true;
	return false;
}

static bool has_phandle(const struct of_walk *walk, uint32_t phandle)
{
	const struct of_node *const node = &walk->node;
	const enum of_property property =
		of_has(node, PROP_PHANDLE) ? PROP_PHANDLE : PROP_OLD_PHANDLE;
	uint64_t value;

	return cells_number(of_get(node, property), 1, 1, &value) && value == phandle;
}

bool earlymem_of_find_region(struct of_walk *walk, const struct of_tree *tree, uint32_t phandle)
{
	of_for_each_node(walk, tree, ROLE_REGION)
		if (walk->depth == 2 && has_phandle(walk, phandle))
			return true;
	return false;
}

bool earlymem_of_find_phandle(struct of_walk *walk, const struct of_tree *tree, uint32_t phandle)
{
	if (earlymem_of_find_region(walk, tree, phandle))
		return true;
	for (earlymem_of_walk_begin(walk, tree); earlymem_of_walk_next(walk);)
		if (walk->depth <= OF_MAX_DEPTH && has_phandle(walk, phandle))
			return true;
	return false;
}
