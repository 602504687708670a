/* The buddy allocator: splitting, joining, falling back, and bad frees. */
#include <mm/bootmem.h>
#include <mm/page_alloc.h>
#include <tests/unit/unit.h>

#define PFN 0x60000UL

/* Zones of these sizes, all free. Their tables are in a bootmem node elsewhere. */
static void set_up_zones(unsigned long start, unsigned long dma, unsigned long normal,
			 unsigned long high)
{
	add_free_node(1, 0x70000, 256);
	assert_int_equal(
		free_area_init_node(0, (unsigned long[]){ dma, normal, high }, start, NULL), 0);
	assert_int_equal(free_reserved_pages(start, start + dma + normal + high), 0);
}

TEST(allocating_splits_a_block_and_freeing_merges_it)
{
	const struct zone *zone = &NODE_DATA(0)->node_zones[ZONE_NORMAL];
	struct page *page;

	set_up_zones(PFN, 0, 1024, 0);
	page = alloc_pages(__GFP_MOVABLE, 2);
	assert_int_equal(page_to_pfn(page), PFN);
	for (int order = 0; order < MAX_ORDER; order++)
		assert_int_equal(zone->free_area[order].nr_free, order >= 2 && order < 10);
	assert_int_equal(split_page(page, 2), 0);
	for (int i = 0; i < 4; i++)
		assert_int_equal(__free_pages(page + i, 0), 0);
	assert_int_equal(zone->free_area[10].nr_free, 1);
	assert_null(alloc_pages(GFP_KERNEL, MAX_ORDER));
}

TEST(zones_and_migrate_types_fall_back)
{
	struct page *page;

	set_up_zones(PFN, 1024, 2048, 1024);
	page = alloc_pages(GFP_KERNEL, 0);
	assert_int_equal(page_zonenum(page), ZONE_NORMAL);
	assert_int_equal(get_pageblock_migratetype(page), MIGRATE_UNMOVABLE);
	assert_int_equal(get_pageblock_migratetype(alloc_pages(__GFP_MOVABLE, 0)), MIGRATE_MOVABLE);
	assert_ptr_equal(alloc_pages(GFP_KERNEL, 0), page + 1);
	assert_int_equal(page_zonenum(alloc_pages(GFP_HIGHUSER, 10)), ZONE_HIGHMEM);
	assert_int_equal(page_zonenum(alloc_pages(GFP_HIGHUSER, 10)), ZONE_DMA);
	assert_null(alloc_pages(GFP_DMA, 0));
}

TEST(bad_frees_are_reported_and_change_nothing)
{
	struct page *page;

	set_up_zones(PFN + 1, 0, 63, 0);
	page = alloc_pages(GFP_KERNEL, 1);
	assert_int_equal(__free_pages(page, 0), -EINVAL);
	assert_logged("another order");
	assert_int_equal(__free_pages(page + 1, 0), -EINVAL);
	assert_logged("inside a block");
	assert_int_equal(__free_pages(pfn_to_page(PFN), 0), -EINVAL);
	assert_logged("Reserved");
	assert_int_equal(__free_pages(NULL, 0), -EINVAL);
	assert_int_equal(take_free_page(page), -EBUSY);
	assert_int_equal(free_reserved_pages(PFN + 1, PFN + 2), -EINVAL);
	assert_int_equal(nr_free_pages(), 61);
	assert_int_equal(__free_pages(page, 1), 0);
	assert_int_equal(__free_pages(page, 1), -EINVAL);
	assert_logged("double free");
	assert_int_equal(nr_free_pages(), 63);
}

#define FIRST 5
#define STOP 4000

static void count_block(unsigned char *uses, struct page *block, unsigned int order)
{
	const unsigned long pfn = page_to_pfn(block);

	assert_int_equal(pfn % (1UL << order), 0);
	assert_ptr_equal(page_zone(block), page_zone(block + (1UL << order) - 1));
	for (unsigned long i = 0; i < 1UL << order; i++)
		uses[pfn - PFN + i]++;
}

/* Returns the number of blocks. */
static unsigned long count_free_lists(unsigned char *uses)
{
	unsigned long blocks = 0;
	const struct zone *zone;

	for_each_populated_zone(zone) {
		for (int list = 0; list < MAX_ORDER * MIGRATE_TYPES; list++) {
			const int order = list / MIGRATE_TYPES;
			const struct list_head *head =
				&zone->free_area[order].free_list[list % MIGRATE_TYPES];

			for (struct list_head *link = head->next; link != head;
			     link = link->next, blocks++)
				count_block(uses, list_entry(link, struct page, lru), order);
		}
	}
	return blocks;
}

