/*
 * Giving Reserved pages to the buddy allocator by hand, as a kernel does with an initrd that it has
 * unpacked. A page must not be given twice, nor while bootmem or a claim still has it.
 */
#include <mm/log.h>
#include <mm/pages/internal.h>

unsigned long earlymem_first_released(struct pfn_range frames)
{
	unsigned long first = frames.end;
	const struct zone *zone;

	for_each_populated_zone(zone) {
		const unsigned long end = MIN(first, zone->zone_start_pfn + zone->spanned_pages);
		unsigned long pfn = MAX(frames.start, zone->zone_start_pfn);

		while (zone->managed_pages && pfn < end) {
			const struct page *page = pfn_to_page(pfn);
			const unsigned long stop = MIN(pfn + zone_pages_from(pfn), end);

			while (pfn < stop && PageReserved(page++))
				pfn++;
			if (pfn < stop) {
				first = pfn;
				break;
			}
			/* A gap between sections is whole blocks. */
			if (!page)
				pfn = ROUND_UP(pfn + 1, MAX_ORDER_NR_PAGES);
		}
	}
	return first;
}

bool earlymem_in_zones(struct pfn_range frames)
{
	while (frames.start < frames.end) {
		const unsigned long count = zone_pages_from(frames.start);

		if (!count)
			return false;
		frames.start += count;
	}
	return true;
}

static int refuse(struct pfn_range frames, const char *fault)
{
	earlymem_log("free_reserved_pages: refused: pfn [0x%lx, 0x%lx): a page is %s\n",
		     frames.start, frames.end, fault);
	return -EINVAL;
}

int free_reserved_pages(unsigned long start_pfn, unsigned long end_pfn)
{
	const struct pfn_range frames = { start_pfn, end_pfn };
	struct pfn_range run = { 0, start_pfn };

	if (start_pfn >= end_pfn)
		return 0;
	if (!earlymem_in_zones(frames))
		return refuse(frames, "in no zone");
	if (earlymem_first_released(frames) < end_pfn)
		return refuse(frames, "not Reserved");

	earlymem_end_exact_claim(phys_range(PFN_PHYS(start_pfn), PFN_PHYS(end_pfn - start_pfn)));
	while (earlymem_next_unheld(&run, end_pfn, false)) {
		if (earlymem_in_charge != BUDDY_IN_CHARGE)
			earlymem_bootmem_mark(__func__, run, true);
		earlymem_release_pages(run);
	}
	return 0;
}
