/* Calls at the edge of what the allocators accept. One that is refused changes nothing. */
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/pages_init.h>
#include <tests/unit/unit.h>

static struct safe_text cause;

TEST(every_edit_is_refused_after_retiring)
{
	memblock_add(RAM + 1, MIB);
	memblock_reserve(RAM, PAGE_SIZE);
	memblock_retire();
	assert_int_equal(memblock_mark_hotplug(RAM, PAGE_SIZE), -EPERM);
	assert_int_equal(memblock_clear_hotplug(RAM, PAGE_SIZE), -EPERM);
	assert_int_equal(memblock_mark_mirror(RAM, PAGE_SIZE), -EPERM);
	assert_int_equal(memblock_clear_nomap(RAM, PAGE_SIZE), -EPERM);
	assert_int_equal(memblock_set_node(RAM, PAGE_SIZE, &memblock.memory, 1), -EPERM);
	assert_int_equal(memblock_make_room(&memblock.memory, 1), 0); /* it has that room */
	assert_null(memblock_alloc(1, 1));
	memblock_trim_memory(PAGE_SIZE);
	memblock_enforce_memory_limit(PAGE_SIZE);
	memblock_free(earlymem_phys_to_virt(RAM), PAGE_SIZE);
	assert_list(memory, RAM + 1, MIB);
	assert_list(reserved, RAM, PAGE_SIZE);
	assert_false(memblock.has_mirror);
}

TEST(a_cap_or_a_limit_of_nothing_keeps_everything)
{
	memblock_reserve(RAM, 1);
	memblock_cap_memory_range(0, MIB); /* there is no RAM to cap yet */
	memblock_add(RAM, MIB);
	memblock_cap_memory_range(0, 0);
	memblock_enforce_memory_limit(0);
	assert_list(memory, RAM, MIB);
	assert_list(reserved, RAM, 1);
}

TEST(a_list_fits_an_array_of_its_own_length)
{
	static struct memblock_region two[2];

	memblock_reserve(RAM, 1);
	memblock_reserve(RAM + 2, 1);
	assert_int_equal(memblock_use_array(NULL, two, 2), -EINVAL);
	assert_int_equal(memblock_use_array(&memblock.reserved, two, 1), -ENOMEM);
	assert_int_equal(memblock_use_array(&memblock.reserved, two, 2), 0);
	assert_list(reserved, RAM, 1, RAM + 2, 1);
}

TEST(a_full_list_loses_no_claim_to_a_free)
{
	static struct memblock_region memory[3], reserved[1];

	memblock_add(RAM, 3 * MIB);
	memblock_reserve(RAM, 3 * MIB);
	memblock_claim(RAM + MIB, PAGE_SIZE, "a", CLAIM_RESERVED);
	memblock_mark_nomap(RAM + MIB, MIB);
	memblock_claim(RAM + MIB + PAGE_SIZE, PAGE_SIZE, "b", CLAIM_NOMAP);
	memblock_use_array(&memblock.memory, memory, ARRAY_SIZE(memory));
	memblock_use_array(&memblock.reserved, reserved, ARRAY_SIZE(reserved));

	assert_int_equal(memblock_phys_free(RAM, 2 * MIB), -ENOMEM);
	assert_int_equal(memblock_phys_free(RAM + MIB, PAGE_SIZE), -ENOMEM);
	assert_int_equal(memblock_unclaim(RAM + MIB, PAGE_SIZE), -ENOMEM);
	assert_int_equal(memblock_clear_nomap(RAM + MIB, MIB), -ENOMEM);
	assert_int_equal(memblock_clear_nomap(RAM + MIB + PAGE_SIZE, PAGE_SIZE), -ENOMEM);
	assert_int_equal(memblock_claim(0, 1, "c", CLAIM_RESERVED), -ENOMEM);
	assert_list(memory, RAM, MIB, RAM + MIB, MIB, RAM + 2 * MIB, MIB);
	assert_list(reserved, RAM, 3 * MIB);
	assert_int_equal(claims_ledger.cnt, 2);
}

TEST(a_full_ledger_records_and_splits_nothing)
{
	static struct claim one[1];
	const struct claim claim = {
		.base = RAM, .size = 3, .owner.name = "a", .kind = CLAIM_LOADED
	};

	claims_use_array(one, 1);
	assert_int_equal(claims_record(&(struct claim){ .size = 1 }), -EINVAL);
	assert_int_equal(claims_record(&claim), 0);
	assert_int_equal(claims_record(&claim), -ENOMEM);
	assert_int_equal(claims_forget(RAM + 1, 1, CLAIM_ANY), -ENOMEM);
	assert_int_equal(one->size, 3);
	assert_int_equal(memblock_claim_exclusive(RAM, 0, "b", CLAIM_RESERVED), 0);
}

TEST(the_librarys_tables_cannot_be_given_back)
{
	const struct claim *claim;
	struct claim tables[4];
	size_t count = 0;

	memblock_add(RAM, 8 * MIB);
	memblock_add(RAM + 1024 * MIB, 8 * MIB);
	assert_int_equal(earlymem_pages_init(), 0);
	/* The table of banks, a mem_map for each bank, and a wait table. */
	for_each_claim(claim)
		if (count < ARRAY_SIZE(tables))
			tables[count++] = *claim;
	assert_int_equal(claims_ledger.cnt, 4);
	for (size_t i = 0; i < count; i++) {
		free_reserved_pages(PFN_DOWN(tables[i].base), PFN_DOWN(claim_end(&tables[i])));
		assert_false(page_is_free(pfn_to_page(PFN_DOWN(tables[i].base))));
	}
	assert_int_equal(claims_ledger.cnt, 4);
	assert_int_equal(free_reserved_pages(PFN_DOWN(RAM) + 1, PFN_DOWN(RAM) + 1), 0);
}

