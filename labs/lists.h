/*
 * Labs 1 and 2: a list of regions in a plain array.
 *
 * A region is a struct memblock_region, with the fields base, size, flags and nid (its node). It
 * holds the addresses from `base` up to, but without, memblock_region_end(region).
 *
 * A list keeps four promises. You can rely on them when you are called, and must keep them.
 *
 *	sorted		the regions are in address order
 *	disjoint	no address is in two regions
 *	minimal		no region is empty, and regions that touch and are alike are one region
 *	the total	total_size is the sum of the sizes
 */
#ifndef LABS_LISTS_H
#define LABS_LISTS_H

#include <labs/lab.h>
#include <mm/memblock_types.h>

struct region_list {
	struct memblock_region *regions; /* an array of `max` entries, which stays where it is */
	unsigned long cnt;		 /* the first `cnt` are in use; an empty list has 0 */
	unsigned long max;
	phys_addr_t total_size;
};

/* Two regions are alike if they have the same flags and the same node. */
static inline bool are_alike(const struct memblock_region *a, const struct memblock_region *b)
{
	return a->flags == b->flags && a->nid == b->nid;
}

/*
 * Lab 1. Add the range [base, base + size), which is not empty and does not wrap. Addresses that
 * the list has already keep their flags and node. The others get `flags` and `nid`.
 *
 * Result: 0, or -ENOMEM with the list unchanged. A gap is a piece of the range that the list does
 * not have yet. The call may fail only if the array is full, or has fewer spare entries than gaps.
 */
int memblock_add_region(struct region_list *list, phys_addr_t base, phys_addr_t size, int nid,
			enum memblock_flags flags);

/*
 * Lab 2. Remove the range [base, base + size), which is not empty and does not wrap. The list need
 * not have all of it, or any of it. What is left of a region keeps its flags and node.
 *
 * Result: 0, or -ENOMEM with the list unchanged. The call may fail only if the array has fewer than
 * two spare entries.
 */
int memblock_remove_range(struct region_list *list, phys_addr_t base, phys_addr_t size);

/*
 * Lab 2. Find the highest place for a block of `size` bytes that starts at a multiple of `align`,
 * lies inside [low, high), and has no byte in `reserved`. Change nothing.
 *
 * [low, high) is RAM, and 0 < low < high. `size` is not 0, and `align` is a power of two.
 * Result: the block's address, or 0 if there is no such place.
 */
phys_addr_t memblock_find_range_top_down(const struct region_list *reserved, phys_addr_t low,
					 phys_addr_t high, phys_addr_t size, phys_addr_t align);

#endif
