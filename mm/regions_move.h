/*
 * memmove() for whole regions. Long lists spend most of their time here, and a C library built
 * for size copies byte by byte.
 */
#ifndef MM_REGIONS_MOVE_H
#define MM_REGIONS_MOVE_H

#include <mm/memblock_types.h>

/* Move `count` entries to a lower address, or to another array. */
void regions_move_down(struct memblock_region *to, const struct memblock_region *from,
		       unsigned long count);

/* Move `count` entries to a higher address. */
void regions_move_up(struct memblock_region *to, const struct memblock_region *from,
		     unsigned long count);

#endif
