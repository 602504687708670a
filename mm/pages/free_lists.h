/* The buddy allocator's free lists: choosing, removing and adding a block. Not installed. */
#ifndef MM_PAGES_FREE_LISTS_H
#define MM_PAGES_FREE_LISTS_H

#include <mm/pages/pages.h>

#define ORDER_FIELD (PAGE_FIELD_MASK << PAGE_ORDER_SHIFT)
#define ZONE_FIELD (PAGE_FIELD_MASK << PAGE_ZONE_SHIFT)

/*
 * The zone and the migrate type that, with an order, select a free list. A block lies inside one
 * pageblock, so its halves and the buddies that it joins have the same key.
 */
struct free_list_key {
	struct zone *zone;
	enum migrate_type type;
};

static inline void add_to_free_list(struct free_list_key key, struct page *block,
				    unsigned int order)
{
	struct free_area *const area = &key.zone->free_area[order];

	block->flags += PG_BUDDY + (order << PAGE_ORDER_SHIFT);
	list_add(&block->lru, &area->free_list[key.type]);
	area->nr_free++;
}

static inline void del_from_free_list(struct zone *zone, struct page *block, unsigned int order)
{
	__list_del_entry(&block->lru);
	zone->free_area[order].nr_free--;
	block->flags &= ~(PG_BUDDY | ORDER_FIELD);
}

static inline struct free_list_key free_list_key_of(struct page *page)
{
	return (struct free_list_key){ page_zone(page), get_pageblock_migratetype(page) };
}

/* Mark a block as allocated. It has been taken off its free list already. */
static inline struct page *prep_new_page(struct zone *zone, struct page *block, unsigned int order)
{
	zone->free_pages -= 1UL << order;
	INIT_LIST_HEAD(&block->lru);
	block->_count = 1;
	block->flags |= order << PAGE_ORDER_SHIFT;
	return block;
}

static inline struct page *first_block(const struct free_area *area, int type)
{
	const struct list_head *const list = &area->free_list[type];

	return list_empty(list) ? NULL : list_entry(list->next, struct page, lru);
}

/*
 * Choose a block when the wanted migrate type has none. The largest block of any type is best,
 * because then few pageblocks end up with mixed contents. If the block is a whole pageblock, it
 * changes to the wanted type.
 */
static inline struct page *steal_block(struct free_list_key key, unsigned int wanted_order)
{
	struct page *block = NULL;

	for (unsigned int order = MAX_ORDER; !block && order-- > wanted_order;)
		for (int type = 0; !block && type < MIGRATE_TYPES; type++)
			block = first_block(&key.zone->free_area[order], type);
	if (block && page_order(block) == pageblock_order)
		set_page_field(block, PAGE_MIGRATE_SHIFT, key.type);
	return block;
}

#endif
