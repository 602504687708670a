/* Bitmaps, worked on a word at a time. Bit 0 is the lowest bit of word 0. */
#ifndef MM_BITMAP_H
#define MM_BITMAP_H

#include <mm/compiler.h>
#include <stdbool.h>

EARLYMEM_BEGIN

#define BITS_PER_LONG (__SIZEOF_LONG__ * 8UL)

/* The first clear (or set) bit in [from, size); `size` if there is none. */
unsigned long find_next_zero_bit(const unsigned long *map, unsigned long size, unsigned long from);
unsigned long find_next_bit(const unsigned long *map, unsigned long size, unsigned long from);

/* Set (or clear) `count` bits from `first`. */
void bitmap_set(unsigned long *map, unsigned long first, unsigned long count);
void bitmap_clear(unsigned long *map, unsigned long first, unsigned long count);

static inline bool test_bit(unsigned long bit, const unsigned long *map)
{
	return map[bit / BITS_PER_LONG] >> bit % BITS_PER_LONG & 1;
}

EARLYMEM_END

#endif
