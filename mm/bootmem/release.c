/* bootmem's hand-over to the page allocator. */
#include <mm/bootmem/internal.h>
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

/* A bitmap may lie outside every zone, or in pages that it marked free itself. */
static void release_bitmap(const bootmem_data_t *bdata)
{
	const unsigned long first = PFN_DOWN(earlymem_virt_to_phys(bdata->node_bootmem_map));
	const unsigned long pages =
		bootmem_bootmap_pages(bdata->node_low_pfn - bdata->node_min_pfn);

	for (unsigned long pfn = first; pfn < first + pages; pfn++)
		if (zone_pages_from(pfn) && PageReserved(pfn_to_page(pfn)))
			free_reserved_pages(pfn, pfn + 1);
}

unsigned long free_all_bootmem(void)
{
	const unsigned long before = nr_free_pages();
	const bootmem_data_t *bdata;

	if (bootmem_retired) {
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

	bootmem_retired = true;
	for_each_bootmem_node(bdata)
		for (unsigned long start, end = 0; bootmem_next_free_run(bdata, end, &start, &end);)
			free_reserved_pages(start, end);
	for_each_bootmem_node(bdata)
		release_bitmap(bdata);
	return nr_free_pages() - before;
}
