/*
 * Finding room for what gives only a size, in Linux's order: the regions as the tree lists them,
 * then cma=, crashkernel= and reserve_mem=. Each gets the place that Linux would give it, unless
 * Linux would lose it there.
 */
#include <drivers/of/map/map.h>

#define DMA_LIMIT (1ULL << 32)

static const struct phys_range anywhere = { 0, PHYS_ADDR_MAX };

static struct phys_range within(struct phys_range bounds, uint64_t start, uint64_t end)
{
	return range_shared(bounds, of_between(start, end));
}

static phys_addr_t search(const struct of_sized *region, struct phys_range bounds, bool bottom_up)
{
	const bool was_bottom_up = memblock_bottom_up();
	phys_addr_t found;

	if (range_is_empty(bounds) || region->size > bounds.end - bounds.base ||
	    region->align > PHYS_ADDR_MAX)
		return 0;
	memblock_set_bottom_up(bottom_up);
	found = memblock_find_in_range(bounds.base, bounds.end, (phys_addr_t)region->size,
				       (phys_addr_t)region->align);
	memblock_set_bottom_up(was_bottom_up);
	return found;
}

/* Linux has reserved its own image before it places anything, so look on either side of that. */
static phys_addr_t find_place(const struct of_tree *tree, const struct of_sized *region,
			      struct phys_range bounds, bool bottom_up)
{
	const struct phys_range below = within(bounds, 0, tree->kernel.image_start);
	const struct phys_range above = within(bounds, tree->kernel.image_end, UINT64_MAX);
	const phys_addr_t found = search(region, bottom_up ? below : above, bottom_up);

	return found ? found : search(region, bottom_up ? above : below, bottom_up);
}

/* Above the kernel's window, and wholly in highmem or wholly in lowmem. */
static phys_addr_t find_pool_place(const struct of_tree *tree, const struct of_sized *pool,
				   struct phys_range bounds, bool bottom_up)
{
	const uint64_t lowmem_end = of_linux_lowmem_end(tree);
	const struct phys_range low = within(bounds, tree->kernel.ram_start, lowmem_end);
	const struct phys_range high = within(bounds, lowmem_end, UINT64_MAX);
	const phys_addr_t found = find_place(tree, pool, bottom_up ? low : high, bottom_up);

	return found ? found : find_place(tree, pool, bottom_up ? high : low, bottom_up);
}

/* Claim a place that was found, or report that there is none. */
static void settle(struct of_tree *tree, const struct of_sized *region, phys_addr_t base,
		   const char *where)
{
	const struct claim claim = { .base = base,
				     .size = (phys_addr_t)region->size,
				     .owner = region->owner,
				     .kind = region->kind };
	int error = 0;

	if (!base) {
		of_report(tree, OF_UNPLACED, region->owner,
			  FACT("no room for %s aligned to %s in %s", SIZE_TEXT(region->size),
			       SIZE_TEXT(region->align), where),
			  ADVICE("nothing is reserved"));
		return;
	}
	/* Linux allocates a sized no-map region before it flags it. */
	if (claim.kind == CLAIM_NOMAP)
		error = memblock_reserve(claim.base, claim.size);
	if (!error)
		error = claims_add_as(&claim, region->role);
	if (error)
		tree->status = error;
}

/* Linux packs a region against an earlier sized one at either end of its bounds. */
static bool goes_bottom_up(const struct placer *placer, struct phys_range bounds)
{
	bool at_start = false, at_end = false;
	const struct claim *claim;

	for_each_claim(claim) {
		if (claim->serial < placer->first_serial)
			continue;
		at_start |= bounds.base >= claim->base && bounds.base <= claim_end(claim);
		at_end |= bounds.end >= claim->base && bounds.end <= claim_end(claim);
	}
	return at_start == at_end ? memblock_bottom_up() : at_start;
}

/* Linux does not heed the end of lowmem here. Where no side has room, the pool stays across it. */
static noinline_for_stack phys_addr_t keep_pool_usable(const struct of_tree *tree,
						       const struct of_sized *pool,
						       struct phys_range bounds, bool bottom_up,
						       phys_addr_t found)
{
	const uint64_t lowmem_end = of_linux_lowmem_end(tree);
	const bool crosses = found < lowmem_end && found + pool->size > lowmem_end;
	phys_addr_t better;

	if (!crosses && found >= tree->kernel.ram_start)
		return found;
	better = find_pool_place(tree, pool, bounds, bottom_up);
	if (better && crosses)
		of_report(tree, of_lowmem_finding(tree), pool->owner, BYTES(found, pool->size),
			  FACT("an arm Linux alone puts this pool at %s, across the end of lowmem, "
			       "and loses it",
			       ADDR_TEXT(found)),
			  ADVICE("here it lies to one side; give it alloc-ranges on one side of %s",
				 ADDR_TEXT(lowmem_end)));
	return better ? better : found;
}

static phys_addr_t place_in(struct placer *placer, const struct of_sized *region,
			    struct phys_range bounds, bool bottom_up)
{
	phys_addr_t found = find_place(placer->tree, region, bounds, bottom_up);

	if (found && region->is_cma_pool)
		found = keep_pool_usable(placer->tree, region, bounds, bottom_up, found);
	if (!range_is_empty(bounds) && !placer->region_was_reported)
		placer->region_was_reported =
			earlymem_check_entries(placer, region, bounds, bottom_up, found);
	return found;
}

static bool next_alloc_range(struct of_sized *region, uint64_t *start, uint64_t *end)
{
	uint64_t length;

	if (!cells_read_pair(&region->alloc_ranges, region->sizes, start, &length))
		return false;
	*end = *start + MIN(length, UINT64_MAX - *start);
	return true;
}

