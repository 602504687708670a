/* Calls to one allocator while another is in charge, and calls that meet a claim or a table. */
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/pages_init.h>
#include <tests/unit/unit.h>

#define RAM_SIZE (64 * MIB)
#define RAM_END (RAM + RAM_SIZE)

static struct safe_text cause;

static bool is_free(phys_addr_t address)
{
	return page_is_free(pfn_to_page(PFN_DOWN(address)));
}

/* With one-byte ranges at the start of RAM. Result: the address of the grown array. */
static phys_addr_t grow_reserved(void)
{
	phys_addr_t array = 0;

	memblock_allow_resize();
	for (int i = 0; i <= INIT_MEMBLOCK_REGIONS; i++)
		assert_int_equal(memblock_reserve(RAM + 2 * i, 1), 0);
	assert_true(get_allocated_memblock_reserved_regions_info(&array));
	return array;
}

static void give_all_ram_to_bootmem(void)
{
	add_free_node(0, PFN_DOWN(RAM), PFN_DOWN(RAM_SIZE));
}

TEST(freeing_a_block_spares_a_claim_in_it)
{
	memblock_add(RAM, RAM_SIZE);
	assert_int_equal(memblock_phys_alloc(MIB, MIB), RAM_END - MIB);
	memblock_claim(RAM_END - MIB / 2, MIB / 2, "firmware", CLAIM_RESERVED);
	assert_int_equal(memblock_phys_free(RAM_END - MIB, MIB), 0);
	assert_list(reserved, RAM_END - MIB / 2, MIB / 2);
	assert_int_equal(memblock_phys_alloc(PAGE_SIZE, PAGE_SIZE), RAM_END - MIB / 2 - PAGE_SIZE);
}

TEST(a_reservation_between_the_halves_is_refused)
{
	memblock_add(RAM, RAM_SIZE);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	assert_int_equal(memblock_reserve(0x60800000, MIB), -EPERM);
	assert_logged("refused: memblock has handed its memory over");
	assert_int_equal(memblock_mark_nomap(0x60800000, MIB), -EPERM);
	assert_int_equal(memblock_remove(0x60800000, MIB), -EPERM);
	assert_int_equal(memblock_add(RAM_END, MIB), -EPERM);
	assert_int_equal(reserve_bootmem(0x60900000, MIB, BOOTMEM_DEFAULT), 0);
	earlymem_pages_release();
	assert_true(is_free(0x60800000));
	assert_false(is_free(0x60900000));
}

TEST(unclaiming_between_the_halves_is_refused)
{
	memblock_add(RAM, RAM_SIZE);
	memblock_set_current_limit(RAM + 32 * MIB);
	memblock_claim(RAM + 16 * MIB, MIB, "low", CLAIM_RESERVED);
	memblock_claim(RAM + 48 * MIB, MIB, "high", CLAIM_RESERVED);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	assert_int_equal(memblock_unclaim(RAM + 16 * MIB, MIB), -EPERM);
	assert_int_equal(memblock_unclaim(RAM + 48 * MIB, MIB), -EPERM);
	assert_int_equal(memblock_phys_free(RAM + 48 * MIB, MIB), -EPERM);
	earlymem_pages_release();
	assert_false(is_free(RAM + 16 * MIB) || is_free(RAM + 48 * MIB));
	assert_non_null(claims_find(RAM + 48 * MIB, 1, CLAIM_ANY, NULL));
}

TEST(memblock_refuses_once_bootmem_has_pages)
{
	memblock_add(RAM, RAM_SIZE);
	give_all_ram_to_bootmem();
	assert_int_equal(memblock_phys_alloc(PAGE_SIZE, PAGE_SIZE), 0);
	assert_logged("handed its memory over");
	assert_int_equal(address_of(alloc_bootmem(8)), RAM);
}

TEST(the_top_of_a_whole_address_space_is_handed_out_once)
{
	phys_addr_t block;

	assert_true(init_bootmem_node(NODE_DATA(0), 0x10000, 0, 0x100000));
	assert_int_equal(free_bootmem(0xffff0000, 64 * KIB), 0);
	assert_int_equal(bootmem_phys_alloc(NULL, 64 * KIB, PAGE_SIZE, 0, 0, &block), 0);
	assert_int_equal(block, 0xffff0000);
	assert_int_equal(bootmem_phys_alloc(NULL, 64 * KIB, PAGE_SIZE, 0, 0, &block), -ENOMEM);
}