TEST(a_list_of_128_goes_back_to_its_static_array)
{
	for (unsigned long count = 128; count <= 129; count++) {
		reset_everything();
		memblock_add(RAM, 8 * MIB);
		memblock_allow_resize();
		memblock_make_room(&memblock.physmem, 200);
		earlymem_record_arrays();
		for (unsigned long i = 0; i < count; i++)
			memblock_physmem_add(2 * i, 1);
		memblock_discard();
		assert_int_equal(memblock.physmem.max == INIT_MEMBLOCK_REGIONS, count == 128);
		assert_int_equal(memblock.physmem.cnt, count);
		assert_int_equal(claims_ledger.cnt, 0);
		assert_list(reserved, 0, 0);
	}
}

TEST(no_array_grows_unless_reserved_can_record_it)
{
	static struct memblock_region one[1];

	memblock_add(RAM, 3 * PAGE_SIZE);
	memblock_reserve(RAM, 1);
	memblock_use_array(&memblock.reserved, one, 1);
	memblock_allow_resize();
	memblock_set_current_limit(RAM + PAGE_SIZE + PAGE_ALIGN(256 * sizeof(*one)));
	assert_int_equal(memblock_make_room(&memblock.physmem, 129), -ENOMEM);
	assert_int_equal(memblock.physmem.max, INIT_MEMBLOCK_REGIONS);
	assert_list(reserved, RAM, 1);
}

TEST(an_empty_range_is_nothing_to_bootmem)
{
	add_free_node(0, PFN_DOWN(RAM), 16);
	assert_int_equal(reserve_bootmem(RAM + 1, 0, BOOTMEM_EXCLUSIVE), 0);
	assert_int_equal(free_bootmem(RAM, 0), 0);
	assert_int_equal(free_bootmem(RAM + 1, 2 * PAGE_SIZE - 2), 0);
	assert_int_equal(bootmem_free_pages(NODE_DATA(0)->bdata), 16);
	assert_null(alloc_bootmem_nopanic(0));
	assert_logged("aligned to 0x40: the size is 0");
}

TEST(a_node_is_set_up_once_and_beside_the_others)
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

TEST(pages_are_not_prepared_over_a_hosts_own_bitmap)
{
	memblock_add(RAM, 8 * MIB);
	init_bootmem_node(NODE_DATA(0), 0x10000, 0x70000, 0x70010);
	assert_int_equal(earlymem_pages_prepare(&cause), -EPERM);
}

TEST(a_table_passes_over_the_null_pointer)
{
	test_null_base = RAM;
	memblock_add(RAM, MIB);
	memblock_set_bottom_up(true);
	assert_int_equal(address_of(earlymem_alloc_table(1, PAGE_SIZE, "a", &cause)),
			 RAM + PAGE_SIZE);
	assert_list(reserved, RAM + PAGE_SIZE, PAGE_SIZE);
}

TEST(the_released_steps_walk_both_ways)
{
	phys_addr_t start, end, cursor;

	memblock_add(RAM, 3 * MIB);
	memblock_reserve(RAM + MIB, MIB);
	cursor = memblock_prev_range(0, &memblock.memory, &memblock.reserved, NUMA_NO_NODE,
				     MEMBLOCK_NONE, &start, &end, NULL);
	assert_true(start == RAM + 2 * MIB && end == RAM + 3 * MIB);
	memblock_prev_range(cursor, &memblock.memory, &memblock.reserved, NUMA_NO_NODE,
			    MEMBLOCK_NONE, &start, &end, NULL);
	assert_true(start == RAM && end == RAM + MIB);
}

/* In the forms of Linux's memblock=debug and of its debugfs files. */
TEST(lists_print_their_nodes_and_flags)
{
	memblock_add_node(RAM, MIB, 2, MEMBLOCK_HOTPLUG | MEMBLOCK_MIRROR);
	memblock_show(&memblock.memory);
	assert_logged("   0: 0x60000000..0x600fffff    2 HOTPLUG MIRROR\n");
	memblock_dump_all();
	assert_non_null(strstr(test_log, "0x00100000 bytes on node 2 flags: 0x3\n"));
	assert_logged("0x00000000 bytes flags: 0x0\n");
	memblock_set_debug(true);
	memblock_reserve(RAM, 0);
	assert_logged("memblock_reserve: [nothing]");
	memblock_unclaim(RAM, 16);
	assert_logged("memblock_phys_free: [0x60000000-0x6000000f]");
	memblock_set_debug(false);
	memblock_reserve(RAM, 1);
	assert_string_equal(test_log, "");
}

TEST(debug_gives_the_range_of_each_edit)
{
	memblock_add(RAM, MIB);
	memblock_set_debug(true);
	memblock_remove(RAM + 16, 32);
	assert_logged("memblock_remove: [0x60000010-0x6000002f]");
	memblock_add_node(RAM + 16, 8, 1, MEMBLOCK_NONE);
	assert_logged("memblock_add_node: [0x60000010-0x60000017]");
	memblock_physmem_add(RAM, 1);
	assert_logged("memblock_physmem_add: [0x60000000-0x60000000]");
}
