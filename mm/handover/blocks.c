/*
 * Blocks: contiguous whole pages that a kernel takes, from whichever allocator is in charge.
 *
 * A kernel may take thousands of blocks, so they get no claims. But earlymem_give_back() must tell
 * a block from other taken memory, so each block is marked. In memblock, its region of `reserved`
 * has a flag. In mem_map, `lru.next` of each of its pages points at block_mark; the buddy allocator
 * does not use that link while a page is allocated.
 *
 * The mark also says where the requested size ends, so that a kernel can give back the same size
 * that it asked for:
 *
 *	pages      |      n      |     n+1     |
 *	reserved   [ BLOCK            ][PADDING]
 */
#include <mm/handover/handover.h>

#define MEMBLOCK_BLOCK ((enum memblock_flags)(1 << 8))
#define MEMBLOCK_PADDING ((enum memblock_flags)(1 << 9))

static const struct list_head block_mark;

/* Mark a page as part of a block. `asked` is how many of its bytes were requested; 0 means all. */
static void mark_page(struct page *page, uintptr_t asked)
{
	page->lru =
		(struct list_head){ (struct list_head *)&block_mark, (struct list_head *)asked };
}

static bool is_marked(const struct page *page)
{
	return page && page_count(page) && page->lru.next == &block_mark;
}

void earlymem_mark_early_blocks(void)
{
	const struct memblock_region *region;

	for_each_reserved_mem_region(region) {
		const struct pfn_range frames =
			frames_touched(phys_range(region->base, region->size));

		if (region->flags != MEMBLOCK_BLOCK)
			continue;
		for (unsigned long pfn = frames.start; pfn < frames.end; pfn++) {
			struct page *const page = pfn_to_page(pfn);

			if (page && PageReserved(page))
				mark_page(page, pfn + 1 < frames.end ?
							0 :
							memblock_region_end(region) % PAGE_SIZE);
		}
	}
}

/*
 * Find free pages in memblock. memblock does not know every reason why a page may not be free (see
 * freeable.c), so the search goes on past any such page. Result: the address, or 0.
 */
static phys_addr_t find_in_memblock(phys_addr_t size, phys_addr_t align, struct phys_range bounds)
{
	while (!range_is_empty(bounds)) {
		const phys_addr_t base =
			memblock_find_in_range(bounds.base, bounds.end, size, align);
		const struct pfn_range frames = frames_touched(phys_range(base, size));
		struct freeable_walk walk = { .skips_reserved = false };
		unsigned long obstacle = frames.start;

		if (!base)
			break;
		if (earlymem_next_freeable(&walk, frames) && walk.run.start == frames.start)
			obstacle = walk.run.end;
		if (obstacle == frames.end)
			return base;
		if (memblock_bottom_up())
			bounds.base = PFN_PHYS(obstacle + 1);
		else
			bounds.end = PFN_PHYS(obstacle);
	}
	return 0;
}

static phys_addr_t take_from_memblock(phys_addr_t size, phys_addr_t align, struct phys_range bounds)
{
	const phys_addr_t whole = PAGE_ALIGN(size);
	const phys_addr_t base = find_in_memblock(whole, align, bounds);

	if (!base || earlymem_make_room(&memblock.reserved, 2, phys_range(base, whole)))
		return 0;
	earlymem_put_region(&memblock.reserved,
			    (struct memblock_region){ base, size, MEMBLOCK_BLOCK, MAX_NUMNODES });
	if (size < whole)
		earlymem_put_region(&memblock.reserved,
				    (struct memblock_region){ base + size, whole - size,
							      MEMBLOCK_PADDING, MAX_NUMNODES });
	return base;
}

static phys_addr_t take_from_buddy(phys_addr_t size, phys_addr_t align, struct phys_range bounds)
{
	const unsigned long pages = pfn_up(size);
	const unsigned long first = earlymem_find_free_run(
		pages, pfn_down(align),
		(struct pfn_range){ pfn_up(bounds.base), pfn_down(bounds.end) });

	for (unsigned long i = 0; first && i < pages; i++) {
		struct page *const page = pfn_to_page(first + i);

		take_free_page(page);
		mark_page(page, i + 1 < pages ? 0 : size % PAGE_SIZE);
	}
	return PFN_PHYS(first);
}

phys_addr_t earlymem_take_block(phys_addr_t size, phys_addr_t align, struct phys_range bounds)
{
	/* Frame numbers end at PFN_LIMIT, so no block is larger or higher than this. */
	const phys_addr_t most = PFN_PHYS(PFN_LIMIT - 1);

	if (!size || size > most || align > most)
		return 0;
	bounds.end = MIN(bounds.end, most);
	if (earlymem_phase == PHASE_MEMBLOCK)
		return take_from_memblock(size, align, bounds);
	if (earlymem_phase == PHASE_BUDDY)
		return take_from_buddy(size, align, bounds);
	return earlymem_refuse("earlymem_take", 0, "bootmem is in charge of the pages");
}

/*
 * Whether all of the range is in regions of `reserved` that are marked as blocks, and it ends with
 * a page or where a requested size ended.
 */
static bool is_block_in_memblock(struct phys_range range)
{
	const struct memblock_region *region = NULL;

	for (phys_addr_t at = range.base; at < range.end; at = memblock_region_end(region)) {
		region = memblock_region_above(&memblock.reserved, at);
		if (!region || region->base > at ||
		    !(region->flags & (MEMBLOCK_BLOCK | MEMBLOCK_PADDING)))
			return false;
	}
	return range.end % PAGE_SIZE == 0 || (region && range.end == memblock_region_end(region));
}

/* The same question after the hand-over, when the marks are in the struct pages. */
static bool is_block_in_pages(struct phys_range range)
{
	const struct pfn_range frames = frames_touched(range);

	if (frames.start == frames.end)
		return false;
	for (unsigned long pfn = frames.start; pfn < frames.end; pfn++)
		if (!is_marked(pfn_to_page(pfn)))
			return false;
	return range.end % PAGE_SIZE == 0 ||
	       range.end % PAGE_SIZE == (uintptr_t)pfn_to_page(frames.end - 1)->lru.prev;
}

static long free_marked_pages(struct pfn_range frames)
{
	const unsigned long before = nr_free_pages();

	for (unsigned long pfn = frames.start; pfn < frames.end; pfn++) {
		struct page *const page = pfn_to_page(pfn);

		INIT_LIST_HEAD(&page->lru);
		if (!PageReserved(page))
			__free_pages(page, 0);
	}
	/*
	 * A block that was taken from memblock never reached the buddy allocator, so its pages are
	 * still Reserved, and must be released instead of freed.
	 */
	earlymem_release_freeable(NULL, frames, false);
	return (long)(nr_free_pages() - before);
}

long earlymem_give_back_block(struct phys_range range)
{
	const bool in_memblock = earlymem_phase == PHASE_MEMBLOCK;
	const bool is_block = in_memblock ? is_block_in_memblock(range) : is_block_in_pages(range);

	if (!is_block || range.base % PAGE_SIZE)
		return earlymem_refuse(
			"earlymem_give_back", -EINVAL,
			"a range without a name must be whole pages from earlymem_take()");
	if (!in_memblock)
		return free_marked_pages(frames_touched(range));
	range.end = PAGE_ALIGN(range.end);
	if (earlymem_unreserve_unclaimed(range))
		return -ENOMEM;
	return (long)earlymem_count_free_in_memblock(frames_touched(range));
}
