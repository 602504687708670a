/* bootmem, beyond the recorded traces: Linux 3.6's faults, bad input, and a property. */
#include <mm/bootmem.h>
#include <mm/page_alloc.h>
#include <tests/unit/unit.h>

#define PFN 0x60000UL

static phys_addr_t alloc(phys_addr_t size, phys_addr_t align, phys_addr_t goal)
{
	phys_addr_t address;

	return bootmem_phys_alloc(NULL, size, align, goal, 0, &address) ? 0 : address;
}

static unsigned long free_in(int nid)
{
	return bootmem_free_pages(NODE_DATA(nid)->bdata);
}

TEST(no_packing_into_a_freed_tail)
{
	add_free_node(0, PFN, 16);
	assert_int_equal(alloc(100, 8, 0), RAM);
	free_bootmem(RAM, PAGE_SIZE);
	reserve_bootmem(RAM, PAGE_SIZE, BOOTMEM_EXCLUSIVE);
	assert_int_equal(alloc(100, 8, 0), RAM + PAGE_SIZE);
	free_bootmem(RAM + PAGE_SIZE, PAGE_SIZE);
	assert_int_equal(alloc(100, 8, RAM + 2 * PAGE_SIZE), RAM + 2 * PAGE_SIZE);
}

TEST(no_address_below_the_goal)
{
	add_free_node(0, PFN, 16);
	assert_int_equal(alloc(100, 8, 0), RAM);
	assert_int_equal(alloc(100, 8, RAM + PAGE_SIZE), RAM + PAGE_SIZE);
	assert_int_equal(alloc(100, 8, RAM + 0x4800), RAM + 0x5000);
	assert_int_equal(alloc(PAGE_SIZE, PAGE_SIZE, RAM + MIB), RAM + 0x6000);
}

TEST(alignment_0_is_a_cache_line)
{
	add_free_node(0, PFN, 16);
	assert_int_equal(alloc(1, 0, 0), RAM);
	assert_int_equal(alloc(1, 0, 0), RAM + 64);
}

TEST(an_unaligned_node_releases_the_right_pages)
{
	for (unsigned long start = PFN; start < PFN + 32; start++) {
		const unsigned long sizes[MAX_NR_ZONES] = { [ZONE_NORMAL] = 0x3d };
		struct page *page;

		/* Node 1 holds the tables, and is closed before the hand-over. */
		reset_everything();
		add_free_node(1, 0x70000, 64);
		init_bootmem_node(NODE_DATA(0), 0x20000, start, start + 0x3d);
		assert_int_equal(free_area_init_node(0, sizes, start, NULL), 0);
		assert_int_equal(
			free_area_init_node(1, (unsigned long[]){ 0, 64, 0 }, 0x70000, NULL), 0);
		reserve_bootmem(0x70000000, 64 * PAGE_SIZE, BOOTMEM_DEFAULT);
		free_bootmem(PFN_PHYS(start), 0x3d000);
		reserve_bootmem(PFN_PHYS(start + 2), PAGE_SIZE, BOOTMEM_DEFAULT);

		assert_int_equal(free_all_bootmem(), 60);
		for (int i = 0; i < 60; i++) {
			page = alloc_pages(GFP_KERNEL, 0);
			assert_in_range(page_to_pfn(page), start, start + 0x3c);
			assert_int_not_equal(page_to_pfn(page), start + 2);
		}
		assert_null(alloc_pages(GFP_KERNEL, 0));
	}
}

TEST(refusals_change_nothing)
{
	add_free_node(1, PFN + 16, 16);
	add_free_node(0, PFN, 16);
	assert_int_equal(reserve_bootmem(RAM + 0xffff, 2, BOOTMEM_EXCLUSIVE), 0);
	assert_int_equal(reserve_bootmem(RAM, 0x10000, BOOTMEM_EXCLUSIVE), -EBUSY);
	assert_int_equal(free_bootmem(RAM + 0xf000, 0x3000), -EINVAL);
	assert_logged("pfn 0x60011 is free already (double free)");
	assert_int_equal(reserve_bootmem(RAM, MIB, BOOTMEM_DEFAULT), -EINVAL);
	assert_logged("pfn 0x60020 is outside every node");
	assert_int_equal(free_bootmem_node(NODE_DATA(0), RAM + 0xf000, 0x2000), -EINVAL);
	assert_int_equal(reserve_bootmem_node(NODE_DATA(1), RAM, 1, BOOTMEM_DEFAULT), -EINVAL);
	assert_int_equal(reserve_bootmem(RAM, PHYS_ADDR_MAX, BOOTMEM_DEFAULT), -EINVAL);
	assert_int_equal(init_bootmem_node(NODE_DATA(2), 0x20000, PFN + 31, PFN + 40), 0);
	assert_logged("overlaps another node");
	assert_int_equal(alloc(0, 8, 0) | alloc(8, 24, 0) | alloc(PHYS_ADDR_MAX, 8, 0), 0);
	assert_null(alloc_bootmem_nopanic(64 * KIB));
	assert_logged("cannot allocate 64 KiB aligned to 0x40: the largest free run is 60 KiB");
	assert_int_equal(free_all_bootmem(), 0);
	assert_logged("pages in no zone");
	assert_int_equal(free_in(0), 15);
	assert_int_equal(free_in(1), 15);
}

