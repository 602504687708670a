/*
 * Finding room for what gives only a size, in Linux's order: the regions as the tree lists them,
 * then cma=, crashkernel= and reserve_mem=. Each gets the place that Linux would give it, unless
 * Linux would lose it there.
 */
#include <drivers/of/map/map.h>

static const struct phys_range anywhere = { 0, PHYS_ADDR_MAX };

static struct phys_range within(struct phys_range bounds, uint64_t start, uint64_t end)
{
	return range_shared(bounds, of_between(start, end));
}

/* Ask memblock for a free place inside `bounds`, without reserving it. Result: its base, or 0. */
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

/*
 * Find a place for a CMA pool. It must lie in RAM that the kernel sees, and wholly in one zone, so
 * search one zone at a time.
 */
static phys_addr_t find_pool_place(const struct of_tree *tree, const struct of_sized *pool,
				   struct phys_range bounds, bool bottom_up)
{
	phys_addr_t found = 0;

	bounds = within(bounds, tree->kernel.ram_start, UINT64_MAX);
	while (!found && !range_is_empty(bounds)) {
		const struct phys_range zone =
			earlymem_linux_zone_of(tree, bottom_up ? bounds.base : bounds.end - 1);

		found = find_place(tree, pool, range_shared(bounds, zone), bottom_up);
		if (bottom_up)
			bounds.base = zone.end;
		else
			bounds.end = zone.base;
	}
	return found;
}

/* Claim a place that was found, or report that there is none. */
static void claim_or_report(struct of_tree *tree, const struct of_sized *region, phys_addr_t base,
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

/*
 * Linux places a sized pool without regard to zones, and then loses one that crosses the end of a
 * zone. Look for a place on one side instead. If neither side has room, keep `found`.
 */
static noinline_for_stack phys_addr_t keep_pool_usable(const struct of_tree *tree,
						       const struct of_sized *pool,
						       struct phys_range bounds, bool bottom_up,
						       phys_addr_t found)
{
	const phys_addr_t zone_end = earlymem_linux_zone_of(tree, found).end;
	const bool crosses = found + pool->size > zone_end;
	phys_addr_t better;

	if (!crosses && found >= tree->kernel.ram_start)
		return found;
	better = find_pool_place(tree, pool, bounds, bottom_up);
	if (better && crosses)
		of_report(
			tree, of_zone_finding(tree, zone_end), pool->owner,
			BYTES(found, pool->size),
			FACT("Linux alone puts this pool at %s, across the end of %s, and loses it",
			     ADDR_TEXT(found), of_zone_name(tree)),
			ADVICE("here it lies to one side; give it alloc-ranges on one side of %s",
			       ADDR_TEXT(zone_end)));
	return better ? better : found;
}

static phys_addr_t place_in(struct placer *placer, const struct of_sized *region,
			    struct phys_range bounds, bool bottom_up)
{
	phys_addr_t found = find_place(placer->tree, region, bounds, bottom_up);

	if (found && region->is_cma_pool)
		found = keep_pool_usable(placer->tree, region, bounds, bottom_up, found);
	if (EARLYMEM_MESSAGES && !range_is_empty(bounds) && !placer->region_was_reported)
		placer->region_was_reported =
			earlymem_check_late_claims(placer, region, bounds, bottom_up, found);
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

/* Place a region anywhere in RAM, or in the first of its alloc-ranges that has room. */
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
	claim_or_report(placer->tree, region, found, confined ? "its alloc-ranges" : "RAM");
}

/*
 * Without RAM no region can be placed. Still report one that is too large for each of its
 * alloc-ranges, because no RAM that the loader fills in can help it.
 */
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
	claim_or_report(tree, region, 0, "its alloc-ranges");
}

/*
 * Reserve, for the length of one search, what a kernel will have allocated for itself by the time
 * that it looks at crashkernel=. The search then meets the same obstacles as Linux's.
 */
static noinline_for_stack void hold_first_needs(const struct of_tree *tree,
						struct phys_range held[LINUX_FIRST_NEEDS])
{
	struct linux_need needs[LINUX_FIRST_NEEDS];

	earlymem_linux_first_needs(tree, needs);
	for (int i = 0; i < LINUX_FIRST_NEEDS; i++) {
		const struct of_sized block = { .size = needs[i].size, .align = needs[i].align };
		const phys_addr_t base =
			block.size ?
				find_pool_place(tree, &block, of_between(0, needs[i].end), false) :
				0;

		if (base && !memblock_reserve(base, (phys_addr_t)block.size))
			held[i] = phys_range(base, (phys_addr_t)block.size);
	}
}