TEST(every_page_is_in_exactly_one_block)
{
	struct {
		struct page *page;
		unsigned int order;
	} live[64] = { 0 };
	unsigned char uses[STOP] = { 0 };
	unsigned long blocks_at_first;

	set_up_zones(PFN + FIRST, 700, 2295, STOP - FIRST - 2995);
	blocks_at_first = count_free_lists(uses);
	for (size_t round = 0; round < 3000 + ARRAY_SIZE(live); round++) {
		const bool draining = round >= 3000;
		const size_t slot = draining ? round - 3000 : random_below(ARRAY_SIZE(live));
		unsigned long held = 0;

		if (live[slot].page) {
			assert_int_equal(__free_pages(live[slot].page, live[slot].order), 0);
			live[slot].page = NULL;
		} else if (!draining) {
			live[slot].order = random_below(MAX_ORDER);
			live[slot].page = alloc_pages(random_below(16), live[slot].order);
		}
		memset(uses, 0, sizeof(uses));
		count_free_lists(uses);
		for (size_t i = 0; i < ARRAY_SIZE(live); i++) {
			if (live[i].page)
				count_block(uses, live[i].page, live[i].order);
			held += live[i].page ? 1UL << live[i].order : 0;
		}
		for (int i = 0; i < STOP; i++)
			assert_int_equal(uses[i], i >= FIRST);
		assert_int_equal(nr_free_pages() + held, STOP - FIRST);
	}
	assert_int_equal(count_free_lists(uses), blocks_at_first);
}

TEST(one_page_is_cut_out_of_a_free_block)
{
	const struct zone *zone = &NODE_DATA(0)->node_zones[ZONE_NORMAL];

	set_up_zones(PFN, 0, 1024, 0);
	assert_int_equal(take_free_page(pfn_to_page(PFN + 5)), 0);
	for (int order = 0; order < MAX_ORDER; order++)
		assert_int_equal(zone->free_area[order].nr_free, order < 10);
	for (int i = 0; i < 1024; i++)
		assert_int_equal(page_is_free(pfn_to_page(PFN + i)), i != 5);
	assert_int_equal(split_page(pfn_to_page(PFN + 5), 1), -EINVAL);
	assert_int_equal(__free_pages(pfn_to_page(PFN + 5), 0), 0);
	assert_int_equal(zone->free_area[10].nr_free, 1);
}

TEST(only_a_whole_pageblock_changes_its_type)
{
	struct page *page;

	set_up_zones(PFN, 0, 1024 + 512 + 1, 0);
	page = alloc_pages(__GFP_RECLAIMABLE, 10);
	assert_int_equal(get_pageblock_migratetype(page), MIGRATE_RECLAIMABLE);
	/* From the largest block of another type, though a single page is free. */
	page = alloc_pages(GFP_KERNEL, 0);
	assert_int_equal(page_to_pfn(page), PFN + 1024);
	assert_int_equal(get_pageblock_migratetype(page), MIGRATE_MOVABLE);
	assert_int_equal(page_to_pfn(alloc_pages(GFP_KERNEL, 8)), PFN + 1024 + 256);
	assert_int_equal(page_to_pfn(alloc_pages(__GFP_MOVABLE, 7)), PFN + 1024 + 128);
}

TEST(an_allocated_page_is_counted_once_and_on_no_list)
{
	struct page *block;

	set_up_zones(PFN, 0, 8, 0);
	assert_int_equal(NODE_DATA(0)->node_zones[ZONE_NORMAL].managed_pages, 8);
	block = alloc_pages(GFP_KERNEL, 2);
	assert_int_equal(split_page(block, 2), 0);
	for (int i = 0; i < 8; i++)
		assert_int_equal(page_count(block + i) == 1 && list_empty(&block[i].lru), i < 4);
	assert_false(page_is_free(NULL) || page_address(NULL));
	assert_int_equal(take_free_page(NULL), -EINVAL);
}

TEST(reserved_pages_are_given_all_or_not_at_all)
{
	add_free_node(1, 0x70000, 256);
	free_area_init_node(0, (unsigned long[]){ 8, 8, 0 }, PFN, NULL);
	assert_int_equal(free_reserved_pages(0, 0), 0);
	assert_int_equal(free_reserved_pages(PFN + 9, PFN + 10), 0);
	assert_int_equal(free_reserved_pages(PFN + 10, PFN + 17), -EINVAL);
	assert_logged("in no zone");
	assert_int_equal(free_reserved_pages(PFN, PFN + 10), -EINVAL);
	assert_logged("not Reserved");
	assert_int_equal(nr_free_pages(), 1);
	assert_int_equal(free_reserved_pages(PFN, PFN + 9), 0);
	assert_int_equal(free_reserved_pages(PFN + 10, PFN + 16), 0);
	assert_int_equal(nr_free_pages(), 16);
}

TEST(a_request_falls_back_to_the_largest_block_of_another_migrate_type)
{
	add_free_node(1, 0x70000, 256);
	free_area_init_node(0, (unsigned long[]){ 0, 1024, 0 }, 0x60000, NULL);
	free_reserved_pages(0x60001, 0x60002);
	free_reserved_pages(0x60100, 0x60200);
	assert_int_equal(page_to_pfn(alloc_pages(GFP_KERNEL, 0)), 0x60100);
}
