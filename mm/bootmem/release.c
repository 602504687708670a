/*
 * bootmem's last act: every page whose bit is clear goes to the buddy allocator. The bitmap is then
 * of no more use, so its own pages follow, unless something else has moved in beside it.
 */
#include <mm/bootmem/internal.h>
#include <mm/page_alloc.h>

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
