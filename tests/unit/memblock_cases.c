/* memblock: Linux's recorded boot, other allocators' faults, bad input and the log. */
#include <stdio.h>
#include <tests/support/boot_trace.h>
#include <tests/unit/unit.h>

static void fill_reserved_list(void)
{
	memblock_add(RAM, 128 * MIB);
	for (int i = 0; i < INIT_MEMBLOCK_REGIONS; i++)
		assert_int_equal(memblock_reserve(RAM + i * 0x2000, 0x1000), 0);
}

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

TEST(a_reservation_over_older_ones)
{
	memblock_reserve(0x61001000, 0x1000);
	memblock_reserve(0x61003000, 0x1000);
	memblock_reserve(0x61000000, 0x5000);
	assert_list(reserved, 0x61000000, 0x5000);
	memblock_free(earlymem_phys_to_virt(0x61002000), 0x1000);
	memblock_free(NULL, 0x1000);
	assert_list(reserved, 0x61000000, 0x2000, 0x61003000, 0x2000);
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

TEST(low_and_raw_allocations)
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

TEST(debug_names_the_caller)
{
	memblock_set_debug(true);
	memblock_add_node(RAM, MIB, 1, MEMBLOCK_HOTPLUG);
	assert_logged("memblock_add_node: [0x60000000-0x600fffff] debug_names_the_caller\n");
	memblock_alloc(64, 64);
	assert_logged("memblock_alloc: [0x600fffc0-0x600fffff] debug_names_the_caller\n");
	memblock_dump_all();
	assert_logged(
		"MEMBLOCK configuration:\n"
		" memory size = 0x00100000 reserved size = 0x00000040\n"
		" memory.cnt  = 0x1\n"
		" memory[0x0]\t[0x60000000-0x600fffff], 0x00100000 bytes on node 1 flags: 0x1\n"
		" reserved.cnt  = 0x1\n"
		" reserved[0x0]\t[0x600fffc0-0x600fffff], 0x00000040 bytes flags: 0x0\n");
	memblock_show(&memblock.memory);
	assert_logged("   0: 0x60000000..0x600fffff    1 HOTPLUG\n");
}
