/*
 * What occupies RAM without being a child of /reserved-memory: modules, ramoops, frame buffers, and
 * nodes elsewhere that a device names as its memory-region.
 */
#include <drivers/of/read/read.h>

static void read_node(const struct of_reader *reader, const struct of_walk *walk, enum of_role role)
{
	const struct of_node *const node = &walk->node;
	struct of_range range = { .kind = OF_RANGE_IN_USE, .claim = CLAIM_RESERVED };
	struct cells reg = of_get(node, PROP_REG);
	uint64_t base, size;

	if (!walk->path[walk->depth].enabled)
		return;
	range.owner = earlymem_of_deep_owner(walk);
	if (role == ROLE_MODULE) {
		range.kind = OF_RANGE_CLAIM;
		range.claim = CLAIM_LOADED;
		range.role = CLAIM_ROLE_MODULE;
		reg = earlymem_of_pairs(walk, PROP_REG);
	} else if (of_has(node, PROP_NO_MAP)) {
		range.claim = CLAIM_NOMAP;
	}
	while (cells_read_pair(&reg, of_reg_sizes(walk), &base, &size)) {
		/* A module's reg is the CPU's address already. */
		if (role == ROLE_USER && !earlymem_of_walk_translate(walk, &base))
			continue;
		range.base = (phys_addr_t)base;
		range.size = of_reachable(base, size);
		if (range.size)
			reader->visit(&range, reader->context);
	}
}

static void read_role(const struct of_reader *reader, enum of_role role)
{
	struct of_walk walk;

	of_for_each_node(&walk, reader->tree, role)
		read_node(reader, &walk, role);
}

/* The next memory-region of an enabled device, after the node at *offset; absent at the end. */
static struct cells next_uses(struct of_walk *walk, const struct of_tree *tree, int *offset)
{
	for (earlymem_of_walk_begin(walk, tree); earlymem_of_walk_next(walk);) {
		if (walk->node.offset > *offset && of_has(&walk->node, PROP_MEMORY_REGION) &&
		    walk->depth <= OF_MAX_DEPTH && walk->path[walk->depth].enabled) {
			*offset = walk->node.offset;
			return of_get(&walk->node, PROP_MEMORY_REGION);
		}
	}
	return (struct cells){ NULL, 0 };
}

/*
 * Read the nodes outside /reserved-memory that a memory-region names. They are rare, so this starts
 * a new pass for each device, which needs less stack than two walks at once.
 */
static void read_stray_regions(const struct of_reader *reader)
{
	struct cells list = { NULL, 0 };
	struct of_walk walk;
	uint64_t phandle;
	int device = 0;

	for (int left = OF_MAX_LOOKUPS; left; left--) {
		if (list.bytes < CELL_BYTES)
			list = next_uses(&walk, reader->tree, &device);
		if (!list.next)
			return;
		if (cells_read(&list, 1, &phandle) &&
		    earlymem_of_find_phandle(&walk, reader->tree, (uint32_t)phandle) &&
		    walk.depth && earlymem_of_role_of(&walk) == ROLE_NONE)
			read_node(reader, &walk, ROLE_USER);
	}
}

/*
 * The ramoops driver keeps a crash log in the range that its options give, but does not reserve it.
 */
static noinline_for_stack void read_ramoops_options(const struct of_reader *reader)
{
	struct of_range range = { .kind = OF_RANGE_IN_USE,
				  .owner = earlymem_of_owners[OWNER_RAMOOPS_OPTION],
				  .claim = CLAIM_RESERVED };
	struct of_option option;
	uint64_t base;

	if (!earlymem_of_last_option(reader->tree, OWNER_RAMOOPS_OPTION, 0, &option))
		return;
	base = option.base;
	if (!earlymem_of_last_option(reader->tree, OWNER_RAMOOPS_SIZE_OPTION, 0, &option))
		return;
	range.base = (phys_addr_t)base;
	range.size = of_reachable(base, option.size);
	if (range.size)
		reader->visit(&range, reader->context);
}

void earlymem_of_read_users(const struct of_reader *reader)
{
	read_role(reader, ROLE_MODULE);
	read_role(reader, ROLE_USER);
	if (reader->tree->index.has_stray_regions)
		read_stray_regions(reader);
	read_ramoops_options(reader);
}
