/* A sorted list of regions: searching it and editing it. Knows nothing of allocation. */
#ifndef MM_MEMBLOCK_REGIONS_H
#define MM_MEMBLOCK_REGIONS_H

#include <mm/common/common.h>
#include <mm/memblock_types.h>
#include <stddef.h>

/* The linker sees these names with a prefix, so that they cannot clash with the host's. */
#define regions_search earlymem_regions_search
#define regions_above earlymem_regions_above
#define regions_below earlymem_regions_below
#define regions_add earlymem_regions_add
#define regions_remove earlymem_regions_remove
#define regions_set_flags earlymem_regions_set_flags
#define regions_clear_flags earlymem_regions_clear_flags
#define regions_set_node earlymem_regions_set_node
#define regions_open earlymem_regions_open
#define regions_close earlymem_regions_close
#define regions_rehouse earlymem_regions_rehouse

/* Entries in use: 0 for an empty list, whose cnt is 1. */
static inline unsigned long regions_used(const struct memblock_type *type)
{
	return type->regions[0].size ? type->cnt : 0;
}

static inline struct memblock_region *regions_stop(const struct memblock_type *type)
{
	return type->regions + regions_used(type);
}

/* The last entry that starts at or below `addr`; the first entry if none does. */
inline struct memblock_region *regions_search(const struct memblock_type *type, phys_addr_t addr)
{
	struct memblock_region *region = type->regions;

	for (unsigned long left = type->cnt, half; (half = left / 2); left -= half)
		if (region[half].base <= addr)
			region += half;
	return region;
}

/* The first region that ends above `addr`; regions_stop() if none does. */
inline struct memblock_region *regions_above(const struct memblock_type *type, phys_addr_t addr)
{
	struct memblock_region *region = regions_search(type, addr);

	return region + (region->size && region->base + region->size <= addr);
}

/* Just past the last region that starts below `addr`; the first entry if none does. */
inline struct memblock_region *regions_below(const struct memblock_type *type, phys_addr_t addr)
{
	struct memblock_region *region = regions_search(type, addr);

	return region + (region->size && region->base < addr);
}

/* Where the list's array starts. Notices a `regions` that a caller pointed elsewhere. */
static inline struct memblock_region *regions_array(struct memblock_type *type)
{
	if ((uintptr_t)type->regions - (uintptr_t)type->array >= type->max * sizeof(*type->array)) {
		type->array = type->regions;
		type->array_is_allocated = false;
	}
	return type->array;
}

struct region_edit {
	phys_addr_t base;
	phys_addr_t end; /* above base */
	enum memblock_flags flags;
	int nid;
};

/* Make an edit and return 0, or change nothing and return the `max` that it needs. */
typedef unsigned long region_edit_fn(struct memblock_type *type, const struct region_edit *edit);

region_edit_fn regions_add; /* fills the gaps with `flags` and `nid` */
region_edit_fn regions_remove;
region_edit_fn regions_set_flags;
region_edit_fn regions_clear_flags;
region_edit_fn regions_set_node;

/*
 * The array beneath the edits. These keep `cnt` right, and may move every entry.
 */

/* Make room for an entry before `at`, in a list neither empty nor full, and return that slot. */
struct memblock_region *regions_open(struct memblock_type *type, const struct memblock_region *at);

/* Drop the entries [first, stop). */
void regions_close(struct memblock_type *type, struct memblock_region *first,
		   struct memblock_region *stop);

/* Move the list into another array, which has room for it. */
void regions_rehouse(struct memblock_type *type, struct memblock_region *array, unsigned long max);

#endif
