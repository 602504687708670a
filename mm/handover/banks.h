/* How RAM is divided for the bitmap and mem_map: as a whole, or into a piece for each bank. */
#ifndef MM_HANDOVER_BANKS_H
#define MM_HANDOVER_BANKS_H

#include <stdbool.h>

/* The extent of RAM, in frame numbers. */
struct ram_layout {
	unsigned long start;
	unsigned long low_end; /* of lowmem */
	unsigned long end;
	/* The gaps are so wide that each bank gets tables of its own. */
	bool sparse;
	unsigned long banks; /* 1 unless sparse */
};

/* Work out the layout from memblock.memory. It is all zeros if RAM has no whole page. */
struct ram_layout earlymem_ram_layout(void);

/*
 * Step to the bank after the one that ends at *end, which is 0 at first. False after the last.
 * Unless the layout is sparse, all RAM counts as one bank.
 */
bool earlymem_next_bank(const struct ram_layout *layout, unsigned long *start, unsigned long *end);

/* Count the frames of [start, end) that are not wholly RAM. */
unsigned long earlymem_hole_pages(unsigned long start, unsigned long end);

#endif
