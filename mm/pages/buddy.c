/* A free block is always on the list of its zone, its order and its pageblock's migrate type. */
#include <mm/log.h>
#include <mm/pages/internal.h>

static void put_on_list(struct page *block, unsigned int order)
{
	struct zone *zone = page_zone(block);

	block->flags |= PG_BUDDY;
	set_page_field(block, PAGE_ORDER_SHIFT, order);
	list_add(&block->lru, &zone->free_area[order].free_list[get_pageblock_migratetype(block)]);
	zone->free_area[order].nr_free++;
	zone->free_pages += 1UL << order;
}

static void take_off_list(struct page *block)
{
	struct zone *zone = page_zone(block);

	list_del_init(&block->lru);
	zone->free_area[page_order(block)].nr_free--;
	zone->free_pages -= 1UL << page_order(block);
	block->flags &= ~PG_BUDDY;
	set_page_field(block, PAGE_ORDER_SHIFT, 0);
}

static void free_block(struct page *block, unsigned int order)
{
	block->_count = 0;
	set_page_field(block, PAGE_ORDER_SHIFT, 0);
	INIT_LIST_HEAD(&block->lru);
	for (; order < MAX_ORDER - 1; order++) {
		struct page *pair = page_block_head(block, order + 1);
		struct page *buddy = pair == block ? block + (1UL << order) : pair;

		if (!PageBuddy(buddy) || page_order(buddy) != order ||
		    page_zonenum(buddy) != page_zonenum(block))
			break;
		take_off_list(buddy);
		block = pair;
	}
	put_on_list(block, order);
}

/* Halve a free block until only `wanted` is left, freeing the other halves. */
static struct page *carve(struct page *block, struct page *wanted, unsigned int wanted_order)
{
	unsigned int order = page_order(block);

	take_off_list(block);
	while (order-- > wanted_order) {
		struct page *upper = block + (1UL << order);

		put_on_list(wanted < upper ? upper : block, order);
		block = wanted < upper ? block : upper;
	}
	wanted->_count = 1;
	set_page_field(wanted, PAGE_ORDER_SHIFT, wanted_order);
	return wanted;
}

static struct page *first_block(struct zone *zone, int order, int type)
{
	struct list_head *list = &zone->free_area[order].free_list[type];

	return list_empty(list) ? NULL : list_entry(list->next, struct page, lru);
}

static struct page *find_block(struct zone *zone, int wanted_order, enum migrate_type type)
{
	struct page *block = NULL;

	for (int order = wanted_order; !block && order < MAX_ORDER; order++)
		block = first_block(zone, order, type);
	/* The largest foreign block, so that as few pageblocks as possible end up mixed. */
	for (int order = MAX_ORDER - 1; !block && order >= wanted_order; order--)
		for (int other = 0; !block && other < MIGRATE_TYPES; other++)
			block = first_block(zone, order, other);
	if (block && page_order(block) == pageblock_order)
		set_page_field(block, PAGE_MIGRATE_SHIFT, type);
	return block;
}

struct page *alloc_pages(gfp_t gfp, unsigned int order)
{
	const int highest = gfp & __GFP_DMA	? ZONE_DMA :
			    gfp & __GFP_HIGHMEM ? ZONE_HIGHMEM :
						  ZONE_NORMAL;
	const enum migrate_type type = gfp & __GFP_MOVABLE     ? MIGRATE_MOVABLE :
				       gfp & __GFP_RECLAIMABLE ? MIGRATE_RECLAIMABLE :
								 MIGRATE_UNMOVABLE;

	for (int zone_type = highest; order < MAX_ORDER && zone_type >= 0; zone_type--) {
		for (pg_data_t *node = node_data; node < node_data + MAX_NUMNODES; node++) {
			struct zone *zone = &node->node_zones[zone_type];
			struct page *block =
				zone->free_pages ? find_block(zone, (int)order, type) : NULL;

			if (block)
				return carve(block, block, order);
		}
	}
	return NULL;
}

/* The free block that holds `page`, or NULL. */
static struct page *free_block_of(struct page *page)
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
	return free_block_of(page) != NULL;
}

int take_free_page(struct page *page)
{
	struct page *block = free_block_of(page);

	if (!block)
		return -EBUSY;
	carve(block, page, 0);
	return 0;
}

static bool is_allocated_block(const char *call, struct page *page, unsigned int order)
{
	if (!page) {
		earlymem_log("%s: refused: no such page\n", call);
		return false;
	}
	if (!PageReserved(page) && page->_count && page_order(page) == order)
		return true;
	earlymem_log("%s: refused: pfn 0x%lx, order %u: %s\n", call, page_to_pfn(page), order,
		     PageReserved(page) ? "the page is Reserved" :
		     page_is_free(page) ? "double free" :
		     page->_count	? "the block was allocated with another order" :
					  "the page is inside a block");
	return false;
}

int __free_pages(struct page *page, unsigned int order)
{
	if (!is_allocated_block(__func__, page, order))
		return -EINVAL;
	free_block(page, order);
	return 0;
}

int split_page(struct page *page, unsigned int order)
{
	if (!is_allocated_block(__func__, page, order))
		return -EINVAL;
	set_page_field(page, PAGE_ORDER_SHIFT, 0);
	for (unsigned long i = 0; i < 1UL << order; i++)
		page[i]._count = 1;
	return 0;
}

static bool all_reserved(const struct page *pages, unsigned long count)
{
	unsigned long common = PG_RESERVED;

#pragma GCC unroll 8
	for (unsigned long i = 0; i < count; i++)
		common &= pages[i].flags;
	return common;
}

/* Free pages of one zone, in the largest blocks that their alignment allows. */
static void release(struct page *pages, unsigned long count)
{
	while (count) {
		const unsigned long flags = pages->flags & ~PG_RESERVED;
		unsigned int order = __builtin_ctzl(page_to_pfn(pages) | MAX_ORDER_NR_PAGES);

		while (1UL << order > count)
			order--;
		/* A block's pages differ only in the migrate type, which the first may have. */
		earlymem_fill_unused(pages, 1UL << order,
				     flags & ~(PAGE_FIELD_MASK << PAGE_MIGRATE_SHIFT));
		pages->flags = flags;
		free_block(pages, order);
		pages += 1UL << order;
		count -= 1UL << order;
	}
}

int free_reserved_pages(unsigned long start_pfn, unsigned long end_pfn)
{
	/* Every page starts Reserved, so only one that may have been given needs a look. */
	const bool untouched = !hull_meets(&earlymem_given_to_buddy, start_pfn, end_pfn);
	unsigned long count;

	for (unsigned long pfn = start_pfn; pfn < end_pfn; pfn += count) {
		count = MIN(zone_pages_from(pfn), end_pfn - pfn);
		if (!count || !(untouched || all_reserved(pfn_to_page(pfn), count))) {
			earlymem_log("%s: refused: pfn [0x%lx, 0x%lx): a page is %s\n", __func__,
				     start_pfn, end_pfn, count ? "not Reserved" : "in no zone");
			return -EINVAL;
		}
	}
	for (unsigned long pfn = start_pfn; pfn < end_pfn; pfn += count) {
		count = MIN(zone_pages_from(pfn), end_pfn - pfn);
		release(pfn_to_page(pfn), count);
		hull_widen(&earlymem_given_to_buddy, pfn, pfn + count);
	}
	return 0;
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
