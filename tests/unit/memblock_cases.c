/* memblock: Linux's recorded boot, other allocators' faults, limits and bad input. */
#include <stdio.h>
#include <tests/support/boot_trace.h>
#include <tests/unit/unit.h>

TEST(linux_boot_replays)
{
	static char text[8192];
	struct traced_call calls[64];
	FILE *file = fopen("tests/cases/linux-boot.txt", "r");

	assert_non_null(file);
	assert_in_range(fread(text, 1, sizeof(text), file), 1, sizeof(text) - 1);
	fclose(file);
	assert_int_equal(read_boot_trace(text, calls), 49);
	for (int i = 0; i < 49; i++)
		assert_int_equal(replay_call(&calls[i]), calls[i].expected);
}

TEST(a_reservation_joins_those_it_covers_and_a_free_splits_it)
{
	memblock_reserve(0x61001000, 0x1000);
	memblock_reserve(0x61003000, 0x1000);
	memblock_reserve(0x61000000, 0x5000);
	assert_list(reserved, 0x61000000, 0x5000);
	memblock_free(earlymem_phys_to_virt(0x61002000), 0x1000);
	memblock_free(NULL, 0x1000);
	assert_list(reserved, 0x61000000, 0x2000, 0x61003000, 0x2000);
}

TEST(bad_sizes_and_alignments)
{
	assert_int_equal(memblock_add(RAM, 0), 0);
	assert_list(memory, 0, 0);
	memblock_add(PHYS_ADDR_MAX - 0xfff, 0x5000);
	memblock_add(RAM, MIB);
	assert_int_equal(memblock_remove(RAM + 1, 0), 0);
	assert_int_equal(memblock_reserve(PHYS_ADDR_MAX, 1), 0);
	assert_int_equal(memblock_phys_alloc(0, 64), 0);
	assert_int_equal(memblock_phys_alloc(PHYS_ADDR_MAX - 10, 64), 0);
	memblock_set_bottom_up(true);
	assert_int_equal(memblock_phys_alloc(PHYS_ADDR_MAX - 10, 64), 0);
	assert_int_equal(memblock_phys_alloc(1, PHYS_ADDR_MAX / 2 + 1), 0);
	assert_int_equal(memblock_phys_alloc(64, 48), 0);
	assert_logged("not a power of two");
	memblock_trim_memory(3);
	assert_logged("not a power of two");
	assert_list(memory, RAM, MIB, PHYS_ADDR_MAX - 0xfff, 0xfff);
	assert_list(reserved, 0, 0);
}

TEST(a_low_block_is_below_4_gib_and_a_raw_block_is_not_zeroed)
{
	char *const top = earlymem_phys_to_virt(RAM + MIB - 64);

	memblock_add(RAM, MIB);
	memblock_add((phys_addr_t)1 << (EARLYMEM_PHYS_BITS - 1),
		     EARLYMEM_PHYS_BITS == 64 ? MIB : 0);
	*top = 'x';
	assert_ptr_equal(memblock_alloc_low(1, 0), top);
	assert_int_equal(*top, 0);
	top[-64] = 'x';
	memblock_set_current_limit(RAM + MIB);
	assert_int_equal(*(char *)memblock_alloc_raw(1, 0), 'x');
}

TEST(pfn_ranges_are_whole_pages)
{
	static const unsigned long expected[][3] = { { 0x60001, 0x60003, 1 },
						     { 0x62000, 0x62001, 2 } };
	unsigned long start, end, seen = 0;
	int i, nid;

	memblock_add_node(RAM + 1, 0x3000, 1, MEMBLOCK_NOMAP);
	memblock_add_node(0x61000800, 0x1000, 1, MEMBLOCK_NONE);
	memblock_add_node(0x62000000, 0x1000, 2, MEMBLOCK_NONE);
	for_each_mem_pfn_range(i, MAX_NUMNODES, &start, &end, &nid) {
		const unsigned long found[] = { start, end, nid };

		assert_memory_equal(found, expected[seen++], sizeof(found));
	}
	for_each_mem_pfn_range(i, 2, &start, NULL, NULL)
		seen += start;
	assert_int_equal(seen, 2 + 0x62000);
}

TEST(a_list_rewritten_from_outside_is_searched_as_it_is)
{
	memblock_add(RAM, MIB);
	assert_int_equal(memblock_phys_alloc(0x1000, 0x1000), RAM + MIB - 0x1000);
	assert_int_equal(memblock_phys_alloc(0x1000, 0x1000), RAM + MIB - 0x2000);
	memblock.reserved.regions[0] = (struct memblock_region){ 0 };
	memblock.reserved.total_size = 0;
	assert_int_equal(memblock_phys_alloc(0x1000, 0x1000), RAM + MIB - 0x1000);
}

TEST(newly_mirrored_memory_is_tried_first)
{
	memblock_add(RAM, 2 * MIB);
	memblock_mark_mirror(RAM, MIB);
	assert_int_equal(memblock_phys_alloc(0x1000, 0x1000), RAM + MIB - 0x1000);
	memblock_mark_mirror(RAM + MIB, MIB);
	assert_int_equal(memblock_phys_alloc(0x1000, 0x1000), RAM + 2 * MIB - 0x1000);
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

TEST(memblock_prev_range_steps_down_through_free_ram)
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

TEST(a_limit_of_all_ram_drops_the_reservations_above_it)
{
	memblock_add(RAM, MIB);
	memblock_reserve(RAM, 2 * MIB);
	memblock_enforce_memory_limit(MIB + 1);
	assert_list(reserved, RAM, 2 * MIB);
	memblock_enforce_memory_limit(MIB);
	assert_list(reserved, RAM, MIB);
}
