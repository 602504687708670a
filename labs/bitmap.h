/* Lab 3: a bitmap with one bit for each page. A bit that is set means that the page is taken. */
#ifndef LABS_BITMAP_H
#define LABS_BITMAP_H

#include <labs/lab.h>

struct bootmem {
	/* The frames [start_pfn, end_pfn). Bit 0 of map[0] is for start_pfn. */
	unsigned long start_pfn;
	unsigned long end_pfn;
	unsigned char *map;

	/* The frame at which the next search starts. It is not below start_pfn. */
	unsigned long hint_pfn;
	/* The address at which the previous block ended; 0 if nothing may be packed behind it. */
	phys_addr_t last_end;
};

static inline unsigned long bit_of(const struct bootmem *bdata, unsigned long pfn)
{
	if (pfn < bdata->start_pfn || pfn >= bdata->end_pfn)
		lab_fail("pfn %#lx is outside the bitmap, which is for the frames [%#lx, %#lx)",
			 pfn, bdata->start_pfn, bdata->end_pfn);
	return pfn - bdata->start_pfn;
}

static inline bool page_is_taken(const struct bootmem *bdata, unsigned long pfn)
{
	const unsigned long bit = bit_of(bdata, pfn);

	return bdata->map[bit / 8] & (1U << (bit % 8));
}

static inline void take_page(struct bootmem *bdata, unsigned long pfn)
{
	const unsigned long bit = bit_of(bdata, pfn);

	bdata->map[bit / 8] |= 1U << (bit % 8);
}

/*
 * Allocate `size` bytes at a multiple of `align`, and at or above the address `goal`. `size` is not
 * 0, `align` is a power of two, and `goal` may be any address, or 0.
 *
 * 1. A run is PFN_UP(size) free pages in a row that start at a multiple of `align`. Find the lowest
 *    run that is at or above both the goal and hint_pfn.
 * 2. If there is none, fall back: find the lowest run at or above the goal.
 * 3. The block starts where the run does, with one exception. If last_end lies inside the page just
 *    before the run, the block starts at ROUND_UP(last_end, align), unless that is below the goal.
 * 4. Take the pages that the block has a byte in. Set last_end to the block's end, and hint_pfn to
 *    the first frame behind those pages.
 *
 * Result: the block's address; or 0 if there is no run, and then nothing has changed.
 */
phys_addr_t alloc_bootmem_bdata(struct bootmem *bdata, phys_addr_t size, phys_addr_t align,
				phys_addr_t goal);

#endif
