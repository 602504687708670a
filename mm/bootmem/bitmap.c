/*
 * Bitmaps, a word at a time. A run of bits is a part of a first word, then whole words, then a part
 * of a last word. Only the two ends need a mask.
 */
#include <mm/bitmap.h>
#include <mm/common/common.h>

/* The bits of a word from `bit` upwards. */
static unsigned long bits_from(unsigned long bit)
{
	return ~0UL << bit % BITS_PER_LONG;
}

/* The first bit that differs from `skip`, which is a word of all zeros or all ones. */
static inline unsigned long find_other(const unsigned long *map, unsigned long size,
				       unsigned long from, unsigned long skip)
{
	const unsigned long *word, *last;
	unsigned long bits;

	if (from >= size)
		return size;
	word = map + from / BITS_PER_LONG;
	last = map + (size - 1) / BITS_PER_LONG;
	for (bits = (*word ^ skip) & bits_from(from); !bits; bits = *word ^ skip) {
		if (word == last)
			return size;
		/* Most runs are long, so skip four words at a time while that is possible. */
		while (last - word > 4 &&
		       !((word[1] ^ skip) | (word[2] ^ skip) | (word[3] ^ skip) | (word[4] ^ skip)))
			word += 4;
		word++;
	}
	from = (word - map) * BITS_PER_LONG + __builtin_ctzl(bits);
	return MIN(from, size);
}

unsigned long find_next_zero_bit(const unsigned long *map, unsigned long size, unsigned long from)
{
	return find_other(map, size, from, ~0UL);
}

unsigned long find_next_bit(const unsigned long *map, unsigned long size, unsigned long from)
{
	return find_other(map, size, from, 0);
}

/* Give `count` bits from `first` the bits of `value`, which is a word of all zeros or all ones. */
static inline void fill(unsigned long *map, unsigned long first, unsigned long count,
			unsigned long value)
{
	unsigned long *word = map + first / BITS_PER_LONG;
	unsigned long *last;
	unsigned long mask = bits_from(first);

	if (!count)
		return;
	last = map + (first + count - 1) / BITS_PER_LONG;
	if (word < last) {
		*word = (*word & ~mask) | (value & mask);
		while (++word < last)
			*word = value;
		mask = ~0UL;
	}
	mask &= ~(bits_from(first + count - 1) << 1);
	*word = (*word & ~mask) | (value & mask);
}

void bitmap_set(unsigned long *map, unsigned long first, unsigned long count)
{
	fill(map, first, count, ~0UL);
}

void bitmap_clear(unsigned long *map, unsigned long first, unsigned long count)
{
	fill(map, first, count, 0);
}