TEST(a_live_list_outlasts_a_limit)
{
	phys_addr_t array;

	memblock_add(RAM, RAM_SIZE);
	grow_reserved();
	memblock_enforce_memory_limit(32 * MIB);
	assert_int_equal(get_allocated_memblock_reserved_regions_info(&array) + array,
			 RAM + 32 * MIB);
	assert_int_equal(address_of(memblock_alloc(PAGE_SIZE, PAGE_SIZE)), array - PAGE_SIZE);
	assert_int_equal(memblock_phys_free(array - MIB, 2 * MIB), 0);
	assert_true(memblock_is_reserved(array));
}

TEST(a_grown_array_ends_up_free_or_owned)
{
	for (int shrinks = 0; shrinks < 2; shrinks++) {
		phys_addr_t array;

		reset_everything();
		memblock_add(RAM, RAM_SIZE);
		array = grow_reserved();
		if (shrinks)
			memblock_reserve(RAM, PAGE_SIZE);
		assert_int_equal(earlymem_pages_init(), 0);
		assert_int_equal(is_free(array), shrinks);
		assert_int_equal(claims_find(array, 1, CLAIM_METADATA, NULL) != NULL, !shrinks);
		assert_int_equal(get_allocated_memblock_reserved_regions_info(NULL) != 0, !shrinks);
		assert_true(memblock_is_reserved(RAM));
	}
}

TEST(room_that_cannot_be_counted_is_refused)
{
	const unsigned long counts[] = { 1UL << 28, ~0UL, ~0UL / 16 * 9, ~0UL / 2, ~0UL / 24 };

	memblock_add(RAM, RAM_SIZE);
	memblock_allow_resize();
	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		assert_int_equal(memblock_make_room(&memblock.reserved, counts[i]), -ENOMEM);
	assert_int_equal(memblock.reserved.max, INIT_MEMBLOCK_REGIONS);
	assert_null(earlymem_alloc_table(PHYS_ADDR_MAX - 1, PAGE_SIZE, "table", &cause));
	assert_list(reserved, 0, 0);
}

TEST(the_node_calls_see_every_bank)
{
	static bootmem_data_t bank;

	add_free_node(0, 0x60000, 16);
	assert_true(init_bootmem_node(NODE_DATA(1), 0x20000, 0x61000, 0x61010));
	assert_true(init_bootmem_bank(&bank, 1, 0x20001, 0x62000, 0x62010));
	assert_int_equal(free_bootmem_node(NODE_DATA(1), 0x62000000, 64 * KIB), 0);
	assert_int_equal(reserve_bootmem_node(NODE_DATA(1), 0x62000000, 1, BOOTMEM_EXCLUSIVE), 0);
	assert_int_equal(reserve_bootmem_node(NODE_DATA(0), 0x62000000, 1, 0), -EINVAL);
	assert_int_equal(address_of(alloc_bootmem_node(NODE_DATA(1), 8)), 0x62001000);
}

TEST(null_is_refused)
{
	assert_int_equal(take_free_page(NULL), -EINVAL);
	assert_false(page_is_free(NULL));
	assert_int_equal(claims_add(NULL), -EINVAL);
	assert_int_equal(claims_record(NULL), -EINVAL);
	assert_int_equal(claims_use_array(NULL, 1), -EINVAL);
	assert_int_equal(memblock_claim(RAM, 1, NULL, CLAIM_RESERVED), -EINVAL);
	assert_int_equal(memblock_add_range(NULL, RAM, 1, 0, MEMBLOCK_NONE), -EINVAL);
	assert_int_equal(memblock_set_node(RAM, 1, NULL, 0), -EINVAL);
	assert_int_equal(memblock_make_room(NULL, 1), -EINVAL);
	assert_int_equal(memblock_use_array(&memblock.memory, NULL, 1), -EINVAL);
	assert_int_equal(free_bootmem_node(NULL, RAM, PAGE_SIZE), -EINVAL);
	assert_int_equal(reserve_bootmem_node(NULL, RAM, PAGE_SIZE, 0), -EINVAL);
	assert_int_equal(bootmem_phys_alloc(NULL, 1, 1, 0, 0, NULL), -EINVAL);
	assert_int_equal(free_area_init_node(0, NULL, 0, NULL), -EINVAL);
	assert_int_equal(earlymem_pages_prepare(NULL), -EINVAL);
}