TEST(the_plain_forms_zero_or_panic)
{
	static jmp_buf target;
	char *const ram = earlymem_phys_to_virt(RAM);

	add_free_node(0, PFN, 16);
	add_free_node(1, PFN + 16, 16);
	memset(ram, 'x', 32 * PAGE_SIZE);
	assert_ptr_equal(alloc_bootmem(10), ram);
	assert_memory_equal(ram, "\0\0\0\0\0\0\0\0\0\0x", 11);
	assert_ptr_equal(alloc_bootmem_low(10), ram + 64);
	assert_ptr_equal(alloc_bootmem_pages(10), ram + PAGE_SIZE);
	assert_ptr_equal(alloc_bootmem_node(NODE_DATA(1), 10), ram + 16 * PAGE_SIZE);
	assert_ptr_equal(alloc_bootmem_pages_node(NODE_DATA(0), 15 * PAGE_SIZE),
			 ram + 17 * PAGE_SIZE);

	test_panic_target = &target;
	if (!setjmp(target))
		fail_msg("no panic, but %p", alloc_bootmem(MIB));
	assert_logged("panic: bootmem: cannot allocate 1 MiB");
}

TEST(the_hand_over_frees_the_bitmap_and_ends_bootmem)
{
	assert_int_equal(init_bootmem_node(NODE_DATA(0), PFN, PFN, PFN + 1024), 128);
	free_bootmem(RAM + PAGE_SIZE, 1023 * PAGE_SIZE);
	free_area_init_node(0, (unsigned long[]){ 0, 1024, 0 }, PFN, NULL);
	assert_int_equal(free_all_bootmem(), 1024 - sizeof(struct page) / 4 - 1);
	assert_true(page_is_free(pfn_to_page(PFN)));
	assert_null(alloc_bootmem_nopanic(8));
	assert_logged("handed");
	assert_int_equal(free_bootmem(RAM + PAGE_SIZE, PAGE_SIZE), -EPERM);
	assert_int_equal(free_all_bootmem(), 0);
}

#define SPAN (96 * PAGE_SIZE)

/* Every byte that is held, by a block or a reservation. */
static bool held[SPAN];

static void allocate_and_hold(int *successes)
{
	const phys_addr_t size = 1 + random_below(random_below(3) ? 600 : 20000);
	const phys_addr_t align = 1U << random_below(15);
	const phys_addr_t goal = random_below(2) ? RAM + random_below(SPAN) : 0;
	const phys_addr_t limit = random_below(4) ? 0 : RAM + random_below(SPAN);
	phys_addr_t block;

	if (bootmem_phys_alloc(NODE_DATA((int)random_below(3) - 1), size, align, goal, limit,
			       &block))
		return;
	assert_int_equal(block % align, 0);
	assert_in_range(block, RAM + 3 * PAGE_SIZE, (limit ? limit : RAM + SPAN) - size);
	assert_null(memchr(held + (block - RAM), true, size));
	memset(held + (block - RAM), true, size);
	++*successes;
}

TEST(live_blocks_never_overlap)
{
	int successes = 0;

	add_free_node(0, PFN + 3, 40);
	add_free_node(1, PFN + 43, 53);
	for (int round = 0; round < 40000; round++) {
		const phys_addr_t offset = random_below(SPAN - 200),
				  page = ROUND_DOWN(offset, PAGE_SIZE);
		const unsigned int kind = random_below(10);

		test_log[0] = '\0';
		if (kind < 4) {
			allocate_and_hold(&successes);
		} else if (kind == 4) {
			if (!reserve_bootmem(RAM + offset, 200, (int)random_below(2)))
				memset(held + offset, true, 200);
		} else {
			assert_int_equal(free_bootmem(RAM + page, PAGE_SIZE) == 0,
					 memchr(held + page, true, PAGE_SIZE) != NULL);
			memset(held + page, false, PAGE_SIZE);
		}
	}
	assert_true(successes > 5000);
}

