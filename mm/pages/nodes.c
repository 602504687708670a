/* The table of nodes, and finding things in it. */
#include <mm/mmzone.h>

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

struct page *pfn_to_page(unsigned long pfn)
{
	struct page *padding = NULL;

	/* One node's rounded map can reach into its neighbour, whose own page is the real one. */
	for (const pg_data_t *node = node_data; node < node_data + MAX_NUMNODES; node++) {
		if (pfn - node->node_start_pfn < node->node_spanned_pages)
			return node->node_mem_map + (pfn - node->node_start_pfn);
		if (pfn - node->map_start_pfn < node->map_pages)
			padding = node->map + (pfn - node->map_start_pfn);
	}
	return padding;
}

unsigned long zone_pages_from(unsigned long pfn)
{
	const struct page *page = pfn_to_page(pfn);
	const struct zone *zone = page ? page_zone(page) : NULL;

	if (!zone || pfn - zone->zone_start_pfn >= zone->spanned_pages)
		return 0;
	return zone->zone_start_pfn + zone->spanned_pages - pfn;
}
