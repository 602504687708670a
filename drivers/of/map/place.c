/*
 * Finding room for what gives only a size, in Linux's order: the regions as the tree lists them,
 * then cma=, crashkernel= and reserve_mem=. Each gets the place that Linux would give it, unless
 * Linux would lose it there.
 */
#include <drivers/of/map/map.h>

#define DMA_LIMIT (1ULL << 32)

static const struct window anywhere = { 0, UINT64_MAX };

static struct window window_within(struct window window, uint64_t start, uint64_t end)
{
	return (struct window){ MAX(window.start, start), MIN(window.end, end) };
}

static phys_addr_t search(uint64_t size, uint64_t align, struct window window, bool bottom_up)
{
	const bool was_bottom_up = memblock_bottom_up();
	phys_addr_t reachable, found;

	if (window.start >= window.end)
		return 0;
	reachable = of_reachable(window.start, window.end - window.start);
	if (size > reachable || align > PHYS_ADDR_MAX)
		return 0;
	memblock_set_bottom_up(bottom_up);
	found = memblock_find_in_range((phys_addr_t)window.start,
				       (phys_addr_t)window.start + reachable, (phys_addr_t)size,
				       (phys_addr_t)align);
	memblock_set_bottom_up(was_bottom_up);
	return found;
}

/* On either side of the bytes [gap.start, gap.end), which may be none. */
static phys_addr_t search_around(const struct of_sized *region, struct window window,
				 struct window gap, bool bottom_up)
{
	const struct window below = window_within(window, 0, gap.start);
	const struct window above = window_within(window, gap.end, UINT64_MAX);
	const phys_addr_t found =
		search(region->size, region->align, bottom_up ? below : above, bottom_up);

	if (found)
		return found;
	return search(region->size, region->align, bottom_up ? above : below, bottom_up);
}

/* Linux has reserved its own image before it places anything. */
static phys_addr_t find_place(const struct of_tree *tree, const struct of_sized *region,
			      struct window window, bool bottom_up)
{
	const struct window image = { tree->kernel.image_start, tree->kernel.image_end };

	return search_around(region, window, image, bottom_up);
}

/* Above the kernel's window, and wholly in highmem or wholly in lowmem. */
static phys_addr_t find_pool_place(const struct of_tree *tree, const struct of_sized *pool,
				   struct window window, bool bottom_up)
{
	const uint64_t lowmem_end = of_linux_lowmem_end(tree);
	const struct window low = window_within(window, tree->kernel.ram_start, lowmem_end);
	const struct window high = window_within(window, lowmem_end, UINT64_MAX);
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

/* Linux packs a region against an earlier sized one at either end of its window. */
static bool goes_bottom_up(const struct placer *placer, struct window window)
{
	bool at_start = false, at_end = false;
	const struct claim *claim;

	for_each_claim(claim) {
		if (claim->serial < placer->first_serial)
			continue;
		at_start |= window.start >= claim->base && window.start <= claim_end(claim);
		at_end |= window.end >= claim->base && window.end <= claim_end(claim);
	}
	return at_start == at_end ? memblock_bottom_up() : at_start;
}

/* Linux does not heed the end of lowmem here. Where no side has room, the pool stays across it. */
static noinline_for_stack phys_addr_t keep_pool_usable(const struct of_tree *tree,
						       const struct of_sized *pool,
						       struct window window, bool bottom_up,
						       phys_addr_t found)
{
	const uint64_t lowmem_end = of_linux_lowmem_end(tree);
	const bool crosses = found < lowmem_end && found + pool->size > lowmem_end;
	phys_addr_t better;

	if (!crosses && found >= tree->kernel.ram_start)
		return found;
	better = find_pool_place(tree, pool, window, bottom_up);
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
			    struct window window, bool bottom_up)
{
	phys_addr_t found = find_place(placer->tree, region, window, bottom_up);

