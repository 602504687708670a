/* bootmem's hand-over to the page allocator. */
#include <mm/bootmem/internal.h>
#include <mm/claims.h>
#include <mm/page_alloc.h>

/* Whether zones span all the frames [pfn, end). */
static bool in_zones(unsigned long pfn, unsigned long end)
{
	while (pfn < end) {
		const unsigned long count = zone_pages_from(pfn);

		if (!count)
			return false;
		pfn += count;
	}
	return true;
}

/* Whether a page of a bitmap holds anything else. The bitmap ends at `map_end`. */
static bool has_lodger(const bootmem_data_t *bdata, phys_addr_t page, phys_addr_t map_end)
{
	const phys_addr_t map = earlymem_virt_to_phys(bdata->node_bootmem_map);
	const struct claim *claim = NULL;
	phys_addr_t own_end = map_end;

	while ((claim = claims_find(page, PAGE_SIZE, CLAIM_ANY, claim))) {
		if (claim->base != map || claim->size > PAGE_ALIGN(map_end - map) ||
		    claim->kind == CLAIM_NOMAP)
			return true;
		own_end = MAX(own_end, claim_end(claim));
	}
	/* memblock cannot tell the bitmap's padding from a neighbour. Only a claim can. */
	return own_end - page < PAGE_SIZE &&
	       (bdata->map_page_is_shared ||
		memblock_is_region_reserved(own_end, PAGE_SIZE - (own_end - page)));
}

/* A bitmap may lie outside every zone, or in pages that it marked free itself. */
static void release_bitmap(const bootmem_data_t *bdata)
{
	const phys_addr_t map = earlymem_virt_to_phys(bdata->node_bootmem_map);
	const phys_addr_t end =
		map + bootmem_bootmap_bytes(bdata->node_low_pfn - bdata->node_min_pfn);

	for (unsigned long pfn = pfn_down(map); pfn < pfn_up(end); pfn++)
		if (zone_pages_from(pfn) && PageReserved(pfn_to_page(pfn)) &&
		    !has_lodger(bdata, PFN_PHYS(pfn), end))
			free_reserved_pages(pfn, pfn + 1);
}

unsigned long free_all_bootmem(void)
{
	const unsigned long before = nr_free_pages();
	const bootmem_data_t *bdata;

	if (earlymem_bootmem_retired) {
		earlymem_log("%s: refused: %s\n", __func__, HANDED_OVER);
		return 0;
	}
	for_each_bootmem_node(bdata) {
		if (!in_zones(bdata->node_min_pfn, bdata->node_low_pfn)) {
			earlymem_log("%s: refused: node %d has pages in no zone\n", __func__,
				     bdata->nid);
			return 0;
		}
	}

	earlymem_bootmem_retired = true;
	for_each_bootmem_node(bdata)
		for (unsigned long start, end = 0; bootmem_next_free_run(bdata, end, &start, &end);)
			free_reserved_pages(start, end);
	for_each_bootmem_node(bdata)
		release_bitmap(bdata);
	return nr_free_pages() - before;
}
