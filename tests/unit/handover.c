/* The hand-over: which pages may be free, where tables may lie, and what the map shows. */
#include <mm/bootmem.h>
#include <mm/memory_map.h>
#include <mm/pages_init.h>
#include <tests/unit/unit.h>

#define RAM_SIZE (64 * MIB)
#define RAM_END (RAM + RAM_SIZE)

static struct safe_text cause;

static bool is_free(phys_addr_t address)
{
	return page_is_free(pfn_to_page(PFN_DOWN(address)));
}

static int give_pages(phys_addr_t base, phys_addr_t size)
{
	return free_reserved_pages(PFN_DOWN(base), PFN_DOWN(base + size));
}

static void log_row(const struct map_row *row, void *context)
{
	(void)context;
	map_row_log(row, "");
}

/* Whether the map has this text. */
static bool map_has(const char *text)
{
	test_log[0] = '\0';
	memory_map_walk(log_row, NULL);
	return strstr(test_log, text);
}

static void take_in_another_function(phys_addr_t base, phys_addr_t size)
{
	memblock_reserve(base, size);
}

TEST(the_map_names_callers)
{
	static struct map_caller notes[8];

	memblock_add(RAM, RAM_SIZE);
	memory_map_note_callers(notes, ARRAY_SIZE(notes));
	memblock_reserve(RAM + 8 * MIB, 2 * MIB);
	take_in_another_function(RAM + 10 * MIB, 100);
	memblock_mark_nomap(RAM + 16 * MIB, MIB);
	memblock_alloc(MIB, MIB);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	__alloc_bootmem(5000, 8, RAM + 32 * MIB);
	for (int is_released = 0; is_released < 2; is_released++) {
		assert_true(map_has("[0x60800000-0x609fffff]        2 MiB    reserved  "
				    "the_map_names_callers()\n"
				    "  [0x60a00000-0x60a00063]        100 B    reserved  "
				    "take_in_another_function()\n"
				    "  [0x60a00064-0x60ffffff]      5.9 MiB    free\n"
				    "  [0x61000000-0x610fffff]        1 MiB    no-map    "
				    "the_map_names_callers()\n"));
		assert_true(map_has("[0x62000000-0x62001fff]        8 KiB    reserved  "
				    "the_map_names_callers()\n"));
		assert_true(map_has("[0x63f00000-0x63ffffff]        1 MiB    reserved  "
				    "the_map_names_callers()\n"));
		earlymem_pages_release();
	}
	memory_map_note_callers(NULL, 0);
}

TEST(the_map_shows_a_range_whose_caller_had_no_note)
{
	static struct map_caller one[1];

	memblock_add(RAM, RAM_SIZE);
	memory_map_note_callers(one, 1);
	memblock_reserve(RAM, MIB);
	memblock_reserve(RAM + MIB, MIB);
	memblock_reserve(RAM + 3 * MIB, MIB);
	assert_true(map_has("[0x60000000-0x601fffff]        2 MiB    reserved  the_map_shows"));
	assert_true(map_has("[0x60300000-0x603fffff]        1 MiB    reserved  (no owner)\n"));
	memory_map_note_callers(NULL, 0);
}

TEST(the_map_follows_the_allocator_in_charge)
{
	memblock_add(RAM, RAM_SIZE);
	memblock_set_current_limit(RAM + 32 * MIB);
	memblock_reserve(RAM + 8 * MIB, 3 * MIB);
	memblock_reserve(RAM + 48 * MIB, MIB);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	assert_int_equal(free_bootmem(RAM + 8 * MIB, MIB), 0);
	assert_int_equal(give_pages(RAM + 10 * MIB, MIB), 0);
	assert_true(map_has("[0x60900000-0x609fffff]        1 MiB    reserved"));
	assert_true(map_has("[0x63000000-0x630fffff]        1 MiB    reserved"));
	earlymem_pages_release();
	assert_int_equal(give_pages(RAM + 48 * MIB, MIB), 0);
	assert_int_equal(take_free_page(pfn_to_page(PFN_DOWN(RAM + 20 * MIB))), 0);
	assert_true(map_has("[0x61400000-0x61400fff]        4 KiB    reserved"));
	assert_true(map_has("[0x61401000-0x63ffffff]     43.9 MiB    free"));
}

TEST(no_block_is_packed_into_a_released_page)
{
	phys_addr_t block;

	memblock_add(RAM, RAM_SIZE);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	block = address_of(alloc_bootmem_pages(5000));
	assert_int_equal(give_pages(block, 2 * PAGE_SIZE), 0);
	assert_int_equal(address_of(alloc_bootmem(100)), block + 2 * PAGE_SIZE);
}

