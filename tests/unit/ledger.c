/* The ledger's own calls, against a table of who holds each byte. */
#include <mm/claims.h>
#include <tests/unit/unit.h>

#define BYTES 24
#define OWNERS 5

static const char *const owners[OWNERS] = { "a", "b", "c", "d", "e" };

/* Each owner has one claim at most, which forgetting may cut to pieces. */
static bool holds[OWNERS][BYTES];

static enum claim_kind kind_of(int owner)
{
	return owner % 2 ? CLAIM_NOMAP : CLAIM_LOADED;
}

static unsigned long pieces(void)
{
	unsigned long count = 0;

	for (int owner = 0; owner < OWNERS; owner++)
		for (int byte = 0; byte < BYTES; byte++)
			count += holds[owner][byte] && (!byte || !holds[owner][byte - 1]);
	return count;
}

static void compare_ledger(void)
{
	bool found[OWNERS][BYTES] = { 0 };
	const struct claim *claim;
	phys_addr_t previous = 0;

	claims_sort();
	for_each_claim(claim) {
		assert_true(claim->base >= previous);
		previous = claim->base;
		memset(&found[claim->owner.name[0] - 'a'][claim->base], true, claim->size);
	}
	assert_memory_equal(found, holds, sizeof(holds));
	assert_int_equal(claims_ledger.cnt, pieces());
}

/* Forgetting needs a spare entry for each piece that it cuts in two. */
static void forget(phys_addr_t base, phys_addr_t size, enum claim_kind kinds)
{
	unsigned long cuts = 0;

	for (int owner = 0; owner < OWNERS; owner++)
		cuts += size && (kind_of(owner) & kinds) && base && base + size < BYTES &&
			!memchr(&holds[owner][base - 1], false, size + 2);
	if (pieces() + cuts > claims_ledger.max) {
		assert_int_equal(claims_forget(base, size, kinds), -ENOMEM);
		return;
	}
	assert_int_equal(claims_forget(base, size, kinds), 0);
	for (int owner = 0; owner < OWNERS; owner++)
		if (kind_of(owner) & kinds)
			memset(&holds[owner][base], false, size);
}

TEST(forgetting_cuts_exactly_the_bytes_asked_for)
{
	static struct claim array[OWNERS + 2];

	for (int round = 0; round < 500; round++) {
		claims_reset();
		memset(holds, false, sizeof(holds));
		for (int owner = 0; owner < OWNERS; owner++) {
			const phys_addr_t base = random_below(BYTES);
			const phys_addr_t size = 1 + random_below(BYTES - base);

			claims_record(&(struct claim){ .base = base,
						       .size = size,
						       .owner.name = owners[owner],
						       .kind = kind_of(owner) });
			memset(&holds[owner][base], true, size);
		}
		assert_int_equal(claims_use_array(array, OWNERS + random_below(3)), 0);
		for (int step = 0; step < 6; step++) {
			const phys_addr_t base = random_below(BYTES - 3), size = random_below(4);

			forget(base, size, random_below(2) ? CLAIM_ANY : CLAIM_NOMAP);
			compare_ledger();
		}
	}
}

TEST(a_record_stops_at_the_top_of_the_address_space)
{
	claims_record(&(struct claim){
		.base = PHYS_ADDR_MAX - 4, .size = 16, .owner.name = "a", .kind = CLAIM_LOADED });
	assert_int_equal(claims_ledger.entries[0].size, 4);
}

TEST(an_exclusive_claim_of_nothing_meets_nothing)
{
	memblock_add(RAM, MIB);
	memblock_mark_nomap(RAM, MIB);
	assert_int_equal(memblock_claim_exclusive(RAM + 1, 0, "a", CLAIM_RESERVED), 0);
	assert_int_equal(claims_ledger.cnt, 0);
}

TEST(a_full_ledger_records_and_splits_nothing)
{
	static struct claim one[1];
	const struct claim claim = {
		.base = RAM, .size = 3, .owner.name = "a", .kind = CLAIM_LOADED
	};

	claims_use_array(one, 1);
	assert_int_equal(claims_record(&(struct claim){ .size = 1 }), -EINVAL);
	assert_int_equal(claims_record(&claim), 0);
	assert_int_equal(claims_record(&claim), -ENOMEM);
	assert_int_equal(claims_forget(RAM + 1, 1, CLAIM_ANY), -ENOMEM);
	assert_int_equal(one->size, 3);
	assert_int_equal(memblock_claim_exclusive(RAM, 0, "b", CLAIM_RESERVED), 0);
}