TEST(a_node_must_be_addressable)
{
	const unsigned long top = PFN_DOWN(0xffffffffU) + 1;

	assert_int_equal(init_bootmem_node(NODE_DATA(0), 1, 5, 5), 0);
	assert_logged("the range is empty");
	assert_int_equal(init_bootmem_node(NULL, 1, 5, 6), 0);
	assert_logged("no such node");
	assert_int_equal(free_all_bootmem(), 0);
	assert_logged("has no node");
	if (EARLYMEM_PHYS_BITS == 32) {
		assert_int_equal(init_bootmem_node(NODE_DATA(0), 1, 5, top + 1), 0);
		assert_int_equal(init_bootmem_node(NODE_DATA(0), top, 5, 6), 0);
	}
	assert_int_equal(bootmem_bootmap_pages(8 * PAGE_SIZE), 1);
	assert_int_equal(bootmem_bootmap_pages(8 * PAGE_SIZE + 1), 2);
}

TEST(each_form_keeps_to_its_node_and_its_limit)
{
	add_free_node(0, PFN_DOWN(RAM), 1);
	add_free_node(1, PFN_DOWN(RAM + MIB), 2);
	assert_int_equal(address_of(alloc_bootmem_pages_node_nopanic(NODE_DATA(1), PAGE_SIZE)),
			 RAM + MIB);
	assert_int_equal(address_of(alloc_bootmem_low_pages_node(NODE_DATA(1), PAGE_SIZE)),
			 RAM + MIB + PAGE_SIZE);
	assert_int_equal(address_of(alloc_bootmem_low_pages_nopanic(PAGE_SIZE)), RAM);
	assert_null(alloc_bootmem_low_pages_nopanic(1));
	assert_null(alloc_bootmem_node_nopanic(NODE_DATA(0), 1));
}

TEST(a_failed_allocation_gives_its_cause)
{
	phys_addr_t at;

	add_free_node(0, PFN_DOWN(RAM), 8);
	reserve_bootmem(RAM + 5 * PAGE_SIZE, 1, BOOTMEM_DEFAULT);
	assert_int_equal(bootmem_phys_alloc(NULL, 6 * PAGE_SIZE, 0, 0, 0, &at), -ENOMEM);
	assert_logged("24 KiB aligned to 0x40: the largest free run is 20 KiB\n");
	assert_int_equal(bootmem_phys_alloc(NULL, 0, 8, 0, 0, &at), -EINVAL);
	assert_logged("the size is 0\n");
	assert_int_equal(bootmem_phys_alloc(NULL, 1, 3, 0, 0, &at), -EINVAL);
	assert_logged("not a power of two\n");
	assert_int_equal(bootmem_phys_alloc(NULL, 1, 0, 0, 0, NULL), -EINVAL);
}

/* The previous block is [0, 100) of page 1. Only a byte behind it in that page ends the packing. */
TEST(a_reservation_in_the_tail_ends_the_packing)
{
	static const struct {
		phys_addr_t offset;
		phys_addr_t size;
		bool is_packed;
	} rows[] = { { PAGE_SIZE, 100, true },
		     { PAGE_SIZE, 101, false },
		     { 2 * PAGE_SIZE - 1, 1, false },
		     { 3 * PAGE_SIZE, 1, true },
		     { 0, 1, true } };
	phys_addr_t at;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		reset_everything();
		add_free_node(0, PFN_DOWN(RAM), 8);
		bootmem_phys_alloc(NULL, 100, 4, RAM + PAGE_SIZE, 0, &at);
		assert_int_equal(reserve_bootmem(RAM + rows[i].offset, rows[i].size, 0), 0);
		assert_int_equal(bootmem_phys_alloc(NULL, 4, 4, RAM + PAGE_SIZE + 100, 0, &at), 0);
		assert_int_equal(at, RAM + PAGE_SIZE + (rows[i].is_packed ? 100 : PAGE_SIZE));
	}
}

TEST(a_range_may_span_nodes_that_touch)
{
	add_free_node(1, PFN_DOWN(RAM) + 4, 4);
	add_free_node(2, PFN_DOWN(RAM) + 9, 4);
	add_free_node(0, PFN_DOWN(RAM), 4);
	assert_int_equal(reserve_bootmem(RAM + 7 * PAGE_SIZE, 3 * PAGE_SIZE, 0), -EINVAL);
	assert_logged("pfn 0x60008 is outside every node");
	assert_int_equal(reserve_bootmem_node(NODE_DATA(0), RAM, 4 * PAGE_SIZE + 1, 0), -EINVAL);
	assert_logged("pfn 0x60004 is outside the node");
	assert_int_equal(reserve_bootmem(RAM + 4 * PAGE_SIZE - 1, 2, BOOTMEM_EXCLUSIVE), 0);
	assert_int_equal(reserve_bootmem(RAM, 8 * PAGE_SIZE, BOOTMEM_EXCLUSIVE), -EBUSY);
	assert_logged("pfn 0x60003 is taken");
	assert_int_equal(free_bootmem(RAM + 3 * PAGE_SIZE, 3 * PAGE_SIZE), -EINVAL);
	assert_logged("pfn 0x60005 is free already");
	assert_int_equal(free_bootmem(RAM + 3 * PAGE_SIZE - 1, 3 * PAGE_SIZE), 0);
	for (int nid = 0; nid < 3; nid++)
		assert_int_equal(bootmem_free_pages(NODE_DATA(nid)->bdata), 4);
	/* Neither holds a whole page, so there is nothing to refuse. */
	assert_int_equal(free_bootmem(0, 0), 0);
	assert_int_equal(free_bootmem(PAGE_SIZE + 1, PAGE_SIZE), 0);
	assert_int_equal(free_bootmem_node(NULL, RAM, PAGE_SIZE), -EINVAL);
	assert_int_equal(reserve_bootmem_node(NULL, RAM, 1, 0), -EINVAL);
}

