/*
 * Lab 4, the textbook way: join while the buddy is free, and halve until it fits.
 *
 * Each block is one half of a block of the next order, and the other half is its buddy:
 *
 *	order 3   [                   0                  ]
 *	order 2   [         0        ][         4        ]
 *	order 1   [    0   ][    2   ][    4   ][    6   ]
 *	order 0   [ 0 ][ 1 ][ 2 ][ 3 ][ 4 ][ 5 ][ 6 ][ 7 ]
 *
 * The blocks 2 and 4 of order 1 are neighbours, but not buddies. Together they would start at frame
 * 2, and a block of order 2 must start at a multiple of 4.
 *
 * In binary, two buddies of order n differ in bit n alone. That bit is clear in the lower one.
 * The joined block has the number of that lower one:
 *
 *	order 1	  4 = 100  and  6 = 110  join to  4 = 100  of order 2
 *
 * So neither function searches, and neither takes more than MAX_ORDER steps, however large RAM is.
 */
#include <labs/buddy.h>

/* The other half of the block of the next order. */
static unsigned long __find_buddy_pfn(unsigned long pfn, unsigned int order)
{
	return pfn ^ (1UL << order);
}

/*
 * To free page 5, where page 4 and the block 6 of order 1 are free:
 *
 *	order 0   [ 4 ][ 5 ]              the buddy is free: take it off its list, and join
 *	order 1   [    4   ][    6   ]    so is this one
 *	order 2   [         4        ]    its buddy, 0, is not: the block goes on this list
 */
void free_one_page(struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	/* Blocks of the highest order stay apart, since there is no list for a larger one. */
	while (order < MAX_ORDER - 1) {
		const unsigned long buddy = __find_buddy_pfn(pfn, order);

		/* A buddy that is only partly free is on a lower list, and does not count. */
		if (!free_list_has(lists, buddy, order))
			break;
		free_list_del(lists, buddy, order);
		pfn = MIN(pfn, buddy);
		order++;
	}
	free_list_add(lists, pfn, order);
}

/*
 * Halve a block of order `high`, which is on no list, until its first part has order `low`. Each
 * upper half is free. To get one page out of a block of order 3:
 *
 *	order 2   [         0        ][      4, free     ]
 *	order 1   [    0   ][ 2, free]
 *	order 0   [ 0 ][ 1 ]    page 1 is free, and page 0 is the result
 */
static void expand(struct free_lists *lists, unsigned long pfn, unsigned int low, unsigned int high)
{
	while (high > low) {
		high--;
		free_list_add(lists, pfn + (1UL << high), high);
	}
}

unsigned long __rmqueue_smallest(struct free_lists *lists, unsigned int order)
{
	/* Use the smallest block that will do, to save the large ones for large requests. */
	for (unsigned int found = order; found < MAX_ORDER; found++) {
		const unsigned long pfn = free_list_first(lists, found);

		if (pfn == NO_BLOCK)
			continue;
		free_list_del(lists, pfn, found);
		expand(lists, pfn, order, found);
		return pfn;
	}
	return NO_BLOCK;
}