TEST(holes_and_no_map_ram_are_never_freed)
{
	for (int by_bootmem = 0; by_bootmem < 2; by_bootmem++) {
		reset_everything();
		memblock_add(RAM, RAM_SIZE);
		memblock_reserve(RAM + 8 * MIB, 4 * MIB);
		memblock_remove(RAM + 9 * MIB + 1, MIB - 2);
		memblock_mark_nomap(RAM + 11 * MIB - 1, 2);
		assert_int_equal(earlymem_pages_prepare(&cause), 0);
		if (by_bootmem)
			assert_int_equal(free_bootmem(RAM + 8 * MIB, 4 * MIB), 0);
		earlymem_pages_release();
		if (!by_bootmem)
			assert_int_equal(give_pages(RAM + 8 * MIB, 4 * MIB), 0);
		for (phys_addr_t offset = 8 * MIB; offset < 12 * MIB; offset += PAGE_SIZE)
			assert_int_equal(is_free(RAM + offset),
					 offset / MIB != 9 && offset != 11 * MIB - PAGE_SIZE &&
						 offset != 11 * MIB);
	}
}

TEST(page_0_stays_back_when_its_claim_is_given_back)
{
	for (int by_pointer = 0; by_pointer < 2; by_pointer++) {
		const phys_addr_t base = by_pointer ? RAM : 0;

		reset_everything();
		test_null_base = base;
		memblock_add(base, RAM_SIZE);
		memblock_claim(base, 16 * KIB, "vectors", CLAIM_RESERVED);
		assert_int_equal(earlymem_pages_init(), 0);
		assert_int_equal(give_pages(base, 16 * KIB), 0);
		assert_true(!is_free(base) && is_free(base + PAGE_SIZE));
	}
}