static void place_region(struct placer *placer, struct of_sized *region)
{
	const bool confined = region->alloc_ranges.next;
	phys_addr_t found = 0;
	uint64_t start, end;

	placer->region_was_reported = false;
	if (!confined)
		found = place_in(placer, region, anywhere, memblock_bottom_up());
	while (!found && next_alloc_range(region, &start, &end)) {
		const struct phys_range bounds = of_between(start, end);

		found = place_in(placer, region, bounds, goes_bottom_up(placer, bounds));
	}
	settle(placer->tree, region, found, confined ? "its alloc-ranges" : "RAM");
}

/* A region waits for the loader to give RAM, unless it could not fit whatever RAM there is. */
static void check_without_ram(struct of_tree *tree, struct of_sized *region)
{
	uint64_t start, end;

	if (!region->alloc_ranges.next)
		return;
	while (next_alloc_range(region, &start, &end)) {
		const uint64_t base = ROUND_UP(start, region->align);

		if (base >= start && base < end && region->size <= end - base)
			return;
	}
	settle(tree, region, 0, "its alloc-ranges");
}

static noinline_for_stack void place_cma(struct of_tree *tree)
{
	struct of_sized pool;
	struct phys_range bounds;
	phys_addr_t found;

	if (!earlymem_of_read_sized_option(tree, OWNER_CMA_OPTION, &pool, &bounds))
		return;
	found = find_pool_place(tree, &pool, within(bounds, 0, DMA_LIMIT), memblock_bottom_up());
	if (!found)
		found = find_pool_place(tree, &pool, bounds, memblock_bottom_up());
	settle(tree, &pool, found, bounds.end < PHYS_ADDR_MAX ? "its range" : "RAM");
}

/* Reserve what an arm kernel will have allocated by the time that it looks at crashkernel=. */
static void hold_first_needs(const struct placer *placer, struct phys_range held[LINUX_FIRST_NEEDS])
{
	const struct of_tree *const tree = placer->tree;
	struct linux_need needs[LINUX_FIRST_NEEDS];

	earlymem_linux_first_needs(tree, needs);
	for (int i = 0; i < LINUX_FIRST_NEEDS; i++) {
		const struct of_sized block = { .size = needs[i].size, .align = needs[i].align };
		const phys_addr_t base =
			find_pool_place(tree, &block, of_between(0, needs[i].end), false);

		if (base && !memblock_reserve(base, (phys_addr_t)block.size))
			held[i] = phys_range(base, (phys_addr_t)block.size);
	}
}

/* First as an arm kernel would place it. Where that finds no room, as the others would. */
static phys_addr_t find_crashkernel_place(const struct of_tree *tree, struct of_sized *room,
					  struct phys_range bounds)
{
	const struct phys_range seen = within(bounds, tree->kernel.ram_start, UINT64_MAX);
	const uint64_t lowmem_end =
		MAX(tree->kernel.ram_start, memblock_start_of_DRAM()) + of_linux_lowmem_size(tree);
	phys_addr_t found = 0;

	room->align = CRASHKERNEL_ALIGN_ARM;
	if (!room->half)
		found = find_place(tree, room, within(seen, 0, lowmem_end), false);
	room->align = CRASHKERNEL_ALIGN_LEAST;
	if (!found && room->half != CRASHKERNEL_HIGH)
		found = find_place(tree, room, within(seen, 0, DMA_LIMIT), false);
	if (!found && room->half != CRASHKERNEL_LOW)
		found = find_place(tree, room, seen, false);
	return found;
}

static void place_crashkernel(const struct placer *placer, enum of_owner owner)
{
	struct phys_range held[LINUX_FIRST_NEEDS] = { { 0, 0 } };
	struct of_sized room;
	struct phys_range bounds;
	phys_addr_t found;

	if (!earlymem_of_read_sized_option(placer->tree, owner, &room, &bounds))
		return;
	if (of_linux_arch(placer->tree) == OF_ARCH_ARM)
		hold_first_needs(placer, held);
	found = find_crashkernel_place(placer->tree, &room, bounds);
	for (int i = 0; i < LINUX_FIRST_NEEDS; i++)
		if (!range_is_empty(held[i]))
			memblock_phys_free(held[i].base, held[i].end - held[i].base);
	settle(placer->tree, &room, found, "RAM");
}

static noinline_for_stack void place_reserve_mem(struct of_tree *tree)
{
	struct of_cursor cursor = { 0 };
	struct of_sized room;

	while (earlymem_of_next_reserve_mem(tree, &cursor, &room))
		settle(tree, &room, find_place(tree, &room, anywhere, false), "RAM");
}

static void place_regions(struct placer *placer)
{
	struct of_tree *const tree = placer->tree;
	struct of_sized region;
	struct of_walk walk;
	int count = 0;

	of_for_each_node(&walk, tree, ROLE_REGION) {
		if (!earlymem_of_read_sized(&walk, &region))
			continue;
		if (++count > LINUX_MAX_SIZED)
			earlymem_check_too_many(tree, &region, count);
		if (memblock_phys_mem_size())
			place_region(placer, &region);
		else
			check_without_ram(tree, &region);
	}
}

int of_reserve_sized(struct of_tree *tree)
{
	struct placer placer = { .tree = tree, .first_serial = claims_ledger.serials };

	if (!tree->fdt)
		return -EINVAL;
	if (tree->status)
		return tree->status;
	place_regions(&placer);
	if (memblock_phys_mem_size()) {
		place_cma(tree);
		place_crashkernel(&placer, OWNER_CRASHKERNEL_OPTION);
		place_crashkernel(&placer, OWNER_CRASHKERNEL_LOW_OPTION);
		place_reserve_mem(tree);
	}
	return tree->status;
}
