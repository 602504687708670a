/* Explaining what bootmem and the buddy allocator did, from their state before and after. */
#include <boot/monitor/internal.h>
#include <mm/bootmem.h>
#include <mm/page_alloc.h>

void note_pages(struct pages_before *before)
{
	const bootmem_data_t *bdata;
	const struct zone *zone;
	size_t bank = 0;

	*before = (struct pages_before){ 0 };
	for_each_bootmem_node(bdata)
		if (bank < HINTS_NOTED)
			before->hints[bank++] = bdata->node_min_pfn + bdata->hint_idx;
	for_each_populated_zone(zone)
		for (unsigned int order = 0; order < MAX_ORDER; order++)
			before->free_blocks[order] += zone->free_area[order].nr_free;
}

/* How many pages of [from, to) the bitmap has as taken. */
static unsigned long taken_between(unsigned long from, unsigned long to)
{
	const struct phys_range range = { PFN_PHYS(from), PFN_PHYS(to) };

	return PFN_DOWN(
		meeting_of(allocator_at(MONITOR_BOOTMEM)->next_taken, PAGE_SIZE, range).shared);
}

/* The frame from which bootmem searched for the block at `base`. Logs each time it fell back. */
static unsigned long explain_start(const struct pages_before *before, phys_addr_t base,
				   phys_addr_t goal)
{
	const unsigned long pfn = PFN_UP(base);
	const bootmem_data_t *bdata;
	unsigned long lowest = pfn, hint = 0;
	size_t bank = 0;

	if (base < goal) {
		earlymem_log("why: nothing fits at or above the goal %s, so bootmem falls back and "
			     "drops the goal\n",
			     ADDR_TEXT(goal));
		goal = 0;
	}
	for_each_bootmem_node(bdata) {
		if (bdata->node_min_pfn <= pfn && pfn < bdata->node_low_pfn) {
			lowest = MAX(bdata->node_min_pfn, PFN_UP(goal));
			hint = bank < HINTS_NOTED ? before->hints[bank] : 0;
		}
		bank++;
	}
	if (hint <= pfn)
		return MAX(hint, lowest);
	earlymem_log("why: nothing fits behind the previous block, from %s up, so bootmem falls "
		     "back to %s\n",
		     ADDR_TEXT(PFN_PHYS(hint)),
		     goal && lowest == PFN_UP(goal) ? "the goal" : "the start of the bitmap");
	return lowest;
}

void explain_bootmem_alloc(const struct pages_before *before, struct phys_range block,
			   phys_addr_t goal)
{
	const unsigned long pfn = PFN_UP(block.base), pages = PFN_UP(block.end) - pfn;
	const unsigned long from = explain_start(before, block.base, goal);

	if (block.base % PAGE_SIZE) {
		earlymem_log(
			"why: packed behind the previous block, %s into its page; new pages: %lu\n",
			SIZE_TEXT(block.base % PAGE_SIZE), pages);
		return;
	}
	earlymem_log("why: the first free run that holds it, searching up from %s; new pages: %lu",
		     ADDR_TEXT(PFN_PHYS(from)), pages);
	if (from < pfn)
		earlymem_log("; passed over %lu taken pages, and %lu free ones in runs that are "
			     "too short or not aligned",
			     taken_between(from, pfn), pfn - from - taken_between(from, pfn));
	earlymem_log("\n");
}

int free_order_at(phys_addr_t address)
{
	const unsigned long pfn = PFN_DOWN(address);

	for (int order = 0; order < MAX_ORDER; order++) {
		const unsigned long head = ROUND_DOWN(pfn, 1UL << order);

		if (zone_pages_from(head) && PageBuddy(pfn_to_page(head)) &&
		    (int)page_order(pfn_to_page(head)) == order)
			return order;
	}
	return -1;
}

/* The block of this order that holds an address. */
static struct phys_range block_at(phys_addr_t address, int order)
{
	return phys_range(ROUND_DOWN(address, PAGE_SIZE << order), PAGE_SIZE << order);
}

/* The other half of the block of the next order. */
static struct phys_range buddy_of(phys_addr_t address, int order)
{
	return block_at(address ^ PAGE_SIZE << order, order);
}

/*
 * List the splits that cut `range` out of free blocks of order `from` at most. A split has left a
 * free buddy beside the range, so look for one of each order, at both ends.
 */
static void log_splits(struct phys_range range, int from)
{
	for (int order = from - 1; order >= 0; order--) {
		const struct phys_range half = buddy_of(range.base, order);
		const struct phys_range other = buddy_of(range.end - 1, order);
		const struct phys_range whole = block_at(range.base, order + 1);
		const bool is_all_taken = range.base <= whole.base && whole.end <= range.end;

		if (ranges_meet(half, range) && range.end <= whole.end && !is_all_taken)
			earlymem_log("  split order %d: the range lies in both halves\n",
				     order + 1);
		if (free_order_at(half.base) == order)
			earlymem_log("  split order %d: the half %s stays free\n", order + 1,
				     SPAN_TEXT(half.base, half.end - half.base));
		if (other.base != half.base && free_order_at(other.base) == order)
			earlymem_log("  split order %d: the half %s stays free\n", order + 1,
				     SPAN_TEXT(other.base, other.end - other.base));
	}
}

void explain_buddy_alloc(const struct pages_before *before, struct phys_range block)
{
	const int wanted = __builtin_ctz(PFN_DOWN(block.end - block.base));
	struct pages_before after;
	int found = wanted;

	/* The block was cut from the lowest order whose free list has become shorter. */
	note_pages(&after);
	while (found < MAX_ORDER - 1 && after.free_blocks[found] >= before->free_blocks[found])
		found++;
	if (found == wanted)
		earlymem_log("why: a block of order %d was free, so nothing is split\n", wanted);
	else
		earlymem_log(
			"why: order %d is needed, and the smallest free block that holds it has "
			"order %d\n",
			wanted, found);
	log_splits(block, found);
}

void explain_buddy_reserve(struct phys_range range, int order_before)
{
	if (order_before < 0) {
		earlymem_log("why: none of its pages was free, so nothing changes\n");
		return;
	}
	earlymem_log("why: its pages are cut out of free blocks, the largest of order %d\n",
		     order_before);
	log_splits(range, order_before);
}

/*
 * Log the join of this order at one end of a freed range, if its buddy lies outside the range and
 * so was free before. Joins inside the range are not listed.
 */
static void log_join(struct phys_range range, phys_addr_t address, int order)
{
	const struct phys_range buddy = buddy_of(address, order);

	if (order < free_order_at(address) && !ranges_meet(buddy, range))
		earlymem_log("  join with the free buddy %s: order %d\n",
			     SPAN_TEXT(buddy.base, buddy.end - buddy.base), order + 1);
}

void explain_buddy_free(struct phys_range range)
{
	const int reached = free_order_at(range.base);

	earlymem_log(
		"why: a freed block joins its buddy while that is free; this one stops at order "
		"%d, %s\n",
		reached, reached == MAX_ORDER - 1 ? "the largest" : "whose buddy is not");
	for (int order = 0; order < MAX_ORDER - 1; order++) {
		log_join(range, range.base, order);
		if (block_at(range.base, order).end < range.end)
			log_join(range, range.end - 1, order);
	}
}
