/* The allocators' own tables: their records, and who may free them. */
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/handover/handover.h>
#include <mm/pages_init.h>
#include <tests/unit/unit.h>

#define PFN PFN_DOWN(RAM)

static struct safe_text cause;

static void assert_array_on_record(phys_addr_t (*info)(phys_addr_t *))
{
	phys_addr_t base;
	const phys_addr_t size = info(&base);
	const struct claim *const claim = claims_find(base, size, CLAIM_METADATA, NULL);

	assert_non_null(claim);
	assert_true(claim->base == base && claim->size == size);
}

TEST(each_record_follows_its_own_array)
{
	memblock_add(RAM, 8 * MIB);
	memblock_allow_resize();
	memblock_make_room(&memblock.memory, 200);
	memblock_make_room(&memblock.reserved, 200);
	earlymem_record_arrays();
	earlymem_record_arrays();
	claims_sort();

	memblock_set_debug(true);
	memblock_make_room(&memblock.memory, 600);
	assert_logged("memblock_grow: [0x60");
	claims_sort();
	assert_int_equal(claims_ledger.cnt, 2);
	assert_true(claims_ledger.entries[0].base < claims_ledger.entries[1].base);
	assert_array_on_record(get_allocated_memblock_memory_regions_info);
	assert_array_on_record(get_allocated_memblock_reserved_regions_info);
}

TEST(a_table_keeps_the_limit_and_says_why_it_failed)
{
	static struct claim two[2];

	memblock_add(RAM, MIB);
	assert_non_null(earlymem_alloc_table(1, PAGE_SIZE, "a", &cause));
	assert_int_equal(memblock_get_current_limit(), MEMBLOCK_ALLOC_ANYWHERE);
	assert_null(earlymem_alloc_table(1, PAGE_SIZE, NULL, &cause));
	assert_logged("the owner or the place for a cause is NULL");
	claims_use_array(two, ARRAY_SIZE(two));
	assert_non_null(earlymem_alloc_table(1, PAGE_SIZE, "b", &cause));
	assert_true(claims_ledger.max > ARRAY_SIZE(two));
	assert_null(earlymem_alloc_table(1, 3, "b", &cause));
	assert_string_equal(cause.text, "the alignment of the b is not a power of two");
	memblock_retire();
	assert_null(earlymem_alloc_table(1, PAGE_SIZE, "b", &cause));
	assert_string_equal(cause.text, "memblock has handed its memory over");
}

/* A host that builds the zones by hand puts nothing in the ledger. */
TEST(a_table_in_use_is_not_freed_though_it_has_no_claim)
{
	const unsigned long tables = 1 + PFN_UP(1024 * sizeof(struct page)) + 1;

	init_bootmem_node(NODE_DATA(0), PFN, PFN, PFN + 1024);
	free_bootmem(RAM + PAGE_SIZE, 1023 * PAGE_SIZE);
	free_area_init_node(0, (unsigned long[]){ 0, 1024, 0 }, PFN, NULL);
	reserve_bootmem(PFN_PHYS(PFN + tables), PAGE_SIZE, BOOTMEM_EXCLUSIVE);

	assert_int_equal(free_reserved_pages(PFN, PFN + tables + 1), 0);
	assert_int_equal(nr_free_pages(), 1);
	assert_true(page_is_free(pfn_to_page(PFN + tables)));
	/* The rest of RAM, and the bitmap. */
	assert_int_equal(free_all_bootmem(), 1024 - tables - 1 + 1);
}

TEST(a_failed_lean_start_leaves_nothing_behind)
{
	pg_data_t *const before = earlymem_nodes[0];

	memblock_add(RAM, 64 * MIB);
	memblock_set_current_limit(RAM + 16 * PAGE_SIZE);
	assert_int_equal(earlymem_pages_prepare_lean(&cause), -ENOMEM);
	assert_ptr_equal(earlymem_nodes[0], before);
	assert_int_equal(memblock_reserved_size() + claims_ledger.cnt, 0);
}

TEST(page_0_is_kept_back_even_if_it_is_a_bank_of_its_own)
{
	memblock_add(0, PAGE_SIZE);
	memblock_add(MIB, MIB);
	assert_int_equal(earlymem_pages_init(), 0);
	assert_false(page_is_free(pfn_to_page(0)));
}

TEST(a_bank_that_starts_where_lowmem_ends_gets_no_bitmap)
{
	memblock_add(RAM, 4 * MIB);
	memblock_add(RAM + 512 * MIB, 4 * MIB);
	memblock_set_current_limit(RAM + 512 * MIB);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	assert_null(strstr(test_log, "refused"));
	earlymem_pages_release();
	assert_int_equal(NODE_DATA(0)->node_zones[ZONE_HIGHMEM].free_pages, 1024);
}

TEST(a_released_page_is_found_beyond_a_gap_between_sections)
{
	const unsigned long far = PFN_DOWN(RAM + 512 * MIB);

	memblock_add(RAM, 4 * MIB);
	memblock_add(PFN_PHYS(far), 4 * MIB);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	assert_int_equal(free_reserved_pages(far, far + 1), 0);
	assert_int_equal(earlymem_first_released((struct pfn_range){ PFN, far + 9 }), far);
	assert_int_equal(earlymem_first_released((struct pfn_range){ far - 1, far + 9 }), far);
	assert_int_equal(earlymem_first_released((struct pfn_range){ PFN, far - 1 }), far - 1);
}

