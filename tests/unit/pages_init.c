/* From memblock to free pages. */
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/page_alloc.h>
#include <mm/pages_init.h>
#include <tests/unit/unit.h>

static phys_addr_t claimed_bytes(enum claim_kind kinds)
{
	const struct claim *claim;
	phys_addr_t bytes = 0;

	for_each_claim(claim)
		bytes += claim->kind & kinds ? claim->size : 0;
	return bytes;
}

/* Take every page. Each is RAM, unclaimed and new; with the claims they are all of RAM. */
static void drain(void)
{
	phys_addr_t bytes = 0;

	for (struct page *page; (page = alloc_pages(GFP_HIGHUSER, 0)); bytes += PAGE_SIZE) {
		const phys_addr_t base = PFN_PHYS(page_to_pfn(page));

		assert_ptr_equal(pfn_to_page(PFN_DOWN(base)), page);
		assert_true(base && memblock_is_map_memory(base));
		assert_null(claims_find(base, PAGE_SIZE, CLAIM_ANY, NULL));
		assert_int_equal(address_of(page_address(page)),
				 base < memblock.current_limit ? base : 0);
	}
	assert_int_equal(bytes + claimed_bytes(CLAIM_ANY), memblock_phys_mem_size());
}

TEST(every_page_is_free_or_has_an_owner)
{
	for (int round = 0; round < 30; round++) {
		phys_addr_t base = round % 2 ? 0 : RAM;

		reset_everything();
		random_seed(round + 1);
		for (int bank = random_below(5); bank >= 0; bank--) {
			const phys_addr_t size = PFN_PHYS(600 + random_below(1500));

			memblock_add(base, size);
			memblock_claim(base + PFN_PHYS(1 + random_below(50)),
				       PFN_PHYS(1 + random_below(50)), "a",
				       random_below(2) ? CLAIM_NOMAP : CLAIM_RESERVED);
			if (random_below(2))
				memblock_set_current_limit(base +
							   PFN_PHYS(500 + random_below(4000)));
			base += size + PFN_PHYS(random_below(random_below(2) ? 3000 : 90000));
		}
		assert_int_equal(earlymem_pages_init(), 0);
		drain();
	}
}

TEST(many_far_banks_cost_a_hundredth_at_most)
{
	/* More than there are nodes, or than the static ledger has room for the tables of. */
	const int banks = EARLYMEM_PHYS_BITS == 64 ? 100 : 30;
	const phys_addr_t stride = (phys_addr_t)(EARLYMEM_PHYS_BITS == 64 ? 1ULL << 44 : 128 * MIB);

	for (int i = 0; i < banks; i++)
		memblock_add(i * stride + 3 * MIB, 64 * MIB);
	memblock_set_current_limit(0xf0000000);
	assert_int_equal(earlymem_pages_init(), 0);
	assert_true(claimed_bytes(CLAIM_METADATA) <= memblock_phys_mem_size() / 100);
	assert_int_equal(PFN_PHYS(nr_free_pages()) + claimed_bytes(CLAIM_ANY),
			 memblock_phys_mem_size());
	assert_null(pfn_to_page(PFN_DOWN(100 * MIB)));
}

TEST(a_failure_leaves_memblock_usable)
{
	assert_int_equal(earlymem_pages_init(), -ENOMEM);
	assert_logged("no whole page of RAM");
	memblock_add(RAM, 64 * MIB);
	memblock_set_current_limit(RAM + 16 * PAGE_SIZE);
	assert_int_equal(earlymem_pages_init(), -ENOMEM);
	assert_logged("too little RAM for mem_map");
	assert_int_equal(memblock_reserved_size() + claims_ledger.cnt, 0);

	assert_int_equal(memblock_claim(RAM + MIB, MIB, "late", CLAIM_RESERVED), 0);
	memblock_set_current_limit(MEMBLOCK_ALLOC_ANYWHERE);
	assert_int_equal(earlymem_pages_init(), 0);
	assert_int_equal(earlymem_pages_init(), -EPERM);
	assert_int_equal(memblock_claim(RAM + 8 * MIB, 1, "later", CLAIM_RESERVED), -EPERM);
	drain();
}

