#include <mm/claims.h>
#include <tests/unit/unit.h>

static const char *owner_at(phys_addr_t address)
{
	const struct claim *claim = claims_find(address, 1, CLAIM_ANY, NULL);

	return claim ? claim->owner.name : "nobody";
}

TEST(a_load_cannot_run_over_the_loader)
{
	memblock_add(RAM, 128 * MIB);
	memblock_claim(0x67f00000, 0x100000, "loader", CLAIM_LOADED);
	assert_int_equal(memblock_claim_exclusive(0x67e00000, 0x100001, "%n", CLAIM_LOADED),
			 -EBUSY);
	assert_logged("%n cannot have [0x67e00000-0x67f00000]: loader holds");
	assert_list(reserved, 0x67f00000, 0x100000);
	assert_int_equal(memblock_claim_exclusive(0x67e00000, 0x100000, "kernel", CLAIM_LOADED), 0);
	assert_list(reserved, 0x67e00000, 0x200000);
	assert_string_equal(owner_at(0x67efffff), "kernel");
	assert_string_equal(owner_at(0x67f00000), "loader");
}

TEST(an_exclusive_claim_respects_what_has_no_owner)
{
	memblock_add(RAM, MIB);
	memblock_reserve(RAM, 16);
	memblock_mark_nomap(RAM + 32, 16);
	assert_int_equal(memblock_claim_exclusive(RAM + 15, 1, "a", CLAIM_RESERVED), -EBUSY);
	assert_int_equal(memblock_claim_exclusive(RAM + 16, 17, "a", CLAIM_RESERVED), -EBUSY);
	assert_int_equal(memblock_claim_exclusive(RAM + 16, 16, "a", CLAIM_RESERVED), 0);
}

TEST(unclaiming_the_middle_leaves_both_ends)
{
	memblock_claim(RAM, 0x3000, "a", CLAIM_RESERVED);
	assert_int_equal(memblock_unclaim(RAM + 0x1000, 0x1000), 0);
	assert_list(reserved, RAM, 0x1000, RAM + 0x2000, 0x1000);
	assert_string_equal(owner_at(RAM + 0xfff), "a");
	assert_string_equal(owner_at(RAM + 0x1000), "nobody");
	assert_string_equal(owner_at(RAM + 0x2000), "a");
}

TEST(a_full_ledger_changes_nothing)
{
	static struct claim more[INIT_CLAIMS + 1];

	for (int i = 0; i < INIT_CLAIMS; i++)
		assert_int_equal(memblock_claim(RAM + 4 * i, 4, "a", CLAIM_RESERVED), 0);
	assert_int_equal(memblock_claim(RAM + MIB, 4, "b", CLAIM_RESERVED), -ENOMEM);
	assert_logged("the ledger is full (128 entries)");
	assert_int_equal(memblock_unclaim(RAM + 1, 1), -ENOMEM);
	assert_list(reserved, RAM, 4 * INIT_CLAIMS);
	assert_int_equal(claims_use_array(more, 5), -ENOMEM);
	assert_int_equal(claims_use_array(more, ARRAY_SIZE(more)), 0);
	assert_int_equal(memblock_claim(RAM + MIB, 4, "b", CLAIM_RESERVED), 0);
	assert_string_equal(owner_at(RAM), "a");
}

TEST(claims_sort_by_address_then_size_then_age)
{
	for (int i = 0; i < INIT_CLAIMS; i++) {
		const phys_addr_t base = RAM + random_below(8);

		memblock_claim(base, 1 + random_below(4), "a", CLAIM_RESERVED);
	}
	claims_sort();
	for (int i = 1; i < INIT_CLAIMS; i++) {
		const struct claim *a = &claims_ledger.entries[i - 1], *b = a + 1;

		assert_true(a->base != b->base ? a->base < b->base :
			    a->size != b->size ? a->size > b->size :
						 a->serial < b->serial);
	}
}
