/*
 * Lab 3, the textbook way: start at the goal or the hint, find a clear run, fall back once, and
 * pack the block behind the previous one.
 *
 * The hint is where the previous block ended. The pages before it are mostly taken, so a search
 * that starts there saves passing them again. But it also skips any holes among them. If nothing
 * fits behind the hint, the search therefore falls back, and starts once more at the goal:
 *
 *	           goal            hint
 *	bitmap   ..|##....#########|..##.#
 *	first try                  >>>>>>>      no run of four pages
 *	fall back  >>[  ]                       found
 *
 * A bit stands for a whole page, which is a waste for a block of 100 bytes. So if the run is right
 * behind the page in which the previous block ended, the new block moves down into that page:
 *
 *	pages    |       taken       |      the run      |
 *	blocks   [previous][new block           ]
 */
#include <labs/bitmap.h>

/* No bitmap has frame 0 free, because an address of 0 means failure. */
#define NO_RUN 0

/* How many pages from `pfn` on are free in a row. It stops counting at `most`. */
static unsigned long count_free(const struct bootmem *bdata, unsigned long pfn, unsigned long most)
{
	unsigned long count = 0;

	while (count < most && !page_is_taken(bdata, pfn + count))
		count++;
	return count;
}

/* The lowest run of free pages, at or above frame `from`, that starts at a multiple of `step`. */
static unsigned long find_run(const struct bootmem *bdata, unsigned long from, unsigned long pages,
			      unsigned long step)
{
	/* It is the frame number that must be aligned, and not the index of its bit. */
	unsigned long pfn = ROUND_UP(from, step);

	while (pfn + pages <= bdata->end_pfn) {
		const unsigned long count = count_free(bdata, pfn, pages);

		if (count == pages)
			return pfn;
		/* Frame pfn + count is taken, so no run that starts at or below it can do. */
		pfn = ROUND_UP(pfn + count + 1, step);
	}
	return NO_RUN;
}

/* Where the block starts: behind the previous one if that is possible, or else at the run. */
static phys_addr_t pack(const struct bootmem *bdata, unsigned long run, phys_addr_t align,
			phys_addr_t goal)
{
	const phys_addr_t packed = ROUND_UP(bdata->last_end, align);
	const bool page_has_room = bdata->last_end % PAGE_SIZE != 0;

	if (page_has_room && PFN_DOWN(bdata->last_end) + 1 == run && packed >= goal)
		return packed;
	return PFN_PHYS(run);
}

phys_addr_t alloc_bootmem_bdata(struct bootmem *bdata, phys_addr_t size, phys_addr_t align,
				phys_addr_t goal)
{
	/* The request in pages. Every page is aligned to a page's size or less. */
	const unsigned long pages = PFN_UP(size);
	const unsigned long step = MAX(PFN_DOWN(align), 1);
	const unsigned long lowest = MAX(PFN_UP(goal), bdata->start_pfn);
	unsigned long run;
	phys_addr_t block;

	run = find_run(bdata, MAX(lowest, bdata->hint_pfn), pages, step);
	if (run == NO_RUN)
		run = find_run(bdata, lowest, pages, step);
	if (run == NO_RUN)
		return 0;

	block = pack(bdata, run, align, goal);
	bdata->last_end = block + size;
	bdata->hint_pfn = PFN_UP(bdata->last_end);

	/* A packed block may end a page early, so count from its end, and not with `pages`. */
	for (unsigned long pfn = run; pfn < bdata->hint_pfn; pfn++)
		take_page(bdata, pfn);
	return block;
}
