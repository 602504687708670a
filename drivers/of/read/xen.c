/* The RAM that Xen sets aside: xen,static-heap in /chosen, and xen,static-mem in a guest's node. */
#include <drivers/of/read/read.h>

static struct cells property_of(const struct of_walk *walk, const char *name)
{
	struct cells cells;

	cells.next = fdt_getprop(walk->tree->fdt, walk->node.offset, name, &cells.bytes);
	return cells.next ? cells : (struct cells){ NULL, 0 };
}

static void read_cell_size(const struct of_walk *walk, const char *name, unsigned char *size)
{
	uint64_t value;

	if (cells_number(property_of(walk, name), 1, 1, &value) && value >= 1 &&
	    value <= FDT_MAX_NCELLS)
		*size = (unsigned char)value;
}

static void read_property(const struct of_reader *reader, const struct of_walk *walk,
			  const char *name, struct claim_owner owner)
{
	struct cells cells = property_of(walk, name);
	struct cell_sizes sizes = of_reg_sizes(walk);
	uint64_t base, size;

	if (!cells.next)
		return;
	/* The first Xen with static memory gave it cell sizes of its own. */
	read_cell_size(walk, "#xen,static-mem-address-cells", &sizes.address);
	read_cell_size(walk, "#xen,static-mem-size-cells", &sizes.size);
	earlymem_of_check_pairs(walk, name, cells, sizes);
	while (cells_read_pair(&cells, sizes, &base, &size))
		earlymem_of_give_claim(reader, owner, base, size, CLAIM_RESERVED,
				       CLAIM_ROLE_XEN_STATIC);
}

void earlymem_of_read_xen(const struct of_reader *reader)
{
	const struct of_tree *const tree = reader->tree;
	struct of_walk walk;

	if (!tree->index.has_xen_memory)
		return;
	of_walk_to(&walk, tree, tree->index.chosen);
	read_property(reader, &walk, XEN_STATIC_HEAP, earlymem_of_owners[OWNER_XEN_HEAP]);
	while (earlymem_of_walk_next(&walk) && walk.depth > 1)
		if (walk.depth == 2 && of_node_enabled(&walk.node))
			read_property(reader, &walk, XEN_STATIC_MEM, of_owner(&walk));
}
