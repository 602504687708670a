/*
 * bootmem's last act: every page whose bit is clear goes to the buddy allocator. The bitmap is then
 * of no more use, so its own pages follow, unless something else has moved in beside it.
 */
#include <mm/handover/handover.h>

/* Whether a page of a bitmap holds anything else. The bitmap ends at `map_end`. */
static bool has_lodger(const bootmem_data_t *bdata, phys_addr_t page, phys_addr_t map_end)
{
	const phys_addr_t map = earlymem_virt_to_phys(bdata->node_bootmem_map);
	const struct claim *claim = NULL;
	phys_addr_t own_end = map_end;
	int claims = 0;

	while ((claim = claims_find(page, PAGE_SIZE, CLAIM_ANY, claim))) {
		/* Only one claim, at its start and within its pages, can be the bitmap's own. */
		if (claims++ || claim->base != map || claim->size > PAGE_ALIGN(map_end - map) ||
		    claim->kind == CLAIM_NOMAP)
			return true;
		own_end = MAX(own_end, claim_end(claim));
	}
	/* memblock cannot tell the bitmap's padding from a neighbour. Only a claim can. */
	return own_end - page < PAGE_SIZE &&
	       (bdata->map_page_is_shared ||
		memblock_is_region_reserved(own_end, PAGE_SIZE - (own_end - page)));
}

/* A bitmap may lie outside every zone. */
static void release_bitmap(const bootmem_data_t *bdata)
{
	const struct phys_range map = bitmap_range(bdata);
	struct pfn_range pages = { pfn_down(map.base), pfn_down(map.base) };

	/* The claim on the bitmap is still whole here, which is how has_lodger() knows it. */
	for (; pages.end < pfn_up(map.end); pages.end++)
		if (zone_pages_from(pages.end) && PageReserved(pfn_to_page(pages.end)) &&
		    !has_lodger(bdata, PFN_PHYS(pages.end), map.end))
			earlymem_release_pages((struct pfn_range){ pages.end, pages.end + 1 });
	for (unsigned long pfn = pages.start; pfn < pages.end; pfn++)
		if (zone_pages_from(pfn) && !PageReserved(pfn_to_page(pfn)))
			claims_forget(PFN_PHYS(pfn), PAGE_SIZE, CLAIM_ANY);
}

unsigned long free_all_bootmem(void)
{
	const unsigned long before = nr_free_pages();
	const bootmem_data_t *bdata;

	if (earlymem_in_charge == BUDDY_IN_CHARGE)
		return earlymem_refuse(__func__, 0, BOOTMEM_HANDED_OVER);
	if (list_empty(&bdata_list))
		return earlymem_refuse(__func__, 0, "bootmem has no node");
	for_each_bootmem_node(bdata) {
		if (!earlymem_in_zones(
			    (struct pfn_range){ bdata->node_min_pfn, bdata->node_low_pfn })) {
			earlymem_log("%s: refused: node %d has pages in no zone\n", __func__,
				     bdata->nid);
			return 0;
		}
	}

	hand_over_to(BUDDY_IN_CHARGE);
	for_each_bootmem_node(bdata)
		for (unsigned long start, end = 0; bootmem_next_free_run(bdata, end, &start, &end);)
			earlymem_release_pages((struct pfn_range){ start, end });
	for_each_bootmem_node(bdata)
		release_bitmap(bdata);
	return nr_free_pages() - before;
}

/* Give away those of these frames that the buddy allocator does not have yet. */
static void release_reserved(struct pfn_range frames)
{
	while (frames.start < frames.end) {
		const unsigned long stop = earlymem_first_released(frames);

		earlymem_release_pages((struct pfn_range){ frames.start, stop });
		frames.start = stop + 1;
	}
}

static void free_highpages(const struct zone *highmem)
{
	const unsigned long first = highmem->zone_start_pfn, stop = first + highmem->spanned_pages;
	const bool all_reserved = !highmem->managed_pages;
	phys_addr_t start, end;
	uint64_t i;

	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_HOTPLUG, &start, &end, NULL) {
		const struct pfn_range frames = { MAX(pfn_up(start), first),
						  MIN(pfn_down(end), stop) };

		if (all_reserved)
			earlymem_release_pages(frames);
		else
			release_reserved(frames);
	}
}

/* The RAM under an array may have been removed since, or made no-map. */
static bool is_usable_page(phys_addr_t page)
{
	return memblock_is_region_memory(page, PAGE_SIZE) && memblock_is_map_memory(page) &&
	       zone_pages_from(pfn_down(page));
}

/* A list that is short enough goes back to its static array. A longer one keeps its pages. */
static void free_grown_arrays(void)
{
	for (int list = 0; list < MEMBLOCK_LISTS; list++)
		if (earlymem_lists[list]->array_is_allocated)
			earlymem_use_static_array(list);

	for (unsigned long i = claims_ledger.cnt; i--;) {
		const struct claim array = claims_ledger.entries[i];

		if (array.role != CLAIM_ROLE_ARRAY)
			continue;
		earlymem_drop_claim(&claims_ledger.entries[i]);
		for (phys_addr_t page = array.base; page < claim_end(&array); page += PAGE_SIZE)
			if (is_usable_page(page))
				free_reserved_pages(pfn_down(page), pfn_down(page) + 1);
	}
	earlymem_record_arrays();
}

void earlymem_pages_release(void)
{
	const pg_data_t *const node = earlymem_nodes[0];

	if (!node || !node->map) {
		earlymem_refuse(__func__, -EPERM,
				"earlymem_pages_prepare() has not set up the zones");
		return;
	}
	if (earlymem_in_charge != BUDDY_IN_CHARGE)
		free_all_bootmem();
	free_highpages(&node->node_zones[ZONE_HIGHMEM]);
	free_grown_arrays();
}

int earlymem_pages_init(void)
{
	struct safe_text cause;
	const int error = earlymem_pages_prepare(&cause);

	if (error)
		earlymem_log("%s: %s\n", __func__, cause.text);
	else
		earlymem_pages_release();
	return error;
}
