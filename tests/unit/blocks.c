/* earlymem_take() and earlymem_give_back(), before and after the hand-over. */
#include <drivers/earlymem.h>
#include <mm/claims.h>
#include <tests/unit/unit.h>

#define RAM_SIZE (32 * MIB)
#define RAM_END (RAM + RAM_SIZE)
#define FILE_AT (RAM + 8 * MIB)
#define PAGES PFN_DOWN(RAM_SIZE)

/* The lowest 4 MiB are mapped. "file" shares its last page with "next". */
static void start(bool is_finished)
{
	static const struct earlymem_range ranges[] = {
		{ RAM, RAM_SIZE, EARLYMEM_FREE, NULL },
		{ FILE_AT, 4 * MIB - 100, EARLYMEM_IN_USE, "file" },
		{ FILE_AT + 4 * MIB - 100, 100, EARLYMEM_IN_USE, "next" },
		{ RAM + 16 * MIB, PAGE_SIZE, EARLYMEM_NO_MAP, "secure" },
	};
	const struct earlymem_config config = { .image_start = RAM,
						.image_end = RAM + MIB,
						.lowmem_end = RAM + 4 * MIB };

	reset_everything();
	assert_int_equal(earlymem_scan_ranges(&config, ranges, ARRAY_SIZE(ranges)), 0);
	if (is_finished)
		assert_int_equal(earlymem_finish(config.lowmem_end), 0);
}

static long give_back(const char *name, uint64_t base, uint64_t size)
{
	const unsigned long before = earlymem_free_count();
	const struct claim *const ledger = claims_ledger.entries;
	const long freed = earlymem_give_back(&(struct earlymem_range){ base, size, 0, name });

	if (claims_ledger.entries == ledger && !memblock.reserved.array_is_allocated)
		assert_int_equal(earlymem_free_count(), before + MAX(freed, 0));
	return freed;
}

TEST(a_block_may_be_larger_than_the_largest_order)
{
	for (int is_finished = 0; is_finished < 2; is_finished++) {
		start(is_finished);
		const uint64_t size = 16 * MIB - PAGE_SIZE;

		assert_int_equal(earlymem_take(size + 1, 0, 0, 0), 0);
		assert_int_equal(earlymem_take(size, 0, 0, RAM_END - 1), 0);
		assert_int_equal(earlymem_take(size, 2 * PAGE_SIZE, 0, 0), 0);
		assert_int_equal(earlymem_take(size, 0, 0, 0), RAM_END - size);
		assert_int_equal(give_back(NULL, RAM_END - size, size), PFN_DOWN(size));
	}
}

TEST(a_request_that_cannot_be_met_takes_nothing)
{
	for (int is_finished = 0; is_finished < 2; is_finished++) {
		start(is_finished);
		const unsigned long before = earlymem_free_count();

		assert_int_equal(earlymem_take(0, 0, 0, 0), 0);
		assert_int_equal(earlymem_take(UINT64_MAX, 0, 0, 0), 0);
		assert_int_equal(earlymem_take(1, 1ULL << 63, 0, 0), 0);
		assert_int_equal(earlymem_take(1, 0, UINT64_MAX, 0), 0);
		assert_int_equal(earlymem_take(1, 0, RAM_END - MIB, RAM), 0);
		assert_int_equal(earlymem_take(1, 0, RAM_END - PAGE_SIZE + 1, 0), 0);
		assert_int_equal(earlymem_take(1, 3 * PAGE_SIZE, 0, 0), 0);
		assert_logged("not a power of two");
		assert_int_equal(earlymem_free_count(), before);
	}
}

/* Whether the model has a run for the request. */
static bool fits(const bool *is_free, unsigned long pages, unsigned long align, unsigned long low,
		 unsigned long high)
{
	for (unsigned long first = ROUND_UP(low, align); first + pages <= high; first += align)
		if (!memchr(is_free + first, false, pages))
			return true;
	return false;
}

