/* Reading and writing the bits of a range of frames, which may span several bitmaps. */
#include <mm/bootmem/bootmem.h>

/* The bits [*first, *stop) that a bank has for these frames. False if there are none. */
static bool bits_of(const bootmem_data_t *bdata, struct pfn_range frames, unsigned long *first,
		    unsigned long *stop)
{
	*first = MAX(frames.start, bdata->node_min_pfn) - bdata->node_min_pfn;
	*stop = MIN(frames.end, bdata->node_low_pfn) - bdata->node_min_pfn;
	return frames.start < bdata->node_low_pfn && frames.end > bdata->node_min_pfn;
}

unsigned long earlymem_bootmem_first(struct pfn_range frames, bool taken)
{
	const bootmem_data_t *bdata;

	for_each_bootmem_node(bdata) {
		const unsigned long *const map = bdata->node_bootmem_map;
		unsigned long first, stop, bit;

		if (!bits_of(bdata, frames, &first, &stop))
			continue;
		bit = taken ? find_next_bit(map, stop, first) :
			      find_next_zero_bit(map, stop, first);
		if (bit < stop)
			return bdata->node_min_pfn + bit;
	}
	return frames.end;
}

void earlymem_bootmem_end_packing(struct pfn_range frames)
{
	bootmem_data_t *bdata;

	for_each_bootmem_node(bdata) {
		const unsigned long tail = pfn_down(tail_of(bdata));

		if (frames.start <= tail && tail < frames.end)
			bdata->tail_is_free = false;
	}
}

void earlymem_bootmem_mark(const char *call, struct pfn_range frames, bool taken)
{
	bootmem_data_t *bdata;

	for_each_bootmem_node(bdata) {
		unsigned long first, stop;

		if (!bits_of(bdata, frames, &first, &stop))
			continue;
		if (taken) {
			bitmap_set(bdata->node_bootmem_map, first, stop - first);
			continue;
		}
		bitmap_clear(bdata->node_bootmem_map, first, stop - first);
		bdata->hint_idx = MIN(bdata->hint_idx, first);
	}
	if (!taken)
		earlymem_bootmem_end_packing(frames);
	enter_phase(PHASE_BOOTMEM);
	if (bootmem_debug && call)
		earlymem_log("bootmem::%s pfn [0x%lx, 0x%lx)\n", call, frames.start, frames.end);
}

bool bootmem_next_free_run(const bootmem_data_t *bdata, unsigned long pfn, unsigned long *start,
			   unsigned long *end)
{
	const unsigned long base = bdata->node_min_pfn, bits = bdata->node_low_pfn - base;
	const unsigned long first =
		find_next_zero_bit(bdata->node_bootmem_map, bits, MAX(pfn, base) - base);

	*start = base + first;
	*end = base + find_next_bit(bdata->node_bootmem_map, bits, first);
	return first < bits;
}

unsigned long bootmem_free_pages(const bootmem_data_t *bdata)
{
	unsigned long start, end = 0, pages = 0;

	while (bootmem_next_free_run(bdata, end, &start, &end))
		pages += end - start;
	return pages;
}

phys_addr_t earlymem_bootmem_largest_run(void)
{
	const bootmem_data_t *bdata;
	unsigned long largest = 0;

	for_each_bootmem_node(bdata)
		for (unsigned long start, end = 0; bootmem_next_free_run(bdata, end, &start, &end);)
			largest = MAX(largest, end - start);
	return PFN_PHYS(largest);
}
