#include <drivers/of/blob/roles.h>

_Static_assert(sizeof(((struct of_index *)NULL)->stretches) ==
		       ROLE_NONE * sizeof(struct of_stretch),
	       "a stretch for each role");

enum of_role earlymem_of_role_of(const struct of_walk *walk)
{
	static const char *const known[] = { "multiboot,module", "ramoops", "simple-framebuffer" };
	const struct of_node *const node = &walk->node;
	const int depth = walk->depth;
	int match;

	if (depth < 1 || depth > OF_MAX_DEPTH)
		return ROLE_NONE;
	if (depth == 1 && (cells_say(of_get(node, PROP_DEVICE_TYPE), "memory") ||
			   of_name_is(node->name, "memory")))
		return ROLE_MEMORY;
	if (depth <= 2 && of_name_is(walk->path[1].name, "reserved-memory"))
		return ROLE_REGION;
	if (of_name_is(walk->path[depth - 1].name, "reserved-memory"))
		return ROLE_USER;
	match = of_has(node, PROP_REG) ? earlymem_of_node_match(node, known, 3) : -1;
	if (match == 0)
		return depth > 1 && of_name_is(walk->path[1].name, "chosen") ? ROLE_MODULE :
									       ROLE_NONE;
	return match > 0 ? ROLE_USER : ROLE_NONE;
}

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
