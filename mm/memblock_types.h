/* memblock's structures. Callers read the documented fields directly. */
#ifndef MM_MEMBLOCK_TYPES_H
#define MM_MEMBLOCK_TYPES_H

#include <mm/pfn.h>

EARLYMEM_BEGIN

#define INIT_MEMBLOCK_REGIONS 128

enum memblock_flags {
	MEMBLOCK_NONE = 0,
	MEMBLOCK_HOTPLUG = 1, /* may be unplugged */
	MEMBLOCK_MIRROR = 2,  /* mirrored, so tried first */
	MEMBLOCK_NOMAP = 4,   /* must not be mapped or allocated */
	/* Not a flag: keeps the type 32 bits wide with and without -fshort-enums. */
	MEMBLOCK_FLAGS_WIDTH = 1 << 30,
};
EARLYMEM_FLAG_SET(memblock_flags)

struct memblock_region {
	phys_addr_t base;
	phys_addr_t size;
	enum memblock_flags flags;
	int nid; /* MAX_NUMNODES if none was given */
};

/*
 * regions[0..cnt) is sorted, disjoint and minimal: neighbours that touch differ in flags or node.
 * An empty list has cnt 1 and a zeroed regions[0]. Any change invalidates pointers into a list,
 * `regions` included, because the entries slide inside their array:
 *
 *	array        regions         regions + cnt    array + max
 *	|............|###############|................|
 */
struct memblock_type {
	unsigned long cnt;
	unsigned long max;
	phys_addr_t total_size;
	struct memblock_region *regions;
	const char *name;

	/* Private. */
	struct memblock_region *array;
	bool array_is_allocated; /* from memblock itself */
};

/* Private: which regions of `memory` a search or a loop may use. */
struct memblock_filter {
	unsigned int mask; /* flags & mask must equal wanted */
	unsigned int wanted;
	int nid;
};

/* Private: a search for `size` bytes inside [start, end). */
struct memblock_search {
	phys_addr_t size;
	phys_addr_t align;
	phys_addr_t start;
	phys_addr_t end;
	struct memblock_filter filter;
};

/*
 * Kept for compatibility. Earlier releases had these names, so programs may still use them, but
 * the library does not: the macro, the function and the type below, and the last two fields of
 * struct memblock. The loops of <mm/memblock_iter.h> replace the first two.
 */
#define MEMBLOCK_LOOP(i, step, ...) for ((i) = 0; ((i) = step(i, __VA_ARGS__)) != 0;)

phys_addr_t memblock_prev_range(phys_addr_t cursor, const struct memblock_type *type,
				const struct memblock_type *except, int nid,
				enum memblock_flags flags, phys_addr_t *p_start, phys_addr_t *p_end,
				int *p_nid);

struct memblock_hint {
	phys_addr_t found;
	struct memblock_search search;
	bool bottom_up;
	uint32_t lists;
};

struct memblock {
	bool bottom_up;
	phys_addr_t current_limit;
	struct memblock_type memory;
	struct memblock_type reserved;
	struct memblock_type physmem; /* all RAM ever reported, whatever was removed later */

	/* Private. */
	bool can_resize;
	bool has_mirror;
	bool movable_nodes;
	bool is_scanned; /* by a call of <earlymem.h> */
	const char *caller;
	void (*trace)(const char *call, phys_addr_t base, phys_addr_t size);
	void (*trace_taking)(const char *call, phys_addr_t base, phys_addr_t size);
	const struct memblock_ledger *ledger; /* NULL until something is claimed */

	/* Kept for compatibility, and never set. */
	bool retired;
	struct memblock_hint hint;
};

static inline phys_addr_t memblock_region_end(const struct memblock_region *region)
{
	return region->base + region->size;
}

static inline bool memblock_is_nomap(const struct memblock_region *region)
{
	return region->flags & MEMBLOCK_NOMAP;
}

static inline bool memblock_is_hotpluggable(const struct memblock_region *region)
{
	return region->flags & MEMBLOCK_HOTPLUG;
}

static inline bool memblock_is_mirror(const struct memblock_region *region)
{
	return region->flags & MEMBLOCK_MIRROR;
}

static inline int memblock_get_region_node(const struct memblock_region *region)
{
	return region->nid;
}

EARLYMEM_END

#endif
