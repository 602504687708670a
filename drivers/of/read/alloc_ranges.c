/*
 * Listing the alloc-ranges of sized regions. A caller that needs memory before those regions are
 * placed can then keep out of their way.
 */
#include <drivers/of/read/read.h>

void of_for_each_alloc_range(const struct of_tree *tree, of_range_fn *visit, void *context)
{
	struct of_sized region;
	struct of_walk walk;
	uint64_t base, size;

	if (!tree->fdt)
		return;
	of_for_each_node(&walk, tree, ROLE_REGION) {
		if (!earlymem_of_read_sized(&walk, &region))
			continue;
		while (cells_read_pair(&region.alloc_ranges, region.sizes, &base, &size)) {
			const struct of_range range = { .kind = OF_RANGE_IN_USE,
							.base = (phys_addr_t)base,
							.size = of_reachable(base, size),
							.owner = region.owner };

			if (range.size)
				visit(&range, context);
		}
	}
}
