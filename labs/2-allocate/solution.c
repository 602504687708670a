/*
 * Lab 2, the textbook way.
 *
 * To remove a range, first isolate it: cut the regions at the range's two edges. Every region then
 * lies wholly inside the range or wholly outside, and only whole regions have to be dropped:
 *
 *	list      [########]...[####]...[########]
 *	range     .....[                    ].....
 *	isolate   [###][###]...[####]...[###][###]
 *	drop      [###]......................[###]
 *
 * To find a place, walk the free gaps from the top down. A list of n regions has n + 1 gaps, and
 * gap i is the one just below region i:
 *
 *	         low                              high
 *	reserved  |......[####].......[######].....|
 *	gap          0            1             2
 */
#include <labs/lists.h>

/* Whether `address` lies inside the region, and is not its first byte. */
static bool is_cut_at(const struct memblock_region *region, phys_addr_t address)
{
	return region->base < address && address < memblock_region_end(region);
}

/* Make two regions of the one in entry `index`. Both have its flags and node. */
static void split_region(struct region_list *list, unsigned long index, phys_addr_t address)
{
	struct memblock_region *const lower = &list->regions[index];
	struct memblock_region *const upper = lower + 1;

	/* Moving the entries up by one leaves two copies of the region. */
	memmove(upper, lower, (list->cnt - index) * sizeof(*lower));
	list->cnt++;
	lower->size = address - lower->base;
	upper->base = address;
	upper->size -= lower->size;
}

/* Cut the regions at both edges of [base, end). That takes two spare entries at most. */
static void memblock_isolate_range(struct region_list *list, phys_addr_t base, phys_addr_t end)
{
	/* After a cut at `base`, the next round looks at the upper part, which `end` may cut. */
	for (unsigned long i = 0; i < list->cnt; i++) {
		if (is_cut_at(&list->regions[i], base))
			split_region(list, i, base);
		else if (is_cut_at(&list->regions[i], end))
			split_region(list, i, end);
	}
}

/* Drop the region in entry `index`. The entries behind it move down by one. */
static void memblock_remove_region(struct region_list *list, unsigned long index)
{
	struct memblock_region *const region = &list->regions[index];

	list->total_size -= region->size;
	memmove(region, region + 1, (list->cnt - index - 1) * sizeof(*region));
	list->cnt--;
}

int memblock_remove_range(struct region_list *list, phys_addr_t base, phys_addr_t size)
{
	const phys_addr_t end = base + size;

	/* Check for room first, so that a call that fails has changed nothing. */
	if (list->cnt + 2 > list->max)
		return -ENOMEM;
	memblock_isolate_range(list, base, end);

	/* From the top down, so that a drop does not renumber the entries that are still to do. */
	for (unsigned long i = list->cnt; i > 0; i--) {
		const struct memblock_region *const region = &list->regions[i - 1];

		if (base <= region->base && memblock_region_end(region) <= end)
			memblock_remove_region(list, i - 1);
	}
	return 0;
}

/* The highest aligned place for a block in the free gap [start, end), or 0. */
static phys_addr_t place_in_gap(phys_addr_t start, phys_addr_t end, phys_addr_t size,
				phys_addr_t align)
{
	phys_addr_t block;

	/* Addresses have no sign, so compare before each subtraction, or it may wrap. */
	if (end <= start || end - start < size)
		return 0;
	block = ROUND_DOWN(end - size, align);

	/* Rounding down may have pushed the block out of the gap. */
	return block >= start ? block : 0;
}

phys_addr_t memblock_find_range_top_down(const struct region_list *reserved, phys_addr_t low,
					 phys_addr_t high, phys_addr_t size, phys_addr_t align)
{
	for (unsigned long gaps_left = reserved->cnt + 1; gaps_left > 0; gaps_left--) {
		const unsigned long i = gaps_left - 1;
		phys_addr_t start = low, end = high, block;

		/* Gap i lies between regions i - 1 and i. Only its part in [low, high) counts. */
		if (i > 0)
			start = MAX(low, memblock_region_end(&reserved->regions[i - 1]));
		if (i < reserved->cnt)
			end = MIN(high, reserved->regions[i].base);

		block = place_in_gap(start, end, size, align);
		if (block)
			return block;
	}
	return 0;
}
