/* Finding the pages that are held; holders.h says what for. */
#include <mm/handover/handover.h>

/* Of the holders seen so far in `within`, the one that starts lowest. */
struct search {
	struct pfn_range within;
	struct pfn_range lowest;
};

static void consider(struct search *search, struct phys_range held)
{
	const struct pfn_range pages = { pfn_down(held.base), pfn_up(held.end) };

	if (!range_is_empty(held) && pages.end > search->within.start &&
	    pages.start < search->lowest.start)
		search->lowest = pages;
}

static void consider_table(struct search *search, const void *table, size_t bytes)
{
	if (table)
		consider(search, phys_range(earlymem_virt_to_phys(table), bytes));
}

static void consider_node(struct search *search, const pg_data_t *node)
{
	consider_table(search, node->map, node->map_pages * sizeof(struct page));
	for (unsigned long i = 0; node->sections && i < node->nr_sections; i++)
		consider_table(search, node->sections[i].map,
			       node->sections[i].pages * sizeof(struct page));
	for (int type = 0; type < MAX_NR_ZONES; type++)
		consider_table(search, node->node_zones[type].wait_table,
			       node->node_zones[type].wait_table_hash_nr_entries *
				       sizeof(wait_queue_head_t));
}

static struct pfn_range lowest_holder(struct pfn_range within, bool and_reserved)
{
	struct search search = { within, { within.end, within.end } };
	const struct memblock_region *const reserved =
		memblock_region_above(&memblock.reserved, PFN_PHYS(within.start));
	const bootmem_data_t *bdata;
	const struct claim *claim;

	if (and_reserved && reserved)
		consider(&search, phys_range(reserved->base, reserved->size));
	for_each_claim(claim)
		consider(&search, phys_range(claim->base, claim->size));
	for (int list = 0; list < MEMBLOCK_LISTS; list++)
		consider(&search, earlymem_grown_array(earlymem_lists[list]));
	/* While a host fills a bitmap by hand, it frees all RAM and then reserves the bitmap. */
	if (earlymem_in_charge != BUDDY_IN_CHARGE && next_populated_zone(NULL))
		for_each_bootmem_node(bdata)
			consider_table(
				&search, bdata->node_bootmem_map,
				bootmem_bootmap_bytes(bdata->node_low_pfn - bdata->node_min_pfn));
	for (int nid = 0; nid < MAX_NUMNODES; nid++)
		if (earlymem_nodes[nid])
			consider_node(&search, earlymem_nodes[nid]);
	return search.lowest;
}

bool earlymem_next_unheld(struct pfn_range *run, unsigned long end, bool and_reserved)
{
	struct pfn_range rest = { run->end, end };

	while (rest.start < rest.end) {
		const struct pfn_range held = lowest_holder(rest, and_reserved);

		if (held.start > rest.start) {
			*run = (struct pfn_range){ rest.start, held.start };
			return true;
		}
		rest.start = held.end;
	}
	return false;
}
