/*
 * The second half of the way from memblock to free pages. The buddy allocator gets:
 *
 *	1. every page whose bit in bootmem's bitmap is clear;
 *	2. the bitmap's own pages, as the bitmap is of no more use;
 *	3. free highmem, which has no bitmap, so memblock's lists say what is free there;
 *	4. the grown arrays of memblock's lists, if the lists fit their static arrays again.
 *
 * free_all_bootmem() makes the first two steps, and earlymem_pages_release() all four.
 */
#include <mm/handover/handover.h>

/* Release the pages among `frames` that may be free. The caller knows that all are Reserved. */
static void release_all_freeable(struct freeable_walk *walk, struct pfn_range frames)
{
	while (earlymem_next_freeable(walk, frames))
		earlymem_release_pages(walk->run);
}

/*
 * The claim on a bitmap, or NULL. A host that builds the bitmap by hand has no CLAIM_ROLE_BITMAP on
 * its claim, so a claim that starts with the bitmap and ends within its pages counts too.
 */
static const struct claim *claim_on_bitmap(struct phys_range map)
{
	const struct claim *claim = NULL, *found = NULL;

	while ((claim = claims_find(map.base, 1, CLAIM_ANY & ~CLAIM_NOMAP, claim))) {
		if (claim->role == CLAIM_ROLE_BITMAP)
			return claim;
		if (claim->base == map.base && claim->size <= PAGE_ALIGN(map.end - map.base))
			found = claim;
	}
	return found;
}

/* End the claim on a bitmap that is no longer needed, and release the bitmap's pages. */
static void release_bitmap(const bootmem_data_t *bdata)
{
	const struct phys_range map = bitmap_range(bdata);
	const struct claim *const claim = claim_on_bitmap(map);
	const phys_addr_t own_end = claim ? MAX(claim_end(claim), map.end) : map.end;
	const phys_addr_t padding = (0 - own_end) % PAGE_SIZE;
	struct pfn_range pages = frames_touched(map);

	/* Something else may have been reserved behind the bitmap, in its last page. */
	if (padding && (bdata->map_page_is_shared || memblock_is_region_reserved(own_end, padding)))
		pages.end--;
	/* A bitmap outside every zone has no struct pages to release, so it keeps its claim. */
	if (claim && zone_pages_from(pages.start))
		earlymem_drop_claim(claim);
	earlymem_release_freeable(NULL, pages, false);
}

unsigned long free_all_bootmem(void)
{
	const unsigned long before = nr_free_pages();
	struct freeable_walk walk = { .skips_reserved = false };
	const bootmem_data_t *bdata;

	if (earlymem_phase == PHASE_BUDDY)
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

	claims_sort();
	for_each_bootmem_node(bdata)
		for (unsigned long start, end = 0; bootmem_next_free_run(bdata, end, &start, &end);)
			release_all_freeable(&walk, (struct pfn_range){ start, end });
	enter_phase(PHASE_BUDDY);
	for_each_bootmem_node(bdata)
		release_bitmap(bdata);
	return nr_free_pages() - before;
}

static void free_highpages(const struct zone *highmem)
{
	const struct pfn_range frames = { highmem->zone_start_pfn,
					  highmem->zone_start_pfn + highmem->spanned_pages };
	struct freeable_walk walk = { .skips_reserved = true };

	/* Without memblock's lists, nothing says which pages of highmem are RAM. */
	if (!highmem->spanned_pages || !memblock_phys_mem_size())
		return;
	claims_sort();
	/*
	 * The slower call checks each page. It is needed only if the host has released some highmem
	 * by hand, or if the zone has gaps without struct pages.
	 */
	if (highmem->managed_pages || !earlymem_in_zones(frames))
		earlymem_release_freeable(NULL, frames, true);
	else
		release_all_freeable(&walk, frames);
}

/* A list that is short enough goes back to its static array. A longer one keeps its pages. */
static void free_grown_arrays(void)
{
	const struct claim *array;

	for (int list = 0; list < MEMBLOCK_LISTS; list++)
		if (earlymem_lists[list]->array_is_allocated)
			earlymem_use_static_array(list);
	/* An array that is still in use is not freeable, and gets its claim back below. */
	while ((array = earlymem_find_role(CLAIM_ROLE_ARRAY, NULL)))
		earlymem_free_table(array);
	earlymem_record_arrays();
}

void earlymem_pages_release(void)
{
	const pg_data_t *const node = earlymem_nodes[0];

	if (earlymem_phase < PHASE_ZONES || !node) {
		earlymem_refuse(__func__, -EPERM,
				"earlymem_pages_prepare() has not set up the zones");
		return;
	}
	if (earlymem_phase == PHASE_ZONES)
		free_all_bootmem();
	free_highpages(&node->node_zones[ZONE_HIGHMEM]);
	free_grown_arrays();
	earlymem_mark_early_blocks();
}
