/*
 * What the map says of RAM that has no claim. It may still be taken, by a plain memblock_reserve(),
 * memblock_alloc() or alloc_bootmem(). The map asks the allocator that is in charge of the page,
 * because memblock's lists do not show what was allocated or freed after the hand-over.
 */
#include <mm/handover/handover.h>

enum page_state {
	PAGE_FREE,
	PAGE_TAKEN,
	PAGE_IN_MEMBLOCK, /* no later allocator has it, so memblock's lists still hold */
};

/*
 * Whether a bitmap covers the first of these frames. *frames shrinks to the frames for which the
 * answer is the same.
 */
static bool starts_in_bitmap(struct pfn_range *frames)
{
	const unsigned long pfn = frames->start;
	const bootmem_data_t *bdata;

	for_each_bootmem_node(bdata) {
		if (pfn >= bdata->node_low_pfn)
			continue;
		frames->end = MIN(frames->end, pfn < bdata->node_min_pfn ? bdata->node_min_pfn :
									   bdata->node_low_pfn);
		return pfn >= bdata->node_min_pfn;
	}
	return false;
}

/*
 * The state of the first of these frames. *frames shrinks to the frames in that state. The buddy
 * allocator knows a page that was released to it; else bootmem, if it is in charge and has a bit
 * for the page.
 */
static enum page_state first_state(struct pfn_range *frames)
{
	const unsigned long pfn = frames->start;
	const unsigned long in_zone = earlymem_phase >= PHASE_ZONES ? zone_pages_from(pfn) : 0;
	bool is_taken;

	if (in_zone && !PageReserved(pfn_to_page(pfn))) {
		const struct page *const block = earlymem_free_block_of(pfn_to_page(pfn));

		frames->end =
			block ? MIN(frames->end, page_to_pfn(block) + (1UL << page_order(block))) :
				pfn + 1;
		return block ? PAGE_FREE : PAGE_TAKEN;
	}
	if (in_zone) {
		frames->end = MIN(frames->end, pfn + in_zone);
		frames->end = earlymem_first_released(*frames);
	}
	if (earlymem_phase == PHASE_BUDDY)
		return in_zone ? PAGE_TAKEN : PAGE_IN_MEMBLOCK;
	if (earlymem_phase == PHASE_MEMBLOCK || !starts_in_bitmap(frames))
		return PAGE_IN_MEMBLOCK;
	is_taken = earlymem_bootmem_first((struct pfn_range){ pfn, pfn + 1 }, true) == pfn;
	frames->end = earlymem_bootmem_first(*frames, !is_taken);
	return is_taken ? PAGE_TAKEN : PAGE_FREE;
}

/*
 * Whether the first byte of *piece is in `reserved`. *piece shrinks to the bytes for which the
 * answer is the same.
 */
static bool starts_reserved(struct phys_range *piece)
{
	const struct memblock_region *const region =
		memblock_region_above(&memblock.reserved, piece->base);

	if (!region)
		return false;
	if (region->base > piece->base) {
		piece->end = MIN(piece->end, region->base);
		return false;
	}
	piece->end = MIN(piece->end, memblock_region_end(region));
	return true;
}

/* Whether the first byte of *piece is taken. *piece shrinks in the same way. */
static bool starts_taken(struct phys_range *piece)
{
	const bool is_reserved = starts_reserved(piece);
	struct pfn_range frames = { pfn_down(piece->base), pfn_up(piece->end) };
	enum page_state state;

	if (frames.start >= frames.end) /* the piece lies beyond PFN_LIMIT */
		return is_reserved;
	state = first_state(&frames);
	if (frames.end < pfn_up(piece->end))
		piece->end = PFN_PHYS(frames.end);
	if (state == PAGE_FREE)
		return false;
	if (state == PAGE_IN_MEMBLOCK || is_reserved)
		return is_reserved;

	/*
	 * The page is taken, but memblock has not reserved these bytes. If the piece is only a part
	 * of the page, a claim or reservation in the other part is the reason, and these bytes are
	 * shown as free. Whole pages were taken from a later allocator.
	 */
	if (piece->base % PAGE_SIZE || piece->end - piece->base < PAGE_SIZE) {
		piece->end =
			MIN(piece->end, range_end(ROUND_DOWN(piece->base, PAGE_SIZE), PAGE_SIZE));
		return false;
	}
	piece->end = ROUND_DOWN(piece->end, PAGE_SIZE);
	return true;
}

/* Whether the first byte of *piece, which is RAM, is no-map. *piece shrinks in the same way. */
static bool starts_nomap(struct phys_range *piece)
{
	const struct memblock_region *region = memblock_region_above(&memblock.memory, piece->base);
	const bool is_nomap = memblock_is_nomap(region);

	while (memblock_region_end(region) < piece->end &&
	       memblock_is_nomap(region + 1) == is_nomap)
		region++;
	piece->end = MIN(piece->end, memblock_region_end(region));
	return is_nomap;
}

struct map_row earlymem_first_piece_of(struct phys_range gap)
{
	struct phys_range piece = gap;
	struct map_row row = { .kind = MAP_FREE, .base = gap.base };

	if (starts_nomap(&piece))
		row.kind = MAP_NOMAP;
	else if (starts_taken(&piece))
		row.kind = MAP_RESERVED;
	if (row.kind != MAP_FREE)
		row.caller = earlymem_caller_of(&piece);
	row.size = piece.end - piece.base;
	return row;
}