static void release_first_needs(const struct phys_range held[LINUX_FIRST_NEEDS])
{
	for (int i = 0; i < LINUX_FIRST_NEEDS; i++)
		if (!range_is_empty(held[i]))
			memblock_phys_free(held[i].base, held[i].end - held[i].base);
}

static noinline_for_stack void place_cma(struct of_tree *tree)
{
	const struct linux_rules *const rules = earlymem_linux_rules(tree);
	struct phys_range held[LINUX_FIRST_NEEDS] = { { 0, 0 } }, bounds, reach;
	const char *where = "the DMA zone";
	struct of_sized pool;
	phys_addr_t found;

	if (!earlymem_of_read_sized_option(tree, OWNER_CMA_OPTION, &pool, &bounds))
		return;
	if (rules->pool_follows_tables)
		hold_first_needs(tree, held);
	/* If devices reach RAM above 4 GiB, Linux takes the lowest place there first. */
	reach = within(bounds, 0, earlymem_linux_dma_end(tree));
	found = find_pool_place(tree, &pool, within(reach, LINUX_4G, UINT64_MAX), true);
	if (!found)
		found = find_pool_place(tree, &pool, reach, memblock_bottom_up());
	if (!found && rules->dma_zone == DMA_ZONE_UNKNOWN) {
		found = find_pool_place(tree, &pool, bounds, memblock_bottom_up());
		where = "RAM";
	}
	release_first_needs(held);
	claim_or_report(tree, &pool, found, bounds.end < PHYS_ADDR_MAX ? "its range" : where);
}

/* Place a crash kernel or its low part. Result: where, or 0. */
static phys_addr_t place_crashkernel_part(struct of_tree *tree, struct of_sized *room)
{
	struct phys_range held[LINUX_FIRST_NEEDS] = { { 0, 0 } };
	struct linux_attempt attempt;
	phys_addr_t found = 0;

	hold_first_needs(tree, held);
	for (int i = 0; !found && earlymem_linux_crashkernel_attempt(tree, room->half, i, &attempt);
	     i++) {
		room->align = attempt.align;
		found = find_place(tree, room, attempt.bounds, false);
	}
	release_first_needs(held);
	if (!found && earlymem_linux_hangs_on(tree, room->half, room->size))
		of_report(tree, OF_UNPLACED, room->owner,
			  FACT("no room for %s in RAM", SIZE_TEXT(room->size)),
			  ADVICE("Linux 6.12 hangs in its search"), CURE("make it smaller"));
	else
		claim_or_report(tree, room, found,
				room->half == CRASHKERNEL_LOW ?
					EARLYMEM_MESSAGE("the DMA zone, for its low part") :
					"RAM");
	return found;
}

static noinline_for_stack void place_crashkernel(struct of_tree *tree)
{
	struct phys_range bounds;
	struct of_sized room;
	phys_addr_t base = 0, size = 0;

	if (earlymem_of_read_sized_option(tree, OWNER_CRASHKERNEL_OPTION, &room, &bounds)) {
		base = place_crashkernel_part(tree, &room);
		size = (phys_addr_t)room.size;
	}
	if (!earlymem_of_read_low_part(tree, base >= earlymem_linux_dma_end(tree), &room))
		return;
	/* Linux gives up a crash kernel that cannot have its low part. */
	if (!place_crashkernel_part(tree, &room) &&
	    earlymem_linux_rules(tree)->halves == HALVES_TOGETHER)
		memblock_unclaim(base, size);
}

static noinline_for_stack void place_reserve_mem(struct of_tree *tree)
{
	struct of_cursor cursor = { 0 };
	struct of_sized room;

	while (earlymem_of_next_reserve_mem(tree, &cursor, &room))
		claim_or_report(tree, &room, find_place(tree, &room, anywhere, false), "RAM");
}

static noinline_for_stack void place_regions(struct placer *placer)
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
	if (EARLYMEM_MESSAGES)
		earlymem_watch_late_claims(&placer);
	place_regions(&placer);
	if (memblock_phys_mem_size()) {
		place_cma(tree);
		place_crashkernel(tree);
		place_reserve_mem(tree);
	}
	return tree->status;
}
