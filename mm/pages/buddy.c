/*
 * The buddy allocator, which has the pages from the end of the boot on.
 *
 * It deals in blocks of 2^order pages, aligned to their size. Each block is one half of a block of
 * the next order, and the other half is its buddy. Allocating halves a larger block until it has
 * the order asked for. Freeing joins a block with its buddy for as long as that one is free too.
 *
 *	order 3   [               0               ]
 *	order 2   [       0       ][      4       ]      to allocate one page: split 0 three times;
 *	order 1   [   0   ][  2   ]                      the blocks at 4, 2 and 1 are left free
 *	order 0   [ 0 ][ 1]
 *
 * Buddies differ in one bit of their frame number, so finding one is an exclusive or. A free block
 * is on the list for its zone, its order and its migrate type. That type says whether the contents
 * can be moved. Each pageblock of 1,024 pages has one migrate type. That keeps unmovable pages
 * together, so they do not break up every large block.
 */
#include <mm/arch/arm/arm.h>
#include <mm/log.h>
#include <mm/pages/free_lists.h>

/* Put a block on a free list. First join it with its buddy, for as long as that is free. */
replaceable void __free_one_page(struct page *block, unsigned int order)
{
	struct page *const pageblock = page_block_head(block, pageblock_order);
	const struct free_list_key key = free_list_key_of(block);
	/* A zone may end inside a pageblock, and then a buddy can lie in the next zone. */
	const unsigned long free_here = PG_BUDDY | (block->flags & ZONE_FIELD);
	unsigned long index = block - pageblock;

	block->_count = 0;
	block->flags &= ~ORDER_FIELD;
	key.zone->free_pages += 1UL << order;
	for (; order < MAX_ORDER - 1; order++) {
		struct page *const buddy = pageblock + (index ^ 1UL << order);

		if ((buddy->flags & (PG_BUDDY | ZONE_FIELD | ORDER_FIELD)) !=
		    free_here + (order << PAGE_ORDER_SHIFT))
			break;
		del_from_free_list(key.zone, buddy, order);
		index &= ~(1UL << order);
	}
	add_to_free_list(key, pageblock + index, order);
}

/* Halve a free block until its first part has order `low`. The upper halves stay free. */
static inline struct page *expand(struct free_list_key key, struct page *block, unsigned int order,
				  unsigned int low)
{
	del_from_free_list(key.zone, block, order);
	for (struct page *upper = block + (1UL << order); order > low;) {
		order--;
		upper -= 1UL << order;
		add_to_free_list(key, upper, order);
	}
	return prep_new_page(key.zone, block, low);
}

/*
 * Allocate from one zone. Take the smallest block of the wanted migrate type that is large enough.
 * If there is none, take a block of another type.
 */
replaceable struct page *rmqueue(struct free_list_key key, unsigned int wanted_order)
{
	const struct free_area *area = &key.zone->free_area[wanted_order];
	struct page *block;

	for (unsigned int order = wanted_order; order < MAX_ORDER; order++, area++) {
		block = first_block(area, key.type);
		if (block)
			return expand(key, block, order, wanted_order);
	}
	block = steal_block(key, wanted_order);
	return block ? expand(free_list_key_of(block), block, page_order(block), wanted_order) :
		       NULL;
}

/* The highest zone that a request may use. */
static enum zone_type gfp_zone(gfp_t gfp)
{
	if (unlikely(gfp & __GFP_DMA))
		return ZONE_DMA;
	return gfp & __GFP_HIGHMEM ? ZONE_HIGHMEM : ZONE_NORMAL;
}

static enum migrate_type gfp_migratetype(gfp_t gfp)
{
	if (gfp & __GFP_MOVABLE)
		return MIGRATE_MOVABLE;
	return gfp & __GFP_RECLAIMABLE ? MIGRATE_RECLAIMABLE : MIGRATE_UNMOVABLE;
}

struct page *alloc_pages(gfp_t gfp, unsigned int order)
{
	pg_data_t *node;

	if (order >= MAX_ORDER)
		return NULL;
	for (int zone_type = gfp_zone(gfp); zone_type >= 0; zone_type--) {
		for_each_node(node) {
			const struct free_list_key key = { &node->node_zones[zone_type],
							   gfp_migratetype(gfp) };
			struct page *const block =
				key.zone->free_pages ? rmqueue(key, order) : NULL;

			if (block)
				return block;
		}
	}
	return NULL;
}