/* Above the no-map page, where nothing else lies. */
TEST(a_block_is_found_exactly_if_there_is_one)
{
	static bool is_free[PAGES];
	const unsigned long lowest = PAGES / 2 + 1;

	for (int is_finished = 0; is_finished < 2; is_finished++) {
		start(is_finished);
		memset(is_free, true, sizeof(is_free));
		for (int round = 0; round < 3000; round++) {
			const unsigned long pages = 1 + random_below(random_below(9) ? 12 : 1500);
			const unsigned long align = 1UL << random_below(5);
			const unsigned long low = lowest + random_below(PAGES - lowest);
			const unsigned long high = low + random_below(PAGES - low + 1);
			const uint64_t block =
				earlymem_take(PFN_PHYS(pages), PFN_PHYS(align), RAM + PFN_PHYS(low),
					      RAM + PFN_PHYS(high));
			const unsigned long first = PFN_DOWN(block - RAM);

			assert_int_equal(block != 0, fits(is_free, pages, align, low, high));
			if (block) {
				assert_true(fits(is_free, pages, align, first, first + pages) &&
					    first >= low && first + pages <= high);
				memset(is_free + first, false, pages);
			}
			for (unsigned long page = low; page < MIN(low + 9, PAGES); page++) {
				test_log[0] = '\0';
				assert_int_equal(give_back(NULL, RAM + PFN_PHYS(page), PAGE_SIZE),
						 is_free[page] ? -EINVAL : 1);
				is_free[page] = true;
			}
		}
	}
}

TEST(only_pages_from_take_are_given_back_without_a_name)
{
	for (int is_finished = 0; is_finished < 2; is_finished++) {
		start(is_finished);
		const uint64_t block = earlymem_take(5000, 0, 0, 0);

		assert_int_equal(give_back(NULL, FILE_AT, PAGE_SIZE), -EINVAL);
		assert_int_equal(give_back(NULL, block - PAGE_SIZE, 2 * PAGE_SIZE), -EINVAL);
		assert_int_equal(give_back(NULL, block + 1, PAGE_SIZE - 1), -EINVAL);
		assert_int_equal(give_back(NULL, block, 4999), -EINVAL);
		assert_int_equal(give_back(NULL, block, 904), -EINVAL);
		assert_int_equal(give_back(NULL, block, 0), 0);
		assert_int_equal(give_back(NULL, block, 5000), 2);
		assert_int_equal(give_back(NULL, block, 5000), -EINVAL);
	}
	assert_int_equal(give_back(NULL, address_of(earlymem_alloc(0)), PAGE_SIZE), -EINVAL);
}

TEST(a_block_from_before_the_hand_over_is_given_back_after_it)
{
	uint64_t low, high;

	start(false);
	low = earlymem_take(5000, 0, 0, RAM + 4 * MIB);
	high = earlymem_take(MIB, MIB, 0, 0);
	assert_int_equal(earlymem_finish(RAM + 4 * MIB), 0);
	assert_int_equal(earlymem_take(1, 0, high, 0), 0);
	assert_int_equal(give_back(NULL, low, 5000), 2);
	assert_int_equal(give_back(NULL, high + PAGE_SIZE, MIB - PAGE_SIZE), 255);
	assert_int_equal(give_back(NULL, high, MIB), -EINVAL);
}

TEST(a_page_is_free_once_nobody_has_a_byte_in_it)
{
	for (int is_finished = 0; is_finished < 2; is_finished++) {
		start(is_finished);
		assert_int_equal(give_back("file", FILE_AT + 1, 2 * PAGE_SIZE), 1);
		assert_int_equal(give_back("file", FILE_AT, 2), -EINVAL);
		assert_int_equal(give_back("file", FILE_AT, 1), 1);
		assert_int_equal(give_back("file", FILE_AT + 2 * PAGE_SIZE + 1,
					   4 * MIB - 2 * PAGE_SIZE - 101),
				 1021);
		assert_int_equal(give_back("file", FILE_AT, 1), -ENOENT);
		assert_int_equal(give_back("next", FILE_AT + 4 * MIB - 100, 100), 1);
		assert_int_equal(earlymem_take(4 * MIB, 0, FILE_AT, FILE_AT + 4 * MIB), FILE_AT);
	}
}

