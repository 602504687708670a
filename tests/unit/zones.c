/* Setting up a node: its zones' figures, and mem_map. */
#include <mm/bootmem.h>
#include <tests/unit/unit.h>

static unsigned long memmap_pages(unsigned long pages)
{
	return (pages * sizeof(struct page) + 4095) / 4096;
}

TEST(pages_in_a_hole_have_the_upper_zone)
{
	const unsigned long sizes[] = { 0x2000, 0x2000, 0 }, holes[] = { 0, 256, 0 };
	const struct zone *upper = &NODE_DATA(0)->node_zones[ZONE_NORMAL];

	add_free_node(0, 0x60000, 0x4000);
	reserve_bootmem(0x63000000, MIB, BOOTMEM_DEFAULT);
	assert_int_equal(free_area_init_node(0, sizes, 0x60000, holes), 0);
	assert_logged("zone Normal: pfn [0x62000, 0x64000) spanned 8192, holes 256, ");
	free_all_bootmem();
	for (unsigned long pfn = 0x63000; pfn < 0x63100; pfn++) {
		assert_true(PageReserved(pfn_to_page(pfn)));
		assert_ptr_equal(page_zone(pfn_to_page(pfn)), upper);
	}
	assert_false(PageReserved(pfn_to_page(0x63100)));
}

TEST(figures_follow_the_formulas)
{
	const unsigned long sizes[] = { 100, 0x10100, 0x8000 }, holes[] = { 7, 0, 9 };
	const unsigned long queues[] = { 4, 512, 128 };
	unsigned long present[MAX_NR_ZONES], start, end;

	add_free_node(2, 0x60003, 0x10164);
	set_dma_reserve(5);
	memset(earlymem_phys_to_virt(0x60003000), 0x5a, 8 * MIB);
	assert_int_equal(free_area_init_node(2, sizes, 0x60003, holes), 0);
	/* Nothing is written beyond the tables. */
	assert_true(bootmem_next_free_run(NODE_DATA(2)->bdata, 0, &start, &end));
	assert_int_equal(*(uint32_t *)earlymem_phys_to_virt(PFN_PHYS(start)), 0x5a5a5a5a);
	for (int type = 0; type < MAX_NR_ZONES; type++) {
		const struct zone *zone = &NODE_DATA(2)->node_zones[type];

		present[type] =
			sizes[type] - holes[type] - memmap_pages(sizes[type]) - (type ? 0 : 5);
		assert_int_equal(zone->present_pages, present[type]);
		assert_int_equal(zone->wait_table_hash_nr_entries, queues[type]);
		assert_true(list_empty(&zone->wait_table[queues[type] - 1].task_list));
	}
	assert_int_equal(nr_kernel_pages, present[0] + present[1]);
	assert_int_equal(nr_all_pages, present[0] + present[1] + present[2]);

	assert_null(pfn_to_page(0x5ffff));
	assert_null(pfn_to_page(0x78400));
	for (unsigned long pfn = 0x60000; pfn < 0x78400; pfn++) {
		struct page *page = pfn_to_page(pfn);

		assert_int_equal(page_to_pfn(page), pfn);
		assert_true(PageReserved(page) && page_count(page) == 1 && list_empty(&page->lru));
		assert_int_equal(page_to_nid(page), 2);
		assert_int_equal(page_zonenum(page), (pfn >= 0x60067) + (pfn >= 0x70167));
		assert_int_equal(get_pageblock_migratetype(page), MIGRATE_MOVABLE);
	}
}

TEST(a_node_that_cannot_be_set_up_takes_nothing)
{
	const unsigned long sizes[] = { 0, 1024, 0 }, room = memmap_pages(1024);

	add_free_node(0, 0x60000, room);
	assert_int_equal(free_area_init_node(0, (unsigned long[]){ 0, 1025, 0 }, 0x60000, NULL),
			 -ENOMEM);
	assert_logged("no room for its mem_map");
	assert_int_equal(free_area_init_node(0, sizes, 0x60000, NULL), -ENOMEM);
	assert_logged("no room for its wait table");
	assert_int_equal(free_area_init_node(0, sizes, 0x60000, (unsigned long[]){ 1, 0, 0 }),
			 -EINVAL);
	assert_logged("more holes than pages");
	assert_int_equal(free_area_init_node(MAX_NUMNODES, sizes, 0x60000, NULL), -EINVAL);
	assert_int_equal(bootmem_free_pages(NODE_DATA(0)->bdata), room);
	assert_null(pfn_to_page(0x60000));
}