/* Result: the address of `reserved`'s new array, which is at the top of RAM. */
static phys_addr_t grow_reserved(void)
{
	phys_addr_t array = 0;

	memblock_allow_resize();
	assert_int_equal(memblock_make_room(&memblock.reserved, INIT_MEMBLOCK_REGIONS + 1), 0);
	get_allocated_memblock_reserved_regions_info(&array);
	return array;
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

TEST(trimming_is_refused_if_an_array_only_finds_another_ragged_end)
{
	memblock_add(RAM, 64 * KIB);
	grow_reserved();
	memblock_add(RAM + 2 * MIB, 64 * KIB);
	memblock_trim_memory(MIB);
	assert_logged("a table is in use");
	assert_list(memory, RAM, 64 * KIB, RAM + 2 * MIB, 64 * KIB);
}

static void claim_pages(int count)
{
	for (int i = 0; i < count; i++)
		assert_int_equal(
			memblock_claim(RAM + MIB + PFN_PHYS(i), PAGE_SIZE, "a", CLAIM_RESERVED), 0);
}

TEST(a_grown_ledger_cannot_be_removed_flagged_or_claimed)
{
	phys_addr_t ledger;

	memblock_add(RAM, RAM_SIZE);
	claim_pages(INIT_CLAIMS);
	assert_non_null(earlymem_alloc_table(1, PAGE_SIZE, "page tables", &cause));
	ledger = address_of(claims_ledger.entries);
	assert_int_equal(memblock_remove(ledger, 1), -EBUSY);
	assert_int_equal(memblock_mark_nomap(ledger, 1), -EBUSY);
	assert_int_equal(memblock_reserve(ledger, 1), -EBUSY);
	assert_int_equal(memblock_claim(ledger, 1, "b", CLAIM_RESERVED), -EBUSY);
	assert_int_equal(memblock_unclaim(ledger, 1), -EBUSY);
	memblock_enforce_memory_limit(MIB);
	assert_list(memory, RAM, RAM_SIZE);
	/* The host's own table is the host's to take out of the map. */
	assert_int_equal(memblock_mark_nomap(ledger - PAGE_SIZE, PAGE_SIZE), 0);
}

TEST(an_outgrown_ledger_is_freed)
{
	phys_addr_t first;

	memblock_add(RAM, RAM_SIZE);
	claim_pages(INIT_CLAIMS);
	assert_non_null(earlymem_alloc_table(1, PAGE_SIZE, "page tables", &cause));
	first = address_of(claims_ledger.entries);
	claim_pages((int)(claims_ledger.max - claims_ledger.cnt));
	assert_int_equal(earlymem_pages_init(), 0);
	assert_true(address_of(claims_ledger.entries) != first && is_free(first));
}

TEST(a_claim_without_a_kind_holds)
{
	memblock_add(RAM, RAM_SIZE);
	assert_int_equal(
		claims_add(&(struct claim){
			.base = RAM_END - MIB, .size = MIB, .owner.name = "a", .role = ~0U }),
		0);
	assert_int_equal(claims_ledger.entries->role, CLAIM_ROLE_NONE);
	assert_int_equal(memblock_phys_free(RAM, RAM_SIZE), 0);
	assert_int_equal(memblock_phys_alloc(MIB, MIB), RAM_END - 2 * MIB);
}

TEST(a_claim_of_several_kinds_is_no_map_if_one_of_them_is)
{
	memblock_add(RAM, RAM_SIZE);
	assert_int_equal(memblock_claim(RAM, MIB, "a", CLAIM_NOMAP | CLAIM_LOADED), 0);
	assert_false(memblock_is_map_memory(RAM));
	assert_int_equal(claims_ledger.entries->kind, CLAIM_NOMAP);
}

TEST(pages_are_set_up_however_full_the_ledger_is)
{
	for (int claims = INIT_CLAIMS - 16; claims <= INIT_CLAIMS; claims++) {
		reset_everything();
		memblock_add(RAM, RAM_SIZE);
		claim_pages(claims);
		assert_int_equal(earlymem_pages_init(), 0);
		assert_false(is_free(RAM + MIB + PFN_PHYS(claims - 1)));
		assert_true(is_free(RAM + MIB + PFN_PHYS(claims)));
	}
}

/* Each bank needs two entries: one for its bitmap, and one for its piece of mem_map. */
TEST(every_table_of_many_banks_has_a_claim)
{
	static struct claim ledger[45];
	const struct claim *claim;
	int bitmaps = 0, maps = 0;

	claims_use_array(ledger, ARRAY_SIZE(ledger));
	for (phys_addr_t bank = 1; bank <= 30; bank++)
		memblock_add(bank * 128 * MIB, 4 * MIB);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	for_each_claim(claim) {
		bitmaps += claim->owner.name == earlymem_bitmap_owner;
		maps += !strcmp(claim->owner.name, "mem_map");
	}
	assert_true(bitmaps == 30 && maps == 30);
}

TEST(the_cause_says_how_large_a_piece_mem_map_needs)
{
	const phys_addr_t stride = ROUND_DOWN(512 * MIB / 400, PAGE_SIZE);

	memblock_add(RAM, 512 * MIB);
	memblock_allow_resize();
	for (phys_addr_t i = 1; i <= 400; i++)
		memblock_reserve(RAM + i * stride, PAGE_SIZE);
	assert_int_equal(earlymem_pages_prepare(&cause), -ENOMEM);
	assert_string_equal(cause.text, "mem_map needs 4 MiB in one piece, and the largest free "
					"piece of lowmem is 1308 KiB");
}

TEST(a_page_in_which_two_nodes_meet_is_released)
{
	memblock_add(RAM, RAM_SIZE);
	memblock_set_current_limit(RAM + 32 * MIB);
	memblock_set_node(RAM + 8 * MIB + 100, 32 * MIB, &memblock.memory, 1);
	assert_int_equal(earlymem_pages_init(), 0);
	assert_true(is_free(RAM + 8 * MIB) && is_free(RAM + 40 * MIB));
}

TEST(a_claim_that_ends_inside_a_page_keeps_that_page)
{
	memblock_add(RAM, RAM_SIZE);
	memblock_reserve(RAM + 8 * MIB, MIB);
	memblock_claim(RAM + 8 * MIB, 2 * PAGE_SIZE + 1, "a", CLAIM_RESERVED);
	assert_int_equal(earlymem_pages_init(), 0);
	assert_int_equal(give_pages(RAM + 8 * MIB, MIB), 0);
	assert_true(!is_free(RAM + 8 * MIB + 2 * PAGE_SIZE) &&
		    is_free(RAM + 8 * MIB + 3 * PAGE_SIZE));
}

TEST(a_claim_that_was_only_recorded_is_not_released)
{
	struct claim claim = { .base = RAM + 8 * MIB, .size = 1, .owner.name = "a" };

	memblock_add(RAM, RAM_SIZE);
	claims_record(&claim);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	assert_int_equal(address_of(__alloc_bootmem(1, 1, claim.base)), claim.base + PAGE_SIZE);
	claim.base += MIB;
	claims_record(&claim);
	earlymem_pages_release();
	assert_false(is_free(RAM + 8 * MIB) || is_free(RAM + 9 * MIB));
}