TEST(nothing_lies_where_its_pointer_is_null)
{
	test_null_base = RAM;
	memblock_add(RAM, 4 * MIB);
	memblock_set_bottom_up(true);
	assert_int_equal(address_of(memblock_alloc(PAGE_SIZE, PAGE_SIZE)), RAM + PAGE_SIZE);
	memblock_phys_free(RAM + PAGE_SIZE, PAGE_SIZE);
	assert_int_equal(earlymem_pages_init(), 0);
	drain();

	reset_everything();
	test_null_base = RAM;
	assert_int_equal(init_bootmem_node(NODE_DATA(0), PFN_DOWN(RAM), 1, 2), 0);
	add_free_node(0, PFN_DOWN(RAM), 64);
	assert_int_equal(address_of(alloc_bootmem(8)), RAM + PAGE_SIZE);
	assert_int_equal(bootmem_free_pages(NODE_DATA(0)->bdata), 62);
}

/* The bitmap of 1024 pages takes 128 bytes of its page, and a small block the next ones. */
TEST(a_block_beside_the_bitmap_keeps_their_page)
{
	for (int in_memblock = 0; in_memblock < 2; in_memblock++) {
		reset_everything();
		init_bootmem_node(NODE_DATA(0), PFN_DOWN(RAM), PFN_DOWN(RAM), PFN_DOWN(RAM) + 1024);
		free_bootmem(RAM, 4 * MIB);
		reserve_bootmem(RAM, in_memblock ? 192 : 128, BOOTMEM_DEFAULT);
		if (in_memblock)
			memblock_reserve(RAM, 192);
		else
			reserve_bootmem(RAM + 128, 64, BOOTMEM_DEFAULT);
		free_area_init_node(0, (unsigned long[]){ 0, 1024, 0 }, PFN_DOWN(RAM), NULL);
		assert_true(free_all_bootmem());
		assert_false(page_is_free(pfn_to_page(PFN_DOWN(RAM))));
	}
}

TEST(bootmem_debug_logs_only_what_is_in_the_bitmap)
{
	memblock_add(RAM, 4 * MIB);
	memblock_reserve(RAM - PAGE_SIZE, PAGE_SIZE);
	bootmem_debug = true;
	assert_int_equal(earlymem_pages_init(), 0);
	bootmem_debug = false;
	assert_null(strstr(test_log, "[0x60000, 0x60000)"));
	assert_logged("bootmem::free_bootmem pfn [0x60000, 0x60400)");
}

TEST(less_than_a_page_at_the_null_pointer_needs_no_claim)
{
	test_null_base = RAM;
	memblock_add(RAM, PAGE_SIZE - 1);
	memblock_add(RAM + MIB, MIB);
	assert_int_equal(earlymem_pages_init(), 0);
	assert_null(claims_find(RAM, PAGE_SIZE, CLAIM_ANY, NULL));
}

/* With each amount of room, the call does all or nothing. */
TEST(a_small_ledger_loses_no_page)
{
	static struct claim ledger[16];

	for (unsigned long room = 1; room <= ARRAY_SIZE(ledger); room++) {
		reset_everything();
		claims_use_array(ledger, room);
		memblock_add(0, 4 * MIB);
		memblock_claim(MIB, PAGE_SIZE, "a", CLAIM_RESERVED);
		if (earlymem_pages_init())
			assert_list(reserved, MIB, PAGE_SIZE);
		else
			drain();
	}
	assert_true(nr_free_pages() == 0 && claims_ledger.cnt > 1);
}

TEST(a_table_needs_an_owner_and_a_live_memblock)
{
	struct safe_text cause;

	memblock_add(RAM, MIB);
	assert_null(earlymem_alloc_table(1, 1, NULL, &cause));
	assert_null(earlymem_alloc_table(1, 1, "a", NULL));
	assert_null(earlymem_alloc_table(2 * MIB, 1, "a", &cause));
	assert_non_null(strstr(cause.text, "too little RAM"));
	memblock_retire();
	assert_null(earlymem_alloc_table(1, 1, "a", &cause));
	assert_int_equal(memblock_reserved_size(), 0);
}

TEST(only_the_bitmaps_own_claim_lets_its_page_go)
{
	static const struct {
		struct claim claim;
		bool is_freed;
	} rows[] = {
		{ { .base = RAM, .size = PAGE_SIZE, .kind = CLAIM_METADATA }, true },
		{ { .base = RAM + 256, .size = 16, .kind = CLAIM_RESERVED }, false },
		{ { .base = RAM, .size = PAGE_SIZE + 1, .kind = CLAIM_RESERVED }, false },
		{ { .base = RAM, .size = PAGE_SIZE, .kind = CLAIM_NOMAP }, false },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct claim claim = rows[i].claim;

		reset_everything();
		init_bootmem_node(NODE_DATA(0), PFN_DOWN(RAM), PFN_DOWN(RAM), PFN_DOWN(RAM) + 1024);
		free_bootmem(RAM + 2 * PAGE_SIZE, 4 * MIB - 2 * PAGE_SIZE);
		claim.owner.name = "a";
		claims_record(&claim);
		free_area_init_node(0, (unsigned long[]){ 0, 1024, 0 }, PFN_DOWN(RAM), NULL);
		assert_true(free_all_bootmem());
		assert_int_equal(page_is_free(pfn_to_page(PFN_DOWN(RAM))), rows[i].is_freed);
	}
}

