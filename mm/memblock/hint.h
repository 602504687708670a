/* What the last search's answer saves the next one. Inline, as the saving is all that it is for. */
#ifndef MM_MEMBLOCK_HINT_H
#define MM_MEMBLOCK_HINT_H

#include <mm/memblock/internal.h>

/*
 * The last search proved that nothing fits ahead of its answer. That holds for any search that is
 * no easier, until something is freed; so such a search can begin at that answer, and finds the
 * same address as one that began at the start.
 */
static inline bool hint_applies(const struct memblock_search *search)
{
	const struct memblock_hint *hint = &memblock.hint;
	const struct memblock_search *last = &hint->search;

	return memblock_has_hint() && search->size >= last->size && search->align >= last->align &&
	       search->start >= last->start && search->end <= last->end &&
	       search->filter.mask == last->filter.mask && search->filter.nid == last->filter.nid &&
	       memblock.bottom_up == hint->bottom_up;
}

/* The same for a top-down search that differs from the last in size and alignment at most. */
static inline bool hint_continues(const struct memblock_search *search)
{
	const struct memblock_search *last = &memblock.hint.search;

	return search->size >= last->size && search->align >= last->align &&
	       search->start == last->start && search->end == last->end &&
	       search->filter.mask == last->filter.mask && search->filter.nid == last->filter.nid &&
	       !(memblock.bottom_up | memblock.hint.bottom_up);
}

/*
 * Blocks that are asked for in a row mostly lie side by side. Nothing fits above the last one, so
 * if the bytes just below it are free and aligned they are the answer, and reserving them only
 * moves the start of its region. Result: the block, reserved; or 0.
 *
 *	[ before ]......[ block ][ taken      ]
 *	                         ^ the last answer
 */
static SPEED_INLINE phys_addr_t hint_extend(const struct memblock_search *search)
{
	struct memblock_hint *const hint = &memblock.hint;
	const phys_addr_t top = hint->found, block = top - search->size;
	const struct memblock_region *ram;
	struct memblock_region *taken;

	if (block & (search->align - 1))
		return 0;
	if (block >= top || block < MAX(search->start, PAGE_SIZE) || !hint_continues(search) ||
	    hint->lists != memblock_fingerprint())
		return 0;
	taken = regions_search(&memblock.reserved, top);
	if (taken->base != top || taken->flags || taken->nid != MAX_NUMNODES ||
	    (taken > memblock.reserved.regions && memblock_region_end(taken - 1) >= block))
		return 0;
	ram = regions_search(&memblock.memory, block);
	if (ram->base > block || memblock_region_end(ram) < top ||
	    !memblock_filter_passes(&search->filter, ram))
		return 0;

	taken->base = block;
	taken->size += search->size;
	memblock.reserved.total_size += search->size;
	hint->found = block;
	hint->search.size = search->size;
	hint->search.align = search->align;
	hint->lists = memblock_fingerprint();
	return block;
}

#endif
