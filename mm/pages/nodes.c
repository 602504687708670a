/* The table of nodes, and finding things in it. */
#include <mm/pages/internal.h>

pg_data_t node_data[MAX_NUMNODES];
static bootmem_data_t bootmem_node_data[MAX_NUMNODES];

pg_data_t *NODE_DATA(int nid)
{
	if (!numa_valid_node(nid))
		return NULL;
	node_data[nid].node_id = nid;
	if (!node_data[nid].bdata)
		node_data[nid].bdata = &bootmem_node_data[nid];
	return &node_data[nid];
}

struct zone *next_populated_zone(const struct zone *zone)
{
	bool passed = !zone;

	for (pg_data_t *node = node_data; node < node_data + MAX_NUMNODES; node++) {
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

	for (const pg_data_t *node = node_data; node < node_data + MAX_NUMNODES; node++) {
		const struct mem_section section = section_near(node, pfn);

		if (pfn - section.start_pfn >= section.pages)
			continue;
		page = section.map + (pfn - section.start_pfn);
		/* One node's rounded map can reach into its neighbour, whose page is the real one.
		 */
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
	section = section_near(&node_data[page_to_nid(page)], pfn);
	return MIN(zone->zone_start_pfn + zone->spanned_pages, section.start_pfn + section.pages) -
	       pfn;
}

void *page_address(const struct page *page)
{
	if (!page || page_zonenum(page) == ZONE_HIGHMEM)
		return NULL;
	return earlymem_phys_to_virt(PFN_PHYS(page_to_pfn(page)));
}
