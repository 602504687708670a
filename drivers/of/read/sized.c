/* What gives only a size, and so needs a place: children of /reserved-memory, and options. */
#include <drivers/of/read/read.h>

/* Read the size and alignment of a region without a reg. Result: what is malformed, or NULL. */
static const char *read_size_and_alignment(const struct of_node *node, struct of_sized *region)
{
	const struct cells size = of_get(node, PROP_SIZE), align = of_get(node, PROP_ALIGNMENT);
	const struct cell_sizes sizes = region->sizes;

	if (!cells_number(size, sizes.size, sizes.size, &region->size))
		return "size does not have #size-cells cells";
	/*
	 * Linux reads `alignment` in #address-cells, and the schema says #size-cells. Take either.
	 */
	if (align.next && !cells_number(align, sizes.address, sizes.size, &region->align))
		return "alignment has neither #address-cells nor #size-cells cells";
	if (region->align && !IS_POWER_OF_2(region->align))
		return "alignment is not a power of two";
	return NULL;
}

static noinline_for_stack void check_alignment_cells(const struct of_walk *walk)
{
	const struct cells align = of_get(&walk->node, PROP_ALIGNMENT);

	if (align.next && align.bytes != of_reg_sizes(walk).address * CELL_BYTES)
		of_report(walk->tree, OF_LINUX_IGNORES, of_owner(walk), PROPERTY(PROP_ALIGNMENT),
			  FACT("alignment has #size-cells cells, and Linux reads #address-cells"),
			  ADVICE("it is placed here, but Linux reserves nothing"),
			  CURE("write it as an address"));
}

bool earlymem_of_read_sized(const struct of_walk *walk, struct of_sized *region)
{
	const struct of_node *const node = &walk->node;
	const char *fault;

	if (walk->depth != 2 || !of_node_enabled(node) || of_has(node, PROP_REG) ||
	    earlymem_linux_replaces_pool(walk->tree, node))
		return false;
	if (!of_has(node, PROP_SIZE)) {
		/* iommu-addresses alone reserves I/O addresses, not RAM. */
		if (!of_has(node, PROP_IOMMU_ADDRESSES))
			of_report(walk->tree, OF_SUSPECT, of_owner(walk),
				  FACT("it has neither reg nor size, so Linux reserves nothing"),
				  ADVICE("see that the loader fills it in"));
		return false;
	}
	*region = (struct of_sized){ .owner = of_owner(walk), .sizes = of_reg_sizes(walk) };
	fault = read_size_and_alignment(node, region);
	if (fault) {
		of_report(walk->tree, OF_MALFORMED, region->owner, FACT("%s", fault),
			  ADVICE("nothing is reserved"));
		return false;
	}
	if (!region->size) {
		earlymem_of_report_empty(walk);
		return false;
	}

	check_alignment_cells(walk);
	region->kind = earlymem_of_region_kind(walk);
	region->alloc_ranges = earlymem_of_pairs(walk, PROP_ALLOC_RANGES);
	region->is_cma_pool = earlymem_linux_pool_type(walk->tree, node) == POOL_CMA;
	if (!region->align)
		region->align = SMP_CACHE_BYTES;
	if (region->is_cma_pool) {
		region->align = MAX(region->align, of_usual_pool_align(walk->tree));
		earlymem_of_check_pool_align(walk->tree, region->owner, NULL, region->size);
	}
	return true;
}

bool earlymem_of_read_sized_option(const struct of_tree *tree, enum of_owner owner,
				   struct of_sized *region, struct phys_range *bounds)
{
	struct of_option option;

	if (!earlymem_of_last_option(tree, owner, memblock_phys_mem_size(), &option) ||
	    option.fixed || !option.size)
		return false;
	*bounds = of_between(option.base, option.end);
	*region = (struct of_sized){ .owner = earlymem_of_owners[owner],
				     .size = option.size,
				     .kind = CLAIM_RESERVED,
				     .role = earlymem_of_owner_roles[owner],
				     .half = option.half };
	if (owner == OWNER_CMA_OPTION) {
		/* Linux rounds the size of cma= up. */
		region->align = of_pool_align(tree, earlymem_linux_rules(tree)->pool_align_most);
		region->size = MAX(option.size, ROUND_UP(option.size, region->align));
		region->kind = CLAIM_REUSABLE;
	}
	return true;
}

bool earlymem_of_read_low_part(const struct of_tree *tree, bool is_high, struct of_sized *region)
{
	*region = (struct of_sized){ .owner = earlymem_of_owners[OWNER_CRASHKERNEL_LOW_OPTION],
				     .size = earlymem_linux_crashkernel_low(tree, is_high),
				     .kind = CLAIM_RESERVED,
				     .role = CLAIM_ROLE_CRASHKERNEL_LOW,
				     .half = CRASHKERNEL_LOW };
	return region->size;
}

bool earlymem_of_next_reserve_mem(const struct of_tree *tree, struct of_cursor *cursor,
				  struct of_sized *region)
{
	struct of_option option;

	if (!earlymem_of_next_option(tree, cursor, OWNER_RESERVE_MEM_OPTION, &option))
		return false;
	*region = (struct of_sized){ .owner = earlymem_of_owners[option.owner],
				     .size = option.size,
				     .align = MAX(option.align, SMP_CACHE_BYTES),
				     .kind = CLAIM_RESERVED,
				     .role = CLAIM_ROLE_RESERVE_MEM };
	return true;
}

void of_for_each_sized(const struct of_tree *tree, of_sized_fn *visit, void *context)
{
	bool is_high = false;
	struct of_cursor cursor = { 0 };
	struct of_sized region;
	struct phys_range bounds;
	struct of_walk walk;

	if (!tree->fdt)
		return;
	of_for_each_node(&walk, tree, ROLE_REGION)
		if (earlymem_of_read_sized(&walk, &region))
			visit(region.owner, region.size, region.kind, context);
	if (earlymem_of_read_sized_option(tree, OWNER_CMA_OPTION, &region, &bounds))
		visit(region.owner, region.size, region.kind, context);
	if (earlymem_of_read_sized_option(tree, OWNER_CRASHKERNEL_OPTION, &region, &bounds)) {
		visit(region.owner, region.size, region.kind, context);
		is_high = region.half == CRASHKERNEL_HIGH;
	}
	if (earlymem_of_read_low_part(tree, is_high, &region))
		visit(region.owner, region.size, region.kind, context);
	while (earlymem_of_next_reserve_mem(tree, &cursor, &region))
		visit(region.owner, region.size, region.kind, context);
}