TEST(figures_at_their_edges)
{
	const struct zone *const zones = NODE_DATA(0)->node_zones;
	const unsigned long map = memmap_pages(1024);

	/* What is left of the first zone equals the reserve, and the second is all mem_map. */
	add_free_node(0, 0x60000, 0x1000);
	set_dma_reserve(10);
	assert_int_equal(free_area_init_node(0, (unsigned long[]){ 1024, 1024, 1024 }, 0x60000,
					     (unsigned long[]){ 1014 - map, 1024 - map, 1024 }),
			 0);
	assert_int_equal(zones[ZONE_DMA].present_pages, 10);
	assert_int_equal(zones[ZONE_NORMAL].present_pages, 0);
	assert_int_equal(zones[ZONE_HIGHMEM].present_pages, 0);
	assert_int_equal(NODE_DATA(0)->node_present_pages, 10 + 2 * map);
	assert_ptr_equal(mem_map, pfn_to_page(0x60000));

	zones_reset();
	assert_true(!mem_map && !nr_all_pages && !nr_kernel_pages && !pfn_to_page(0x60000));
}

TEST(neighbours_share_a_block_but_no_page)
{
	const unsigned long sizes[] = { 0, 100, 0 };
	const struct zone *zone;
	int count = 0;

	add_free_node(3, 0x70000, 256);
	for (int nid = 0; nid < 3; nid++)
		assert_int_equal(
			free_area_init_node(nid, sizes, 0x60064 + (nid + 1) % 3 * 100, NULL), 0);
	for (unsigned long pfn = 0x60064; pfn < 0x60064 + 300; pfn++) {
		assert_int_equal(page_to_nid(pfn_to_page(pfn)), ((pfn - 0x60064) / 100 + 2) % 3);
		assert_int_equal(zone_pages_from(pfn), 100 - (pfn - 0x60064) % 100);
	}
	assert_false(zone_pages_from(0x60063) || zone_pages_from(0x60064 + 300));
	assert_ptr_equal(mem_map, pfn_to_page(0x60064 + 100));
	for_each_populated_zone(zone)
		count++;
	assert_int_equal(count, 3);
}

TEST(a_later_zones_failure_gives_the_earlier_tables_back)
{
	const unsigned long room = memmap_pages(1024) + 1;

	add_free_node(0, 0x60000, room);
	assert_int_equal(free_area_init_node(0, (unsigned long[]){ 1, 1, 0 }, 0x60000, NULL),
			 -ENOMEM);
	assert_int_equal(bootmem_free_pages(NODE_DATA(0)->bdata), room);
	assert_int_equal(free_area_init_node(0, (unsigned long[]){ 0, 2, 0 }, 0x60000, NULL), 0);
	assert_int_equal(NODE_DATA(0)->node_present_pages, 2);
}

TEST(a_node_is_set_up_once_and_overlaps_no_other)
{
	static const struct {
		int nid;
		unsigned long start, pages;
		const char *cause;
	} rows[] = {
		{ 0, 0x70000, 16, "it is set up already" },
		{ 1, 0x603ff, 16, "it overlaps another node" },
		{ 1, 0x5fff1, 16, "it overlaps another node" },
		{ 1, 0x70000, 0, "it has no pages" },
		{ 1, ~0UL, 1, "it runs past the address space" },
		{ 1, 0x70000, ~0UL, "it runs past the address space" },
		{ 1, 0x60400, 16, NULL },
		{ 2, 0x5fff0, 16, NULL },
	};

	add_free_node(3, 0x10100, 256);
	assert_int_equal(free_area_init_node(0, (unsigned long[]){ 0, 1024, 0 }, 0x60000, NULL), 0);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		const unsigned long sizes[] = { 0, rows[i].pages, 0 };

		assert_int_equal(free_area_init_node(rows[i].nid, sizes, rows[i].start, NULL),
				 rows[i].cause ? -EINVAL : 0);
		assert_logged(rows[i].cause ? rows[i].cause : "zone Normal");
	}
}