/* A gap gets tables of its own only if it holds a whole block of mem_map, and is dear. */
TEST(sections_begin_at_a_whole_block_of_gap)
{
	static const struct {
		phys_addr_t size;
		phys_addr_t second;
		bool has_one_map;
	} rows[] = { { 4 * MIB, RAM + 8 * MIB - PAGE_SIZE, true },
		     { 4 * MIB + PAGE_SIZE, RAM + 8 * MIB, true },
		     { 4 * MIB, RAM + 8 * MIB, false },
		     { 256 * MIB, RAM + 260 * MIB, true },
		     { 256 * MIB, RAM + 1024 * MIB, false } };

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		reset_everything();
		memblock_add(RAM, rows[i].size);
		memblock_add(rows[i].second, 4 * MIB);
		assert_int_equal(earlymem_pages_init(), 0);
		assert_int_equal(pfn_to_page(PFN_DOWN(rows[i].second) - 1) != NULL,
				 rows[i].has_one_map);
		assert_int_equal(NODE_DATA(0)->node_present_pages,
				 PFN_DOWN(rows[i].size + 4 * MIB));
		assert_int_equal(free_reserved_pages(PFN_DOWN(RAM), PFN_DOWN(rows[i].second)),
				 -EINVAL);
	}
}

/* The buddy of a page may lie below the page's bank, and needs a struct page all the same. */
TEST(a_section_covers_whole_blocks_though_its_bank_starts_inside_one)
{
	const unsigned long block = PFN_DOWN(RAM + 512 * MIB);

	memblock_add(RAM, 4 * MIB);
	memblock_add(PFN_PHYS(block + 1), 4 * MIB);
	assert_int_equal(earlymem_pages_init(), 0);
	assert_int_equal(NODE_DATA(0)->sections[1].start_pfn, block);
	assert_int_equal(NODE_DATA(0)->sections[1].pages, 2 * MAX_ORDER_NR_PAGES);
}

TEST(a_highmem_page_that_was_given_by_hand_is_not_given_again)
{
	struct safe_text cause;

	memblock_add(RAM, 8 * MIB);
	memblock_set_current_limit(RAM + 4 * MIB);
	earlymem_pages_release();
	assert_logged("has not set up the zones");
	assert_int_equal(earlymem_pages_prepare(NULL), -EINVAL);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	assert_int_equal(free_reserved_pages(PFN_DOWN(RAM) + 1030, PFN_DOWN(RAM) + 1032), 0);
	earlymem_pages_release();
	drain();
}

TEST(a_failure_gives_its_figures_and_keeps_the_debug_switch)
{
	struct safe_text cause;

	memblock_add(RAM, 8 * PAGE_SIZE);
	memblock_add(RAM + 16 * PAGE_SIZE, 4 * PAGE_SIZE);
	memblock_add(RAM + MIB, MIB);
	memblock_add(RAM + 3 * MIB, 61 * MIB);
	memblock_set_current_limit(RAM + MIB + PAGE_SIZE);
	assert_null(earlymem_alloc_table(MIB - 1, 1, "a", &cause));
	assert_non_null(strstr(cause.text, "1 MiB wanted, and the largest free range is 32 KiB"));
	bootmem_debug = true;
	assert_int_equal(earlymem_pages_prepare(&cause), -ENOMEM);
	assert_true(bootmem_debug);
	bootmem_debug = false;
	assert_non_null(strstr(cause.text, "of 15884 pages"));
	assert_int_equal(memblock_get_current_limit(), RAM + MIB + PAGE_SIZE);
}

TEST(pages_are_not_prepared_over_a_hosts_own_bitmap)
{
	struct safe_text cause;

	memblock_add(RAM, 8 * MIB);
	init_bootmem_node(NODE_DATA(0), 0x10000, 0x70000, 0x70010);
	assert_int_equal(earlymem_pages_prepare(&cause), -EPERM);
}
