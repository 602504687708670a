/*
 * Runs of free pages of any length, such as a buffer for a device.
 *
 * The buddy allocator's own blocks have at most 1,024 pages, and come from anywhere. A run is found
 * by going through its free lists: from each block that begins a run, step on through the free
 * blocks that follow it in memory. Small blocks and high zones are tried first, which saves large
 * blocks and low RAM for requests that need them.
 */
#include <mm/pages/pages.h>

struct request {
	unsigned long pages;
	unsigned long align;
	struct pfn_range bounds;
};

/* The first frame of a fitting run that begins in or behind this free block; or 0. */
static unsigned long run_from(const struct page *block, const struct request *request)
{
	const unsigned long start = MAX(page_to_pfn(block), request->bounds.start);
	const unsigned long first = ROUND_UP(start, request->align);
	unsigned long end = page_to_pfn(block) + (1UL << page_order(block));

	if (start >= end || first >= request->bounds.end ||
	    request->pages > request->bounds.end - first)
		return 0;
	/*
	 * If the page below this block is free too, the search from that lower block covers this
	 * one. Skipping it here keeps the whole search linear.
	 */
	if (first + request->pages > end && start > request->bounds.start &&
	    page_is_free(pfn_to_page(start - 1)))
		return 0;
	while (end < first + request->pages) {
		const struct page *const next = pfn_to_page(end);

		if (!next || !PageBuddy(next))
			return 0;
		end += 1UL << page_order(next);
	}
	return first;
}

static unsigned long find_in_list(const struct list_head *list, const struct request *request)
{
	unsigned long pfn = 0;

	for (const struct list_head *link = list->next; !pfn && link != list; link = link->next)
		pfn = run_from(list_entry(link, struct page, lru), request);
	return pfn;
}

static unsigned long find_in_zone(const struct zone *zone, const struct request *request)
{
	unsigned long pfn = 0;

	for (int order = 0; !pfn && zone->free_pages && order < MAX_ORDER; order++)
		for (int type = 0; !pfn && type < MIGRATE_TYPES; type++)
			pfn = find_in_list(&zone->free_area[order].free_list[type], request);
	return pfn;
}

unsigned long earlymem_find_free_run(unsigned long pages, unsigned long align,
				     struct pfn_range bounds)
{
	const struct request request = { pages, align, bounds };
	const pg_data_t *node;

	for (int type = MAX_NR_ZONES - 1; type >= 0; type--) {
		for_each_node(node) {
			const unsigned long pfn = find_in_zone(&node->node_zones[type], &request);

			if (pfn)
				return pfn;
		}
	}
	return 0;
}

void earlymem_reserve_free_pages(struct pfn_range frames)
{
	for (unsigned long pfn = frames.start; pfn < frames.end; pfn++) {
		struct page *const page = pfn_to_page(pfn);

		take_free_page(page);
		page->flags |= PG_RESERVED;
		page_zone(page)->managed_pages--;
	}
}
