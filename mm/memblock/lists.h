/*
 * A list of regions. Read this first; then lists.c, calls.c, alloc.c and arrays.c.
 *
 * A region is a range of addresses, with flags and a node. A list keeps its regions in one array,
 * and keeps three promises. It is sorted. It is disjoint: no address is in two regions. And it is
 * minimal: regions that touch and are alike, with the same flags and node, are one region.
 *
 *	addresses   0x1000      0x3000      0x5000      0x7000      0x9000
 *	regions     [   first   ]           [  second   ][  no-map  ]
 *
 * Being sorted, a list is searched by halving. An edit then changes only the entries at that place.
 * Nothing here allocates: an edit that finds the array too small changes nothing, and says so.
 */
#ifndef MM_MEMBLOCK_LISTS_H
#define MM_MEMBLOCK_LISTS_H

#include <mm/common/common.h>
#include <mm/memblock_types.h>
#include <stddef.h>

/* Entries in use. An empty list has cnt 1 and a zeroed entry, as in Linux up to 6.1. */
static inline unsigned long regions_used(const struct memblock_type *type)
{
	return unlikely(!type->regions[0].size) ? 0 : type->cnt;
}

/* Just past the last region. */
static inline struct memblock_region *regions_stop(const struct memblock_type *type)
{
	return type->regions + regions_used(type);
}

/* The last entry that starts at or below `addr`; the first entry if none does. */
static inline struct memblock_region *memblock_search(const struct memblock_type *type,
						      phys_addr_t addr)
{
	struct memblock_region *region = type->regions;
	unsigned long left = type->cnt;

	for (unsigned long half = left / 2; half; half = left / 2) {
		if (region[half].base <= addr)
			region += half;
		left -= half;
	}
	return region;
}

/* The first region that ends above `addr`; regions_stop() if none does. */
static inline struct memblock_region *regions_above(const struct memblock_type *type,
						    phys_addr_t addr)
{
	struct memblock_region *region = memblock_search(type, addr);

	if (memblock_region_end(region) <= addr && region->size)
		region++;
	return region;
}

/* Just past the last region that starts below `addr`; the first entry if none does. */
static inline struct memblock_region *regions_below(const struct memblock_type *type,
						    phys_addr_t addr)
{
	struct memblock_region *region = memblock_search(type, addr);

	if (region->size && region->base < addr)
		region++;
	return region;
}

/*
 * Where the list's array starts. As in Linux, a caller may have pointed `regions` at an array of
 * its own. That array then becomes the list's.
 */
static inline struct memblock_region *regions_array(struct memblock_type *type)
{
	const uintptr_t offset = (uintptr_t)type->regions - (uintptr_t)type->array;

	if (unlikely(offset >= type->max * sizeof(*type->array))) {
		type->array = type->regions;
		type->array_is_allocated = false;
	}
	return type->array;
}

static inline bool regions_alike(const struct memblock_region *a, const struct memblock_region *b)
{
	return a->flags == b->flags && a->nid == b->nid;
}

static inline bool has_room(const struct memblock_type *type, unsigned long more)
{
	return more <= type->max - regions_used(type);
}

/*
 * The edits. A range is never empty and never wraps. False means that the array lacks room, and
 * that nothing has changed.
 */

/* Add `range`, with its flags and node. `next` is regions_above() its base. */
bool earlymem_list_add(struct memblock_type *type, struct memblock_region *next,
		       const struct memblock_region *range);

/* The number of free entries that earlymem_list_add() needs for this range. */
unsigned long earlymem_entries_to_add(const struct memblock_type *type,
				      struct memblock_region *next,
				      const struct memblock_region *range);

/* Remove [base, end). It needs one free entry at most, to split a region in two. */
bool earlymem_list_remove(struct memblock_type *type, phys_addr_t base, phys_addr_t end);

/* A change to the flags or the node of what a list has in [base, end). */
struct region_change {
	phys_addr_t base;
	phys_addr_t end;
	unsigned int set; /* flags */
	unsigned int clear;
	bool sets_node;
	int nid;
};

/* Apply a change. It needs two free entries at most, for a split at each edge. */
bool earlymem_list_change(struct memblock_type *type, const struct region_change *change);

/* Move the list into another array, of `max` entries. */
void earlymem_list_move(struct memblock_type *type, struct memblock_region *array,
			unsigned long max);

#endif
