/* Finding room for what gives only a size: regions in tree order, then cma=, then crashkernel=. */
#include <drivers/of/linux/pools.h>
#include <drivers/of/read/read.h>

/* As measured on Linux 6.12 for arm32; where that finds no room, a 64-bit kernel's is tried. */
#define CRASHKERNEL_ALIGN (128 * MIB)
#define CRASHKERNEL_ALIGN_LEAST (2 * MIB)
#define DMA_LIMIT (1ULL << 32)
#define LINUX_ARM_LOWMEM (768 * MIB)

/* So many /memreserve/ entries are watched for a region that Linux would put on them. */
#define WATCHED_ENTRIES 16

struct window {
	uint64_t start;
	uint64_t end;
};

struct placer {
	struct of_tree *tree;
	unsigned long first_serial; /* claims from this one on are sized regions */
	struct window entries[WATCHED_ENTRIES];
	bool hit[WATCHED_ENTRIES]; /* by an earlier region, which then has that place in Linux */
	int entry_count;
};

static phys_addr_t find_place(uint64_t size, uint64_t align, struct window window, bool bottom_up)
{
	const phys_addr_t reachable =
		window.start < window.end ? of_reachable(window.start, window.end - window.start) :
					    0;
	const bool was_bottom_up = memblock_bottom_up();
	phys_addr_t found;

	if (size > reachable || align > PHYS_ADDR_MAX)
		return 0;
	memblock_set_bottom_up(bottom_up);
	found = memblock_find_in_range((phys_addr_t)window.start,
				       (phys_addr_t)window.start + reachable, (phys_addr_t)size,
				       (phys_addr_t)align);
	memblock_set_bottom_up(was_bottom_up);
	return found;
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

/* The room around an address, inside `window`, if /memreserve/ entries did not count. */
static struct window room_around(uint64_t address, struct window window)
{
	const struct memblock_region *ram =
		memblock_region_above(&memblock.memory, (phys_addr_t)address);
	const struct claim *claim;

	if (!ram || ram->base > address || memblock_is_nomap(ram))
		return (struct window){ 0, 0 };
	window = (struct window){ MAX(window.start, ram->base),
				  MIN(window.end, memblock_region_end(ram)) };
	for_each_claim(claim) {
		if (claim->kind & (CLAIM_MEMRESERVE | CLAIM_MARKER))
			continue;
		if (claim->base > address)
			window.end = MIN(window.end, claim->base);
		else if (claim_end(claim) > address)
			return (struct window){ 0, 0 };
		else
			window.start = MAX(window.start, claim_end(claim));
	}
	return window;
}

/* Linux 6.12 places sized regions before it reads the header. `found` is our place, or 0. */
static bool linux_hits_entry(struct placer *placer, const struct of_sized *region,
			     struct window window, bool bottom_up, phys_addr_t found)
{
	for (int i = 0; i < 2 * placer->entry_count; i++) {
		const struct window entry = placer->entries[i / 2];
		const struct window room = room_around(i % 2 ? entry.start : entry.end - 1, window);
		uint64_t base;

		if (placer->hit[i / 2] || room.start >= room.end ||
		    room.end - room.start < region->size)
			continue;
		base = bottom_up ? ROUND_UP(room.start, region->align) :
				   ROUND_DOWN(room.end - region->size, region->align);
		if (base < room.start || base > room.end - region->size || base >= entry.end ||
		    base + region->size <= entry.start ||
		    (found && (bottom_up ? base > found : base < found)))
			continue;
		OF_FINDING(placer->tree, OF_LINUX_IGNORES, region->owner,
			   "Linux 6.12 will put it at %s, on the /memreserve/ entry %s, because it "
			   "places regions first; make that entry a child of /reserved-memory",
			   ADDR_TEXT(base), SPAN_TEXT(entry.start, entry.end - entry.start));
		placer->hit[i / 2] = true;
		return true;
	}
	return false;
}

/* Claim a place that was found, or report that there is none. */
static void settle(struct of_tree *tree, const struct of_sized *region, phys_addr_t base,
		   const char *where)
{
	const struct claim claim = { .base = base,
				     .size = (phys_addr_t)region->size,
				     .owner = region->owner,
				     .kind = region->kind };
	int error;

	if (!base) {
		if (memblock_phys_mem_size())
			OF_FINDING(tree, OF_UNPLACED, region->owner,
				   "no room for %s aligned to %s in %s; nothing is reserved",
				   SIZE_TEXT(region->size), SIZE_TEXT(region->align), where);
		return;
	}
	/* Linux allocates a sized no-map region before it flags it. */
	error = claim.kind == CLAIM_NOMAP ? memblock_reserve(claim.base, claim.size) : 0;
	if (error || (error = claims_add(&claim)))
		tree->status = error;
}

static void place_sized_region(struct placer *placer, struct of_sized *region)
{
	const bool confined = region->alloc_ranges.next;
	struct window window = { 0, UINT64_MAX };
	phys_addr_t found = 0;
	bool warned = false;
	uint64_t length;

	do {
		bool bottom_up = memblock_bottom_up();

		if (confined) {
			if (!cells_read_pair(&region->alloc_ranges, region->sizes, &window.start,
					     &length))
				break;
			window.end = window.start + MIN(length, UINT64_MAX - window.start);
			bottom_up = length && goes_bottom_up(placer, window);
		}
		found = find_place(region->size, region->align, window, bottom_up);
		warned = warned || (window.start < window.end &&
				    linux_hits_entry(placer, region, window, bottom_up, found));
	} while (confined && !found);
	settle(placer->tree, region, found, confined ? "its alloc-ranges" : "RAM");
}

static phys_addr_t find_below(const struct of_sized *region, const struct of_option *option,
			      uint64_t limit)
{
	return find_place(region->size, region->align,
			  (struct window){ option->base, MIN(option->end, limit) },
			  memblock_bottom_up());
}

static void place_cma(struct of_tree *tree)
{
	struct of_sized pool = { .owner = earlymem_of_owners[OWNER_CMA_OPTION],
				 .kind = CLAIM_REUSABLE };
	struct of_option option;
	phys_addr_t found;

	if (!earlymem_of_last_option(tree, OWNER_CMA_OPTION, false, 0, &option) || option.fixed ||
	    !option.size)
		return;
	pool.size = of_cma_option_size(tree, &option);
	pool.align = of_pool_align(tree, POOL_ALIGN_MOST);
	found = find_below(&pool, &option, DMA_LIMIT);
	settle(tree, &pool, found ? found : find_below(&pool, &option, UINT64_MAX),
	       option.end < UINT64_MAX ? "its range" : "RAM");
}

static void place_crashkernel(struct of_tree *tree, bool low)
{
	struct of_sized room = { .owner = earlymem_of_owners[OWNER_CRASHKERNEL_OPTION],
				 .kind = CLAIM_RESERVED,
				 .align = CRASHKERNEL_ALIGN };
	struct of_option option;
	phys_addr_t found = 0;

	if (!earlymem_of_last_option(tree, OWNER_CRASHKERNEL_OPTION, low, memblock_phys_mem_size(),
				     &option) ||
	    (option.fixed && !low) || !option.size)
		return;
	room.size = option.size;
	if (!option.half)
		found = find_below(&room, &option,
				   range_end(memblock_start_of_DRAM(), LINUX_ARM_LOWMEM));
	room.align = CRASHKERNEL_ALIGN_LEAST;
	if (!found && option.half != 'h')
		found = find_below(&room, &option, DMA_LIMIT);
	settle(tree, &room, found || low ? found : find_below(&room, &option, UINT64_MAX), "RAM");
}

int of_reserve_sized(struct of_tree *tree)
{
	struct placer placer = { .tree = tree, .first_serial = claims_ledger.serials };
	const struct claim *entry = NULL;
	struct of_sized region;
	struct of_walk walk;

	if (tree->status)
		return tree->status;
	while (placer.entry_count < WATCHED_ENTRIES &&
	       (entry = claims_find(0, PHYS_ADDR_MAX, CLAIM_MEMRESERVE, entry)))
		placer.entries[placer.entry_count++] =
			(struct window){ entry->base, claim_end(entry) };

	of_for_each_node(&walk, tree, ROLE_REGION)
		if (earlymem_of_read_sized(&walk, &region))
			place_sized_region(&placer, &region);
	place_cma(tree);
	place_crashkernel(tree, false);
	place_crashkernel(tree, true);
	return tree->status;
}
