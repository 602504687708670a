/*
 * From a frame number to its struct page, and from there to its zone.
 *
 * mem_map is an array with a struct page for each frame, so the way there is a subtraction. RAM
 * with wide gaps has several such arrays, called sections, and the right one is found by binary
 * search.
 */
#include <mm/pages/pages.h>

pg_data_t *earlymem_nodes[MAX_NUMNODES];
pg_data_t node_data[MAX_NUMNODES];
static bootmem_data_t bootmem_node_data[MAX_NUMNODES];

pg_data_t *NODE_DATA(int nid)
{
	if (!numa_valid_node(nid))
		return NULL;
	if (!earlymem_nodes[nid]) {
		earlymem_nodes[nid] = &node_data[nid];
		node_data[nid].node_id = nid;
	}
	if (!earlymem_nodes[nid]->bdata)
		earlymem_nodes[nid]->bdata = &bootmem_node_data[nid];
	return earlymem_nodes[nid];
}

struct zone *next_populated_zone(const struct zone *zone)
{
	bool passed = !zone;
	pg_data_t *node;

	for_each_node(node) {
		for (struct zone *next = node->node_zones; next < node->node_zones + MAX_NR_ZONES;
		     next++) {
			if (passed && next->spanned_pages)
				return next;
			passed |= next == zone;
		}
	}
	return NULL;
}

/* The last section that starts at or below a frame; the first if none does. */
static struct mem_section section_near(const pg_data_t *node, unsigned long pfn)
{
	unsigned long index = 0;

	for (unsigned long left = node_section_count(node), half; (half = left / 2); left -= half)
		if (node->sections[index + half].start_pfn <= pfn)
			index += half;
	return node_section(node, index);
}

struct page *pfn_to_page(unsigned long pfn)
{
	struct page *page = NULL;
	const pg_data_t *node;

	for_each_node(node) {
		const struct mem_section section = section_near(node, pfn);

		if (pfn - section.start_pfn >= section.pages)
			continue;
		page = section.map + (pfn - section.start_pfn);
		/* A node's rounded map can reach into its neighbour, which has the real page. */
		if (pfn - node->node_start_pfn < node->node_spanned_pages)
			break;
	}
	return page;
}

unsigned long zone_pages_from(unsigned long pfn)
{
	const struct page *page = pfn_to_page(pfn);
	const struct zone *zone = page ? page_zone(page) : NULL;
	struct mem_section section;

	if (!zone || pfn - zone->zone_start_pfn >= zone->spanned_pages)
		return 0;
	section = section_near(earlymem_nodes[page_to_nid(page)], pfn);
	return MIN(zone->zone_start_pfn + zone->spanned_pages, section.start_pfn + section.pages) -
	       pfn;
}

void *page_address(const struct page *page)
{
	if (!page || page_zonenum(page) == ZONE_HIGHMEM)
		return NULL;
	return earlymem_phys_to_virt(PFN_PHYS(page_to_pfn(page)));
}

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
			/*
			 * This frame is in a gap between sections. Skip to the next place where one
			 * can start.
			 */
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
