/*
 * Writing the map back into a tree. The result is a copy of the input in which the memory nodes,
 * /reserved-memory, /chosen and the /memreserve/ entries are made anew from the lists and the
 * ledger.
 */
#include <drivers/of/write/writer.h>

/* libfdt starts the header's entries at a multiple of their size. */
#define HEADER_BYTES ROUND_UP(sizeof(struct fdt_header), sizeof(struct fdt_reserve_entry))

static void put_root(struct of_writer *writer)
{
	const struct of_tree *const tree = writer->tree;
	const struct of_stretch *const regions = &tree->index.stretches[ROLE_REGION];
	bool has_memory = false;
	struct of_walk walk;

	of_walk_to(&walk, tree, 0);
	writer->sizes = walk.path[0].sizes;
	if (!of_cell_size(&walk.node, PROP_ADDRESS_CELLS, &writer->sizes.address) ||
	    !of_cell_size(&walk.node, PROP_SIZE_CELLS, &writer->sizes.size))
		writer->fault = "the root's #address-cells or #size-cells is malformed";
	earlymem_of_put_begin(writer, "");
	earlymem_of_copy_properties(writer, 0, 0);

	while (earlymem_of_walk_next(&walk)) {
		const int offset = walk.node.offset;

		if (walk.depth != 1)
			continue;
		if (of_is_ram(&walk.node)) {
			earlymem_of_put_memory(writer, &walk, !has_memory);
			has_memory = true;
		} else if (earlymem_of_role_of(&walk) == ROLE_REGION) {
			if (offset == regions->path[1])
				earlymem_of_put_regions(writer);
		} else if (offset == tree->index.chosen) {
			earlymem_of_put_chosen(writer);
		} else {
			earlymem_of_put_begin(writer, walk.node.name);
			if (offset == tree->index.aliases || !strcmp(walk.node.name, "__symbols__"))
				earlymem_of_put_paths(writer, offset);
			else
				earlymem_of_copy_properties(writer, offset, 0);
			earlymem_of_copy_children(writer, offset);
			earlymem_of_put_end(writer);
		}
	}
	if (tree->index.chosen < 0)
		earlymem_of_put_chosen(writer);
	if (!has_memory)
		earlymem_of_put_new_memory(writer);
	if (!regions->depth)
		earlymem_of_put_regions(writer);
	earlymem_of_put_end(writer);
}

static void put_tree(struct of_writer *writer)
{
	writer->size = HEADER_BYTES + FDT_TAGSIZE;
	claims_sort();
	earlymem_of_put_entries(writer);
	writer->size += sizeof(struct fdt_reserve_entry);
	if (writer->out)
		fdt_finish_reservemap(writer->out);
	put_root(writer);
}

static bool is_read_in_full(const struct of_tree *tree)
{
	return tree && tree->fdt && !tree->error && !tree->status;
}

size_t of_write_tree_size(const struct of_tree *tree)
{
	struct of_writer writer = { .tree = tree };

	if (!is_read_in_full(tree))
		return earlymem_refuse(__func__, 0, "the tree has not been read in full");
	put_tree(&writer);
	return writer.size;
}

static int refuse(int error, const char *cause)
{
	earlymem_log("of_write_tree: %s\n", cause);
	return error;
}

int of_write_tree(const struct of_tree *tree, void *out, size_t room)
{
	struct of_writer writer = { .tree = tree };
	uintptr_t input;

	if (!is_read_in_full(tree))
		return refuse(-EINVAL, "the tree has not been read in full");
	put_tree(&writer);
	if (writer.fault)
		return refuse(-EINVAL, writer.fault);
	if (room < writer.size) {
		earlymem_log("of_write_tree: too little room: the tree needs %lu bytes\n",
			     (unsigned long)writer.size);
		return -ENOSPC;
	}
	input = (uintptr_t)tree->fdt;
	if (!out || (uintptr_t)out % 8)
		return refuse(-EINVAL, "the output is NULL or not aligned to 8 bytes");
	if ((uintptr_t)out - input < fdt_totalsize(tree->fdt) ||
	    input - (uintptr_t)out < writer.size)
		return refuse(-EINVAL, "the output overlaps the input");

	writer.out = out;
	fdt_create(out, (int)writer.size);
	put_tree(&writer);
	if (writer.fault || fdt_finish(out))
		return refuse(-EINVAL,
			      writer.fault ? writer.fault : "libfdt could not finish the tree");
	fdt_set_boot_cpuid_phys(out, fdt_boot_cpuid_phys(tree->fdt));
	return 0;
}
