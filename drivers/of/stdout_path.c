/* Finding the console's registers. */
#include <drivers/of/internal.h>
#include <string.h>

#define MAX_BUS_DEPTH 16

/* By hand: fdt_path_offset() follows aliases recursively, and an alias may name itself. */
static int find_stdout_node(const struct of_tree *tree)
{
	const int chosen = of_chosen(tree).offset;
	const char *path = fdt_stringlist_get(tree->fdt, chosen, "stdout-path", 0, NULL);
	int length;

	if (!path)
		path = fdt_stringlist_get(tree->fdt, chosen, "linux,stdout-path", 0, NULL);
	if (!path)
		return -1;
	length = (int)strcspn(path, ":"); /* "serial0:115200n8" */
	if (*path != '/') {
		const int aliases = fdt_subnode_offset(tree->fdt, 0, "aliases");

		path = fdt_getprop_namelen(tree->fdt, aliases, path, length, &length);
		if (!path || length < 2 || *path != '/' || path[--length])
			return -1;
	}
	return fdt_path_offset_namelen(tree->fdt, path, length);
}

/* A bus that does not declare its cell sizes has its parent's, as in Linux. */
static struct cell_sizes bus_cell_sizes(const struct of_tree *tree, int bus, int depth)
{
	const struct of_tree quiet = { .fdt = tree->fdt, .counting = true };
	struct cell_sizes sizes = of_root_cell_sizes(tree);

	for (int level = 1; level <= depth; level++) {
		const struct of_node node = of_node_at(
			tree, fdt_supernode_atdepth_offset(tree->fdt, bus, level, NULL), NULL);

		of_node_cell_sizes(&quiet, &node, &sizes);
	}
	return sizes;
}

/* Carry an address from a bus to its parent. */
static bool translate(const struct of_tree *tree, int bus, int depth, uint64_t *address)
{
	const struct cell_sizes own = bus_cell_sizes(tree, bus, depth);
	const int parent_cells = bus_cell_sizes(tree, bus, depth - 1).address;
	struct cells ranges = cells_of(tree->fdt, bus, "ranges");
	struct cells_window window;

	if (!ranges.bytes)
		return ranges.next != NULL;
	while (cells_read_window(&ranges, own, parent_cells, &window)) {
		if (*address >= window.child && *address - window.child < window.size) {
			*address += window.parent - window.child;
			return true;
		}
	}
	return false;
}

bool of_stdout_pl011(const struct of_tree *tree, uint64_t *address)
{
	int node = find_stdout_node(tree);
	int depth = node < 0 ? 0 : fdt_node_depth(tree->fdt, node);
	struct cells reg = cells_of(tree->fdt, node, "reg");

	if (depth < 1 || depth > MAX_BUS_DEPTH ||
	    fdt_node_check_compatible(tree->fdt, node, "arm,pl011") ||
	    !cells_read(&reg, bus_cell_sizes(tree, node, depth - 1).address, address))
		return false;
	while (--depth) {
		node = fdt_parent_offset(tree->fdt, node);
		if (!translate(tree, node, depth, address))
			return false;
	}
	return true;
}
