/* The hand-over: which pages may be free, and how the ledger makes room for it. */
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/pages_init.h>
#include <tests/unit/unit.h>

#define RAM_SIZE (64 * MIB)

static struct safe_text cause;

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

TEST(freeing_all_ram_into_bootmem_spares_claims_and_reservations)
{
	memblock_add(RAM, RAM_SIZE);
	memblock_claim(RAM + 1, 1, "firmware", CLAIM_RESERVED);
	memblock_reserve(RAM + PAGE_SIZE, 2 * PAGE_SIZE);
	add_free_node(0, PFN_DOWN(RAM), PFN_DOWN(RAM_SIZE));
	assert_int_equal(bootmem_free_pages(NODE_DATA(0)->bdata), PFN_DOWN(RAM_SIZE) - 3);
	assert_int_equal(free_bootmem(RAM + PAGE_SIZE, 2 * PAGE_SIZE), 0);
	assert_int_equal(address_of(alloc_bootmem(8)), RAM + PAGE_SIZE);
}
