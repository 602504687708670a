/* Reading a node's common properties. */
#include <drivers/of/internal.h>
#include <string.h>

struct of_node of_node_at(const struct of_tree *tree, int offset, const struct of_node *parent)
{
	return (struct of_node){
		offset, { fdt_get_name(tree->fdt, offset, NULL), parent ? parent->owner.name : "" }
	};
}

struct of_node of_chosen(const struct of_tree *tree)
{
	return of_node_at(tree, fdt_subnode_offset(tree->fdt, 0, "chosen"), NULL);
}

bool of_node_has(const struct of_tree *tree, const struct of_node *node, const char *property)
{
	return fdt_getprop(tree->fdt, node->offset, property, NULL) != NULL;
}

bool of_node_enabled(const struct of_tree *tree, const struct of_node *node)
{
	return !of_node_has(tree, node, "status") ||
	       fdt_stringlist_search(tree->fdt, node->offset, "status", "okay") == 0 ||
	       fdt_stringlist_search(tree->fdt, node->offset, "status", "ok") == 0;
}

static bool read_cell_size(const struct of_tree *tree, const struct of_node *node,
			   const char *property, int *size)
{
	const struct cells cells = cells_of(tree->fdt, node->offset, property);
	uint64_t value;

	if (!cells.next)
		return true;
	if (!cells_number(cells, 1, 1, &value) || value < 1 || value > FDT_MAX_NCELLS) {
		OF_FINDING(tree, OF_MALFORMED, node->owner, "%s is not one number from 1 to 4; %s",
			   property,
			   node->offset ? "the root's is used" : "no memory node is read");
		return false;
	}
	*size = (int)value;
	return true;
}

bool of_node_cell_sizes(const struct of_tree *tree, const struct of_node *node,
			struct cell_sizes *sizes)
{
	const bool address_is_sound = read_cell_size(tree, node, "#address-cells", &sizes->address);

	return read_cell_size(tree, node, "#size-cells", &sizes->size) && address_is_sound;
}

struct cell_sizes of_root_cell_sizes(const struct of_tree *tree)
{
	const struct of_tree quiet = { .fdt = tree->fdt, .counting = true };
	const struct of_node root = of_node_at(tree, 0, NULL);
	/* Linux's default; the specification's is 2 and 1. */
	struct cell_sizes sizes = { 1, 1 };

	of_node_cell_sizes(&quiet, &root, &sizes);
	return sizes;
}

bool of_node_pairs(const struct of_tree *tree, const struct of_node *node, const char *property,
		   struct cell_sizes sizes, struct cells *cells)
{
	const int pair_bytes = (sizes.address + sizes.size) * CELL_BYTES;

	*cells = cells_of(tree->fdt, node->offset, property);
	if (cells->bytes % pair_bytes)
		OF_FINDING(tree, OF_MALFORMED, node->owner,
			   "%s has %d bytes, not a multiple of %d; the last %d are ignored",
			   property, cells->bytes, pair_bytes, cells->bytes % pair_bytes);
	return cells->next != NULL;
}