struct page *earlymem_free_block_of(struct page *page)
{
	for (unsigned int order = 0; order < MAX_ORDER; order++) {
		struct page *block = page_block_head(page, order);

		if (PageBuddy(block) && page_order(block) >= order)
			return block;
	}
	return NULL;
}

bool page_is_free(struct page *page)
{
	return page && earlymem_free_block_of(page);
}

int take_free_page(struct page *page)
{
	struct page *block;
	unsigned int order;

	if (!page)
		return earlymem_refuse(__func__, -EINVAL, "no such page");
	block = earlymem_free_block_of(page);
	if (!block)
		return -EBUSY;

	/* Halve the block as expand() does, but each time leave the half without the page free. */
	order = page_order(block);
	del_from_free_list(page_zone(page), block, order);
	while (order--) {
		const unsigned long size = 1UL << order, index = page - block;

		add_to_free_list(free_list_key_of(page), block + (ROUND_DOWN(index, size) ^ size),
				 order);
	}
	prep_new_page(page_zone(page), page, 0);
	return 0;
}

static inline bool is_allocated_block(const struct page *page, unsigned int order)
{
	return page && !PageReserved(page) && page->_count && page_order(page) == order;
}

static int refuse_block(const char *call, struct page *page, unsigned int order)
{
	const char *cause = "the page is inside a block";

	if (!page)
		return earlymem_refuse(call, -EINVAL, "no such page");
	if (PageReserved(page))
		cause = "the page is Reserved";
	else if (page_is_free(page))
		cause = "double free";
	else if (page->_count)
		cause = "the block was allocated with another order";
	earlymem_log("%s: refused: pfn 0x%lx, order %u: %s\n", call, page_to_pfn(page), order,
		     cause);
	return -EINVAL;
}

int __free_pages(struct page *page, unsigned int order)
{
	if (!is_allocated_block(page, order))
		return refuse_block(__func__, page, order);
	__free_one_page(page, order);
	return 0;
}

int split_page(struct page *page, unsigned int order)
{
	if (!is_allocated_block(page, order))
		return refuse_block(__func__, page, order);
	set_page_field(page, PAGE_ORDER_SHIFT, 0);
	for (unsigned long i = 1; i < 1UL << order; i++) {
		page[i]._count = 1;
		INIT_LIST_HEAD(&page[i].lru);
	}
	return 0;
}

void earlymem_release_pages(struct pfn_range frames)
{
	/* Free the pages in the largest blocks that their alignment and their zone allow. */
	for (unsigned long pfn = frames.start; pfn < frames.end;) {
		const unsigned long count = MIN(zone_pages_from(pfn), frames.end - pfn);
		struct page *const block = pfn_to_page(pfn);
		const unsigned long flags = block->flags & ~PG_RESERVED;
		unsigned int order = __builtin_ctzl(pfn | MAX_ORDER_NR_PAGES);

		while (1UL << order > count)
			order--;
		/*
		 * All pages of a block have the same flags, except that the first page of a
		 * pageblock also holds the migrate type.
		 */
		earlymem_fill_unused(block, 1UL << order,
				     flags & ~(PAGE_FIELD_MASK << PAGE_MIGRATE_SHIFT));
		block->flags = flags;
		__free_one_page(block, order);
		page_zone(block)->managed_pages += 1UL << order;
		pfn += 1UL << order;
	}
}

unsigned long nr_free_pages(void)
{
	const struct zone *zone;
	unsigned long pages = 0;

	for_each_populated_zone(zone)
		pages += zone->free_pages;
	return pages;
}

void show_free_areas(void)
{
	const struct zone *zone;

	earlymem_log("Free blocks, order");
	for (int order = 0; order < MAX_ORDER; order++)
		earlymem_log(" %4d", order);
	earlymem_log("    pages\n");
	for_each_populated_zone(zone) {
		earlymem_log("  %-16s", zone->name);
		for (int order = 0; order < MAX_ORDER; order++)
			earlymem_log(" %4lu", zone->free_area[order].nr_free);
		earlymem_log(" %8lu\n", zone->free_pages);
	}
}