	if (found && region->is_cma_pool)
		found = keep_pool_usable(placer->tree, region, window, bottom_up, found);
	if (window.start < window.end && !placer->region_was_reported)
		placer->region_was_reported =
			earlymem_check_entries(placer, region, window, bottom_up, found);
	return found;
}

static bool next_alloc_range(struct of_sized *region, struct window *window)
{
	uint64_t length;

	if (!cells_read_pair(&region->alloc_ranges, region->sizes, &window->start, &length))
		return false;
	window->end = window->start + MIN(length, UINT64_MAX - window->start);
	return true;
}

static void place_region(struct placer *placer, struct of_sized *region)
{
	const bool confined = region->alloc_ranges.next;
	phys_addr_t found = 0;
	struct window window;

	placer->region_was_reported = false;
	if (!confined)
		found = place_in(placer, region, anywhere, memblock_bottom_up());
	while (!found && next_alloc_range(region, &window))
		found = place_in(placer, region, window, goes_bottom_up(placer, window));
	settle(placer->tree, region, found, confined ? "its alloc-ranges" : "RAM");
}

/* A region waits for the loader to give RAM, unless it could not fit whatever RAM there is. */
static void check_without_ram(struct of_tree *tree, struct of_sized *region)
{
	struct window window;

	if (!region->alloc_ranges.next)
		return;
	while (next_alloc_range(region, &window)) {
		const uint64_t base = ROUND_UP(window.start, region->align);

		if (base >= window.start && base < window.end && region->size <= window.end - base)
			return;
	}
	settle(tree, region, 0, "its alloc-ranges");
}

static noinline_for_stack void place_cma(struct of_tree *tree)
{
	struct of_sized pool;
	struct window window;
	phys_addr_t found;

	if (!earlymem_of_read_sized_option(tree, OWNER_CMA_OPTION, &pool, &window))
		return;
	found = find_pool_place(tree, &pool, window_within(window, 0, DMA_LIMIT),
				memblock_bottom_up());
	if (!found)
		found = find_pool_place(tree, &pool, window, memblock_bottom_up());
	settle(tree, &pool, found, window.end < UINT64_MAX ? "its range" : "RAM");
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
			find_pool_place(tree, &block, (struct window){ 0, needs[i].end }, false);

		if (base && !memblock_reserve(base, (phys_addr_t)block.size))
			held[i] = phys_range(base, (phys_addr_t)block.size);
	}
}

/* First as an arm kernel would place it. Where that finds no room, as the others would. */
static phys_addr_t find_crashkernel_place(const struct of_tree *tree, struct of_sized *room,
					  struct window window)
{
	const struct window seen = window_within(window, tree->kernel.ram_start, UINT64_MAX);
	const uint64_t lowmem_end =
		MAX(tree->kernel.ram_start, memblock_start_of_DRAM()) + of_linux_lowmem_size(tree);
	phys_addr_t found = 0;

	room->align = CRASHKERNEL_ALIGN_ARM;
	if (!room->half)
		found = find_place(tree, room, window_within(seen, 0, lowmem_end), false);
	room->align = CRASHKERNEL_ALIGN_LEAST;
	if (!found && room->half != CRASHKERNEL_HIGH)
		found = find_place(tree, room, window_within(seen, 0, DMA_LIMIT), false);
	if (!found && room->half != CRASHKERNEL_LOW)
		found = find_place(tree, room, seen, false);
	return found;
}

static void place_crashkernel(const struct placer *placer, enum of_owner owner)
{
	struct phys_range held[LINUX_FIRST_NEEDS] = { { 0, 0 } };
	struct of_sized room;
	struct window window;
	phys_addr_t found;

	if (!earlymem_of_read_sized_option(placer->tree, owner, &room, &window))
		return;
	if (of_linux_arch(placer->tree) == OF_ARCH_ARM)
		hold_first_needs(placer, held);
	found = find_crashkernel_place(placer->tree, &room, window);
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