TEST(a_plain_reservation_keeps_its_page_when_a_neighbour_is_given_back)
{
	start(false);
	assert_int_equal(give_back("next", FILE_AT + 4 * MIB - 100, 100), 0);
	memblock_reserve(FILE_AT + 4 * MIB - 1, 1);
	assert_int_equal(earlymem_finish(0), 0);
	assert_int_equal(give_back("file", FILE_AT, 4 * MIB - 100), 1023);
}

TEST(no_map_ranges_and_tables_are_not_given_back)
{
	struct earlymem_range range;

	start(true);
	assert_int_equal(earlymem_find("secure", &range), 0);
	assert_int_equal(range.type, EARLYMEM_NO_MAP);
	assert_int_equal(earlymem_give_back(&range), -EPERM);
	assert_int_equal(earlymem_find("mem_map", &range), 0);
	assert_int_equal(earlymem_give_back(&range), -EPERM);
	assert_int_equal(earlymem_give_back(NULL), -EINVAL);
	assert_int_equal(give_back("file", FILE_AT, UINT64_MAX), -EINVAL);
	assert_int_equal(give_back("file", FILE_AT, 0), 0);
}

TEST(the_ledger_grows_when_a_claim_is_given_back_in_many_pieces)
{
	for (int is_finished = 0; is_finished < 2; is_finished++) {
		start(is_finished);
		for (int odd = 1; odd >= 0; odd--)
			for (phys_addr_t page = odd; page < 1000; page += 2)
				assert_int_equal(
					give_back("file", FILE_AT + PFN_PHYS(page), PAGE_SIZE), 1);
		assert_true(claims_ledger.max > 500);
		assert_int_equal(earlymem_take(PFN_PHYS(1000), 0, FILE_AT, FILE_AT + 4 * MIB),
				 FILE_AT);
	}
}

TEST(a_claim_is_not_split_if_no_mapped_ram_is_free_for_a_larger_ledger)
{
	phys_addr_t at = FILE_AT + PAGE_SIZE;
	long freed;

	start(true);
	while (earlymem_take(1, 0, 0, RAM + 4 * MIB))
		;
	while ((freed = give_back("file", at, PAGE_SIZE)) == 1)
		at += 2 * PAGE_SIZE;
	assert_int_equal(freed, -ENOMEM);
	assert_logged("the ledger is full");
	assert_non_null(claims_find(at, PAGE_SIZE, CLAIM_ANY, NULL));
}

TEST(next_ram_ends_at_a_range_that_no_call_has_given)
{
	start(false);
	assert_int_equal(earlymem_next_ram(NULL), 0);
	assert_int_equal(earlymem_next_ram(&(struct earlymem_range){ .base = UINT64_MAX }), 0);
	assert_int_equal(earlymem_next_ram(&(struct earlymem_range){ .size = UINT64_MAX }), 0);
	assert_int_equal(earlymem_next_ram(&(struct earlymem_range){ .base = 0 }), 1);
}

TEST(the_page_whose_pointer_is_null_is_not_taken)
{
	for (int up = 0; up < 2; up++) {
		reset_everything();
		test_null_base = RAM;
		memblock_add(RAM, 2 * PAGE_SIZE);
		memblock_set_bottom_up(up);
		assert_int_equal(earlymem_take(1, 0, 0, 0), RAM + PAGE_SIZE);
		assert_int_equal(earlymem_take(1, 0, 0, 0), 0);
	}
}