TEST(memblock_is_in_charge_again_once_bootmem_and_the_zones_are_gone)
{
	for (int zones_first = 0; zones_first < 2; zones_first++) {
		reset_everything();
		memblock_add(RAM, 4 * MIB);
		assert_int_equal(earlymem_pages_prepare(&cause), 0);
		(zones_first ? zones_reset : bootmem_reset)();
		assert_int_equal(memblock_reserve(RAM, 1), -EPERM);
		bootmem_debug = true;
		(zones_first ? bootmem_reset : zones_reset)();
		assert_int_equal(memblock_reserve(RAM, 1), 0);
		assert_int_equal(bootmem_debug, !zones_first);
	}
	memblock_retire();
	memblock_reset();
	assert_int_equal(memblock_reserve(RAM, 1), 0);
}

/* Each step in turn is the one that finds lowmem, or the ledger, used up. */
TEST(every_step_of_preparing_can_fail_and_lose_nothing)
{
	static const char *const tables[] = { "claims ledger", "bank table", "bootmem bitmap",
					      "mem_map" };
	static struct claim ledger[5];
	bool seen[ARRAY_SIZE(tables)] = { false };

	for (unsigned long pages = 0;; pages++) {
		reset_everything();
		claims_use_array(ledger, ARRAY_SIZE(ledger));
		memblock_add(RAM, 4 * MIB);
		memblock_add(RAM + 512 * MIB, 4 * MIB);
		memblock_set_current_limit(RAM + 4 * MIB);
		memblock_claim(RAM, 4 * MIB - PFN_PHYS(pages), "a", CLAIM_RESERVED);
		if (!earlymem_pages_prepare(&cause))
			break;
		for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
			seen[i] |= strstr(cause.text, tables[i]) != NULL;
		/* A larger ledger stays, like a grown list. */
		assert_int_equal(claims_ledger.cnt, pages ? 2 : 1);
		assert_int_equal(memblock_reserved_size(),
				 4 * MIB - PFN_PHYS(pages) + (pages ? PAGE_SIZE : 0));
		assert_int_equal(memblock_reserve(RAM, 1), 0);
	}
	assert_null(memchr(seen, false, sizeof(seen)));
}

TEST(page_0_that_cannot_be_kept_back_is_an_error)
{
	static struct memblock_region one[1];

	memblock_add(0, 4 * MIB);
	memblock_reserve(MIB, 1);
	memblock_use_array(&memblock.reserved, one, 1);
	assert_int_equal(earlymem_pages_prepare(&cause), -ENOMEM);
	assert_string_equal(cause.text, "page 0 cannot be kept back");
	assert_list(reserved, MIB, 1);
}

/* Only 64 bits have room for that many gaps. With 32, the banks' one page each is too little. */
TEST(too_many_far_banks_are_refused)
{
	static struct memblock_region banks[4097];
	const bool is_wide = EARLYMEM_PHYS_BITS == 64;

	memblock_use_array(&memblock.memory, banks, ARRAY_SIZE(banks));
	for (phys_addr_t i = 1; i <= (is_wide ? ARRAY_SIZE(banks) : 63); i++)
		memblock_add(i * 64 * MIB, PAGE_SIZE);
	assert_int_equal(earlymem_pages_prepare_lean(&cause), -ENOMEM);
	assert_non_null(strstr(cause.text, is_wide ? "than the limit of 4096" : "too little RAM"));
}

TEST(an_array_whose_ram_is_gone_is_not_given_out)
{
	for (int is_removed = 0; is_removed < 2; is_removed++) {
		phys_addr_t array;

		reset_everything();
		memblock_add(RAM, 8 * MIB);
		memblock_allow_resize();
		memblock_reserve(RAM + 7 * MIB, MIB);
		memblock_make_room(&memblock.reserved, 200);
		get_allocated_memblock_reserved_regions_info(&array);
		(is_removed ? memblock_remove : memblock_mark_nomap)(array, PAGE_SIZE);
		assert_int_equal(earlymem_pages_init(), 0);
		assert_false(page_is_free(pfn_to_page(PFN_DOWN(array))));
	}
}

TEST(arrays_that_the_ledger_cannot_take_are_an_error)
{
	static struct claim one[1];

	memblock_add(RAM, MIB);
	memblock_allow_resize();
	claims_use_array(one, 1);
	memblock_make_room(&memblock.memory, 200);
	assert_int_equal(earlymem_record_arrays(), 0);
	memblock_make_room(&memblock.physmem, 200);
	assert_int_equal(earlymem_record_arrays(), -ENOMEM);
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

TEST(a_table_is_not_placed_where_its_pointer_is_null)
{
	test_null_base = RAM;
	memblock_add(RAM, MIB);
	memblock_set_bottom_up(true);
	assert_int_equal(address_of(earlymem_alloc_table(1, PAGE_SIZE, "a", &cause)),
			 RAM + PAGE_SIZE);
	assert_list(reserved, RAM + PAGE_SIZE, PAGE_SIZE);
}