TEST(freeing_exactly_a_claim_ends_that_one)
{
	memblock_claim(RAM, MIB, "older", CLAIM_RESERVED);
	memblock_claim(RAM, MIB, "newer", CLAIM_RESERVED);
	assert_int_equal(memblock_phys_free(RAM, MIB), 0);
	assert_list(reserved, RAM, MIB);
	assert_string_equal(claims_ledger.entries->owner.name, "older");
	assert_int_equal(memblock_phys_free(RAM, MIB), 0);
	assert_list(reserved, 0, 0);
	assert_int_equal(claims_ledger.cnt, 0);
}

TEST(a_no_map_claim_outlasts_unclaiming_and_a_wider_clearing)
{
	memblock_add(RAM, 3 * MIB);
	memblock_claim(RAM + MIB, MIB, "tee", CLAIM_NOMAP);
	assert_int_equal(memblock_unclaim(RAM, 3 * MIB), 0);
	assert_int_equal(memblock_clear_nomap(RAM, 3 * MIB), 0);
	assert_list(memory, RAM, MIB, RAM + MIB, MIB, RAM + 2 * MIB, MIB);
	assert_int_equal(memblock_clear_nomap(RAM + MIB, MIB), 0);
	assert_list(memory, RAM, 3 * MIB);
	assert_int_equal(claims_ledger.cnt, 0);
}

TEST(a_grown_array_makes_way_for_a_reservation)
{
	phys_addr_t array;

	memblock_add(RAM, RAM_SIZE);
	grow_reserved();
	earlymem_record_arrays();
	assert_int_equal(memblock_reserve(RAM_END - MIB, MIB), 0);
	assert_int_equal(get_allocated_memblock_reserved_regions_info(&array) + array,
			 RAM_END - MIB);
	assert_int_equal(claims_ledger.entries->base, array);
	assert_int_equal(memblock_unclaim(array, 1), -EBUSY);
	assert_int_equal(memblock_reserve(RAM, RAM_SIZE), -ENOMEM);
	assert_logged("has no other place");
}

TEST(bootmem_by_hand_spares_claims_and_reservations)
{
	memblock_add(RAM, RAM_SIZE);
	memblock_claim(RAM + 1, 1, "firmware", CLAIM_RESERVED);
	memblock_reserve(RAM + PAGE_SIZE, 2 * PAGE_SIZE);
	give_all_ram_to_bootmem();
	assert_int_equal(bootmem_free_pages(NODE_DATA(0)->bdata), PFN_DOWN(RAM_SIZE) - 3);
	assert_int_equal(free_bootmem(RAM + PAGE_SIZE, 2 * PAGE_SIZE), 0);
	assert_int_equal(address_of(alloc_bootmem(8)), RAM + PAGE_SIZE);
}

TEST(no_list_grows_after_retiring)
{
	memblock_add(RAM, RAM_SIZE);
	memblock_allow_resize();
	memblock_retire();
	assert_int_equal(memblock_make_room(&memblock.reserved, 1000), -EPERM);
	assert_int_equal(memblock.reserved.max, INIT_MEMBLOCK_REGIONS);
}

TEST(a_limit_of_all_ram_drops_the_reservations_above_it)
{
	memblock_add(RAM, MIB);
	memblock_reserve(RAM, 2 * MIB);
	memblock_enforce_memory_limit(MIB + 1);
	assert_list(reserved, RAM, 2 * MIB);
	memblock_enforce_memory_limit(MIB);
	assert_list(reserved, RAM, MIB);
}

TEST(no_grown_array_can_be_claimed)
{
	struct memblock_type *const lists[] = { &memblock.memory, &memblock.physmem };

	memblock_add(RAM, RAM_SIZE);
	memblock_allow_resize();
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		assert_int_equal(memblock_make_room(lists[i], INIT_MEMBLOCK_REGIONS + 1), 0);
		assert_int_equal(memblock_claim(address_of(lists[i]->regions), 1, "a", CLAIM_NOMAP),
				 -EBUSY);
	}
}

TEST(the_largest_foreign_block_is_stolen)
{
	add_free_node(1, 0x70000, 256);
	free_area_init_node(0, (unsigned long[]){ 0, 1024, 0 }, 0x60000, NULL);
	free_reserved_pages(0x60001, 0x60002);
	free_reserved_pages(0x60100, 0x60200);
	assert_int_equal(page_to_pfn(alloc_pages(GFP_KERNEL, 0)), 0x60100);
}