/* The bitmap of 1,024 pages is the first 128 bytes of its page. */
TEST(which_reservations_keep_the_bitmaps_page)
{
	static const struct {
		phys_addr_t offset;
		phys_addr_t size;
		bool is_freed;
	} rows[] = { { 0, 128, true },
		     { 0, 129, false },
		     { 0, PAGE_SIZE - 1, false },
		     { 0, PAGE_SIZE, true },
		     { 128, PAGE_SIZE, false },
		     { PAGE_SIZE - 1, 2, false },
		     { PAGE_SIZE, PAGE_SIZE, true } };

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		reset_everything();
		init_bootmem_node(NODE_DATA(0), PFN_DOWN(RAM), PFN_DOWN(RAM), PFN_DOWN(RAM) + 1024);
		free_bootmem(RAM + PAGE_SIZE, 4 * MIB - PAGE_SIZE);
		assert_int_equal(reserve_bootmem(RAM + rows[i].offset, rows[i].size, 0), 0);
		free_area_init_node(0, (unsigned long[]){ 0, 1024, 0 }, PFN_DOWN(RAM), NULL);
		assert_true(free_all_bootmem());
		assert_int_equal(page_is_free(pfn_to_page(PFN_DOWN(RAM))), rows[i].is_freed);
	}
}

/* The previous block is [0, 100) of page 1; pages 0 and 2 were taken before it. */
TEST(only_freeing_the_tails_own_page_ends_the_packing)
{
	for (phys_addr_t page = 0; page < 3; page++) {
		reset_everything();
		add_free_node(0, PFN, 8);
		reserve_bootmem(RAM, 3 * PAGE_SIZE, BOOTMEM_EXCLUSIVE);
		free_bootmem(RAM + PAGE_SIZE, PAGE_SIZE);
		assert_int_equal(alloc(100, 4, 0), RAM + PAGE_SIZE);
		assert_int_equal(free_bootmem(RAM + PFN_PHYS(page), PAGE_SIZE), 0);
		if (page != 2)
			free_bootmem(RAM + 2 * PAGE_SIZE, PAGE_SIZE);
		assert_int_equal(alloc(4, 4, RAM + PAGE_SIZE + 100),
				 RAM + PAGE_SIZE + (page == 1 ? PAGE_SIZE : 100));
	}
}

TEST(a_range_one_byte_wider_than_a_reservation_spares_it)
{
	for (phys_addr_t wider = 0; wider < 2; wider++) {
		reset_everything();
		memblock_reserve(RAM, PAGE_SIZE);
		init_bootmem_node(NODE_DATA(0), 0x10000, PFN, PFN + 8);
		assert_int_equal(free_bootmem(RAM, PAGE_SIZE + wider), 0);
		assert_int_equal(free_in(0), !wider);
	}
}

TEST(the_page_whose_pointer_is_null_is_not_freed)
{
	test_null_base = RAM;
	add_free_node(0, PFN, 8);
	assert_int_equal(alloc(PAGE_SIZE, PAGE_SIZE, 0), RAM + PAGE_SIZE);
}

TEST(a_range_without_a_whole_page_frees_nothing_and_size_0_takes_nothing)
{
	add_free_node(0, PFN_DOWN(RAM), 16);
	assert_int_equal(reserve_bootmem(RAM + 1, 0, BOOTMEM_EXCLUSIVE), 0);
	assert_int_equal(free_bootmem(RAM, 0), 0);
	assert_int_equal(free_bootmem(RAM + 1, 2 * PAGE_SIZE - 2), 0);
	assert_int_equal(bootmem_free_pages(NODE_DATA(0)->bdata), 16);
	assert_null(alloc_bootmem_nopanic(0));
	assert_logged("aligned to 0x40: the size is 0");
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
