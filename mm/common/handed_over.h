/* Which frames the allocators after memblock have been given. Reserving there protects nothing. */
#ifndef MM_COMMON_HANDED_OVER_H
#define MM_COMMON_HANDED_OVER_H

#include <mm/common/common.h>

/* Holds every frame that was ever given, and perhaps others between them. Starts as zeros. */
struct pfn_hull {
	unsigned long start;
	unsigned long end;
};

extern struct pfn_hull earlymem_given_to_bootmem, earlymem_given_to_buddy;

static inline bool hull_meets(const struct pfn_hull *hull, unsigned long start, unsigned long end)
{
	return start < hull->end && hull->start < end;
}

static inline void hull_widen(struct pfn_hull *hull, unsigned long start, unsigned long end)
{
	hull->start = hull->end ? MIN(hull->start, start) : start;
	hull->end = MAX(hull->end, end);
}

#endif
