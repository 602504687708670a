#include <mm/bitmap.h>
#include <tests/unit/unit.h>

#define BITS (16 * BITS_PER_LONG)

static unsigned long first_with(const bool *bits, unsigned long size, unsigned long from,
				bool value)
{
	while (from < size && bits[from] != value)
		from++;
	return MIN(from, size);
}

TEST(words_agree_with_single_bits)
{
	unsigned long map[BITS / BITS_PER_LONG] = { 0 };
	bool bits[BITS] = { false };

	for (int round = 0; round < 5000; round++) {
		const unsigned long first = random_below(BITS), size = random_below(BITS + 1);
		const unsigned long count = random_below(BITS - first + 1) >> random_below(8);
		const unsigned long from = random_below(BITS + 2);
		const bool value = random_below(2);

		(value ? bitmap_set : bitmap_clear)(map, first, count);
		memset(bits + first, value, count);
		for (unsigned long bit = 0; bit < BITS; bit++)
			assert_int_equal(test_bit(bit, map), bits[bit]);
		assert_int_equal(find_next_bit(map, size, from),
				 first_with(bits, size, from, true));
		assert_int_equal(find_next_zero_bit(map, size, from),
				 first_with(bits, size, from, false));
	}
}
