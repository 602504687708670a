/* The arrays of memblock's lists: growing, moving out of the way, and being given back. */
#include <mm/claims.h>
#include <mm/pages_init.h>
#include <tests/unit/unit.h>

#define RAM_SIZE (64 * MIB)
#define RAM_END (RAM + RAM_SIZE)

/* Result: the address of `reserved`'s new array, which is at the top of RAM. */
static phys_addr_t grow_reserved(void)
{
	phys_addr_t array = 0;

	memblock_allow_resize();
	assert_int_equal(memblock_make_room(&memblock.reserved, INIT_MEMBLOCK_REGIONS + 1), 0);
	get_allocated_memblock_reserved_regions_info(&array);
	return array;
}

/* Make `reserved` grow with one-byte ranges at the start of RAM. Result: its new array. */
static phys_addr_t overfill_reserved(void)
{
	phys_addr_t array = 0;

	memblock_allow_resize();
	for (int i = 0; i <= INIT_MEMBLOCK_REGIONS; i++)
		assert_int_equal(memblock_reserve(RAM + 2 * i, 1), 0);
	assert_true(get_allocated_memblock_reserved_regions_info(&array));
	return array;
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

TEST(a_grown_array_moves_below_a_memory_limit_and_stays_reserved)
{
	phys_addr_t array;

	memblock_add(RAM, RAM_SIZE);
	overfill_reserved();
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
		array = overfill_reserved();
		if (shrinks)
			memblock_reserve(RAM, PAGE_SIZE);
		assert_int_equal(earlymem_pages_init(), 0);
		assert_int_equal(is_free(array), shrinks);
		assert_int_equal(claims_find(array, 1, CLAIM_METADATA, NULL) != NULL, !shrinks);
		assert_int_equal(get_allocated_memblock_reserved_regions_info(NULL) != 0, !shrinks);
		assert_true(memblock_is_reserved(RAM));
	}
}

TEST(a_size_that_would_overflow_gets_no_array_and_no_table)
{
	struct safe_text cause;
	const unsigned long counts[] = { 1UL << 28, ~0UL, ~0UL / 16 * 9, ~0UL / 2, ~0UL / 24 };

	memblock_add(RAM, RAM_SIZE);
	memblock_allow_resize();
	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		assert_int_equal(memblock_make_room(&memblock.reserved, counts[i]), -ENOMEM);
	assert_int_equal(memblock.reserved.max, INIT_MEMBLOCK_REGIONS);
	assert_null(earlymem_alloc_table(PHYS_ADDR_MAX - 1, PAGE_SIZE, "table", &cause));
	assert_list(reserved, 0, 0);
}

TEST(a_grown_array_makes_way_for_a_reservation)
{
	phys_addr_t array;

	memblock_add(RAM, RAM_SIZE);
	overfill_reserved();
	earlymem_record_arrays();
	assert_int_equal(memblock_reserve(RAM_END - MIB, MIB), 0);
	assert_int_equal(get_allocated_memblock_reserved_regions_info(&array) + array,
			 RAM_END - MIB);
	assert_int_equal(claims_ledger.entries->base, array);
	assert_int_equal(memblock_unclaim(array, 1), -EBUSY);
	assert_int_equal(memblock_reserve(RAM, RAM_SIZE), -ENOMEM);
	assert_logged("has no other place");
}

TEST(a_grown_array_leaves_ram_that_is_taken_away)
{
	for (int way = 0; way < 6; way++) {
		const phys_addr_t end = RAM_END - MIB;
		phys_addr_t array;

		reset_everything();
		memblock_add(RAM, RAM_SIZE - PAGE_SIZE);
		assert_true(grow_reserved() > end);
		if (way == 0)
			assert_int_equal(memblock_remove(end, MIB), 0);
		else if (way == 1)
			assert_int_equal(memblock_mark_nomap(end, MIB), 0);
		else if (way == 2)
			memblock_cap_memory_range(RAM, RAM_SIZE - MIB);
		else if (way == 3)
			memblock_mem_limit_remove_map(RAM_SIZE - MIB);
		else if (way == 4)
			memblock_trim_memory(MIB);
		else
			memblock_set_current_limit(end);
		assert_int_equal(get_allocated_memblock_reserved_regions_info(&array) + array, end);
		assert_list(reserved, array, end - array);
		assert_int_equal(memblock.reserved.max, 2 * INIT_MEMBLOCK_REGIONS);
	}
}

TEST(ram_stays_if_its_array_has_no_other_place)
{
	memblock_add(RAM, MIB - PAGE_SIZE);
	grow_reserved();
	assert_int_equal(memblock_remove(RAM, MIB), -ENOMEM);
	assert_int_equal(memblock_mark_nomap(RAM, MIB), -ENOMEM);
	memblock_trim_memory(MIB);
	memblock_enforce_memory_limit(100);
	assert_logged("has no other place");
	assert_list(memory, RAM, MIB - PAGE_SIZE);
	assert_true(memblock_is_map_memory(RAM));
}

