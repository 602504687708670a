/*
 * Which pages may be free. Every path that frees a page in bootmem, or releases one to the buddy
 * allocator, asks here and leaves out the others. A page may be free if:
 *
 *  - all of it is RAM, and none of it is no-map;
 *  - it has no holder: no claim, and no table that is in use, has a byte in it;
 *  - neither its address nor its pointer is 0, because both mean that an allocation failed.
 *
 *	pages      |  0  |  1  |  2  |  3  |  4  |  5  |  6  |
 *	RAM        [======================================]
 *	claim                         [#]
 *	freeable         ^^^^^^^^^^^^^     ^^^^^^^^^^^^^
 */
#include <mm/handover/handover.h>

/* A search for the holder that starts lowest among the frames `within`. */
struct search {
	struct pfn_range within;
	struct pfn_range lowest;
};

/* Keep `held` as the search's result if it reaches into the frames and starts lower. */
static void consider(struct search *search, struct phys_range held)
{
	const struct pfn_range pages = frames_touched(held);

	if (!range_is_empty(held) && pages.end > search->within.start &&
	    pages.start < search->lowest.start)
		search->lowest = pages;
}

static void consider_table(struct search *search, const void *table, size_t bytes)
{
	if (table)
		consider(search, phys_range(earlymem_virt_to_phys(table), bytes));
}

/* A node's mem_map and wait tables hold their pages even if the host gave them no claims. */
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

/*
 * The pages of the lowest holder that reaches into `within`. If there is no such holder, the result
 * starts at within.end.
 */
static struct pfn_range lowest_holder(struct freeable_walk *walk, struct pfn_range within)
{
	const phys_addr_t from = PFN_PHYS(within.start);
	struct search search = { within, { within.end, within.end } };
	const struct memblock_region *const reserved =
		walk->skips_reserved ? memblock_region_above(&memblock.reserved, from) : NULL;
	const bootmem_data_t *bdata;
	const pg_data_t *node;

	if (reserved)
		consider(&search, phys_range(reserved->base, reserved->size));
	if (memblock.ledger)
		consider(&search, memblock.ledger->lowest_claim_above(from, &walk->claim_cursor));
	for (int list = 0; list < MEMBLOCK_LISTS; list++)
		consider(&search, earlymem_grown_array(earlymem_lists[list]));
	/*
	 * The bitmap holds its pages only once there are zones. Before that, a host that fills it
	 * by hand frees all RAM first, and then reserves the bitmap.
	 */
	if (earlymem_phase == PHASE_ZONES)
		for_each_bootmem_node(bdata)
			consider(&search, bitmap_range(bdata));
	if (earlymem_phase >= PHASE_ZONES)
		for_each_node(node)
			consider_node(&search, node);
	return search.lowest;
}

/*
 * Shrink *frames to their first run of RAM that is not no-map. False if there is none. If the host
 * has told memblock of no RAM at all, every frame counts as RAM.
 */
static bool keep_first_ram(struct pfn_range *frames)
{
	struct pfn_range ram = { 0, frames->start };

	if (!memblock.memory.total_size)
		return true;
	if (!earlymem_next_mappable(&ram) || ram.start >= frames->end)
		return false;
	*frames = (struct pfn_range){ ram.start, MIN(ram.end, frames->end) };
	return true;
}

/* Only lowmem has pointers. Once there are bitmaps, lowmem is what they cover. */
static unsigned long lowmem_end_pfn(void)
{
	if (list_empty(&bdata_list))
		return pfn_down(memblock_lowmem_limit());
	return list_entry(bdata_list.prev, bootmem_data_t, list)->node_low_pfn;
}

/* The first frame of a run whose address or pointer is 0; run.end if there is none. */
static unsigned long first_null_frame(struct pfn_range run)
{
	const unsigned long end = MIN(run.end, lowmem_end_pfn());
	uintptr_t pages_to_null;

	if (!run.start)
		return 0;
	if (run.start >= end)
		return run.end;
	/* Pointers rise with addresses, so they can reach NULL only by wrapping. */
	pages_to_null = (0 - (uintptr_t)earlymem_phys_to_virt(PFN_PHYS(run.start))) / PAGE_SIZE;
	return pages_to_null < end - run.start ? run.start + pages_to_null : run.end;
}

/*
 * Take the next run of RAM, and cut it short at the first holder or at the NULL page. If the run
 * starts with one of those, try again behind it.
 */
bool earlymem_next_freeable(struct freeable_walk *walk, struct pfn_range frames)
{
	unsigned long from = MAX(frames.start, walk->run.end);

	while (from < frames.end) {
		struct pfn_range run = { from, frames.end }, held;

		if (!keep_first_ram(&run))
			return false;
		held = lowest_holder(walk, run);
		if (held.start <= run.start) {
			from = held.end;
			continue;
		}
		run.end = held.start;
		run.end = first_null_frame(run);
		if (run.start < run.end) {
			walk->run = run;
			return true;
		}
		from = run.start + 1;
	}
	return false;
}

unsigned long earlymem_count_free_in_memblock(struct pfn_range frames)
{
	struct freeable_walk walk = { .skips_reserved = true };
	unsigned long pages = 0;

	while (memblock.memory.total_size && earlymem_next_freeable(&walk, frames))
		pages += walk.run.end - walk.run.start;
	return pages;
}
