/*
 * Deciding how many tables RAM gets.
 *
 * One bitmap and one mem_map from the lowest address to the highest is simplest, but then the gaps
 * between banks cost as much as RAM does. When the tables would take more than 1% of RAM, each bank
 * gets tables of its own.
 */
#include <mm/handover/banks.h>
#include <mm/handover/handover.h>

/* The next run of whole pages of RAM at or above *end. */
static bool next_run(unsigned long *start, unsigned long *end)
{
	phys_addr_t first, stop = PFN_PHYS(*end);

	while (*end < PFN_LIMIT && memory_map_next_bank(stop, &first, &stop)) {
		if (pfn_up(first) < pfn_down(stop)) {
			*start = pfn_up(first);
			*end = pfn_down(stop);
			return true;
		}
	}
	return false;
}

bool earlymem_next_bank(const struct ram_layout *layout, unsigned long *start, unsigned long *end)
{
	if (!next_run(start, end))
		return false;
	/*
	 * mem_map covers whole blocks of MAX_ORDER_NR_PAGES pages. A gap that holds no such block
	 * would save nothing, so the RAM behind it joins this bank.
	 */
	for (unsigned long next, next_end = *end; next_run(&next, &next_end); *end = next_end)
		if (layout->sparse &&
		    ROUND_DOWN(next, MAX_ORDER_NR_PAGES) > ROUND_UP(*end, MAX_ORDER_NR_PAGES))
			break;
	return true;
}

unsigned long earlymem_hole_pages(unsigned long start, unsigned long end)
{
	unsigned long holes = end - start;

	for (unsigned long first, stop = start; next_run(&first, &stop) && first < end;)
		holes -= MIN(stop, end) - first;
	return holes;
}

/* An upper bound on the size of one mem_map, one bitmap and two wait tables for all RAM. */
static uint64_t flat_table_bytes(const struct ram_layout *layout)
{
	const uint64_t pages = ROUND_UP(layout->end, MAX_ORDER_NR_PAGES) -
			       ROUND_DOWN(layout->start, MAX_ORDER_NR_PAGES);

	return pages * sizeof(struct page) + pages / 4 + 4 * PAGE_SIZE;
}

struct ram_layout earlymem_ram_layout(void)
{
	struct ram_layout layout = { 0 };
	unsigned long start, end = 0;
	uint64_t ram;

	if (!earlymem_next_bank(&layout, &layout.start, &layout.end))
		return layout;
	layout.low_end = MIN(MAX(pfn_down(memblock_lowmem_limit()), layout.start), layout.end);

	/* One mem_map, as in Linux 3.x, for as long as that costs no more than 1% of RAM. */
	ram = (uint64_t)(layout.end - layout.start -
			 earlymem_hole_pages(layout.start, layout.end)) *
	      PAGE_SIZE;
	layout.sparse = flat_table_bytes(&layout) * 100 > ram;
	while (earlymem_next_bank(&layout, &start, &end))
		layout.banks++;
	layout.sparse = layout.banks > 1;
	return layout;
}