TEST(trimming_is_refused_if_an_array_could_only_move_into_other_trimmed_ram)
{
	memblock_add(RAM, 64 * KIB);
	grow_reserved();
	memblock_add(RAM + 2 * MIB, 64 * KIB);
	memblock_trim_memory(MIB);
	assert_logged("a table is in use");
	assert_list(memory, RAM, 64 * KIB, RAM + 2 * MIB, 64 * KIB);
}

static void fill_reserved_list(void)
{
	memblock_add(RAM, 128 * MIB);
	for (int i = 0; i < INIT_MEMBLOCK_REGIONS; i++)
		assert_int_equal(memblock_reserve(RAM + i * 0x2000, 0x1000), 0);
}

TEST(the_grown_array_avoids_the_range_being_reserved)
{
	phys_addr_t array, size;

	fill_reserved_list();
	memblock_allow_resize();
	assert_int_equal(memblock_reserve(0x67ff0000, 0x10000), 0);
	size = get_allocated_memblock_reserved_regions_info(&array);
	assert_int_equal(memblock.reserved.max, 256);
	assert_int_equal(array + size, 0x67ff0000);
	assert_int_equal(get_allocated_memblock_memory_regions_info(&array), 0);
	assert_true(memblock_is_reserved(array));
	assert_int_equal(memblock_reserved_size(), 128 * 0x1000 + 0x10000 + size);
	for (int i = 0; i < 128; i++)
		assert_int_equal(memblock.reserved.regions[i].base, RAM + i * 0x2000);

	memblock_phys_free(RAM, MIB);
	memblock_discard();
	assert_list(reserved, 0x67ff0000, 0x10000);
	assert_int_equal(memblock_phys_alloc(64, 64), 0);
	assert_logged("handed its memory over");
}

TEST(a_full_list_says_so_and_stays_whole)
{
	struct memblock_region before[INIT_MEMBLOCK_REGIONS];

	fill_reserved_list();
	for (int i = 0; i < INIT_MEMBLOCK_REGIONS; i++)
		before[i] = memblock.reserved.regions[i];
	assert_int_equal(memblock_reserve(0x67000000, 0x1000), -ENOMEM);
	assert_logged("the reserved list is full (128 entries): resizing is not allowed");
	assert_int_equal(memblock_phys_free(RAM + 1, 1), -ENOMEM);
	assert_null(memblock_alloc(64, 64));
	memblock_allow_resize();
	memblock_set_current_limit(RAM + 0x1800);
	assert_int_equal(memblock_reserve(0x67000000, 0x1000), -ENOMEM);
	assert_logged("no room to double it");
	assert_int_equal(memblock.reserved.cnt, INIT_MEMBLOCK_REGIONS);
	assert_memory_equal(memblock.reserved.regions, before, sizeof(before));

	/* What needs no new entry still works. */
	assert_int_equal(memblock_reserve(RAM, MIB), 0);
	assert_list(reserved, RAM, MIB);
}

TEST(two_full_lists_grow_into_different_places)
{
	phys_addr_t memory, reserved, sizes;

	fill_reserved_list();
	for (int i = 1; i < INIT_MEMBLOCK_REGIONS; i++)
		memblock_add(0x50000000 + 2 * i, 1);
	memblock_allow_resize();
	assert_int_equal(memblock_add(0x50000000, 1), 0);
	sizes = get_allocated_memblock_memory_regions_info(&memory) +
		get_allocated_memblock_reserved_regions_info(&reserved);
	assert_int_equal(MIN(memory, reserved), RAM + 128 * MIB - sizes);
	assert_int_equal(memblock_reserved_size(), 128 * 0x1000 + sizes);
	assert_int_equal(memblock.memory.cnt, 129);
}

TEST(an_array_that_is_given_back_is_found_again)
{
	const phys_addr_t top = RAM + 128 * MIB;
	const phys_addr_t size = PAGE_ALIGN(256 * sizeof(struct memblock_region));
	phys_addr_t next = top + MIB;

	/* The first array gets a hole above it, too small for the second. */
	fill_reserved_list();
	memblock_allow_resize();
	memblock_reserve(top - size, size);
	memblock_reserve(top - 2 * size - 1, 1);
	memblock_phys_free(top - size, size);
	for (; memblock.reserved.max == 256; next += 2)
		assert_int_equal(memblock_reserve(next, 1), 0);
	assert_int_equal(memblock_phys_alloc_range(2 * size, PAGE_SIZE, 0, top), top - 2 * size);
}
