/* How RAM is divided for the bitmap and mem_map: one stretch, or a piece for each bank. */
#ifndef MM_HANDOVER_BANKS_H
#define MM_HANDOVER_BANKS_H

#include <stdbool.h>

/* In frames. */
struct ram_layout {
	unsigned long start;
	unsigned long low_end; /* of lowmem */
	unsigned long end;
	bool sparse;
	unsigned long banks; /* 1 unless sparse */
};

struct ram_layout earlymem_ram_layout(void);

/* The bank after the one that ends at *end, which is 0 at first. False after the last. */
bool earlymem_next_bank(const struct ram_layout *layout, unsigned long *start, unsigned long *end);

/* The frames of a range that are not wholly RAM. */
unsigned long earlymem_hole_pages(unsigned long start, unsigned long end);

#endif
