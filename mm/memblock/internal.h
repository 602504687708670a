/* What memblock's source files share. Not installed. */
#ifndef MM_MEMBLOCK_INTERNAL_H
#define MM_MEMBLOCK_INTERNAL_H

#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/memblock.h>
#include <mm/memblock/regions.h>

#define memblock_edit earlymem_memblock_edit
#define memblock_grow earlymem_memblock_grow
#define memblock_grown_array earlymem_memblock_grown_array
#define memblock_find earlymem_memblock_find

/* Through a pointer, so that a program without debugging does not link the formatting. */
static inline void memblock_trace(const char *call, phys_addr_t base, phys_addr_t size)
{
	if (memblock.trace)
		memblock.trace(call, base, size);
}

/* The regions that a loop or a search with these arguments may use. */
static inline struct memblock_filter memblock_filter(int nid, enum memblock_flags flags)
{
	const unsigned int avoided =
		MEMBLOCK_NOMAP | (memblock.movable_nodes ? MEMBLOCK_HOTPLUG : 0);
	const unsigned int wanted = flags & MEMBLOCK_MIRROR;

	return (struct memblock_filter){ (avoided & ~flags) | wanted, wanted, nid };
}

static inline bool memblock_filter_passes(const struct memblock_filter *filter,
					  const struct memblock_region *region)
{
	return (region->flags & filter->mask) == filter->wanted &&
	       (!numa_valid_node(filter->nid) || region->nid == filter->nid);
}

static inline bool memblock_has_hint(void)
{
	return BUILT_FOR_SPEED && memblock.hint.found;
}

/* Changes when a caller rewrites a list's fields behind memblock's back. */
static inline uint32_t memblock_fingerprint(void)
{
	const struct memblock_type *lists[] = { &memblock.memory, &memblock.reserved };
	phys_addr_t sum = 0;

	for (int i = 0; i < 2; i++)
		sum = ((sum * 33 + (uintptr_t)lists[i]->regions) * 33 + lists[i]->total_size) * 33 +
		      lists[i]->cnt;
	return (uint32_t)(sum + ((uint64_t)sum >> 32) * 33);
}

static inline phys_addr_t memblock_pointer_limit(void)
{
	return sizeof(phys_addr_t) > sizeof(void *) ? memblock_lowmem_limit() :
						      memblock.current_limit;
}

/* Edit a list, growing it if need be. 0 or -ENOMEM. */
int memblock_edit(struct memblock_type *type, region_edit_fn *apply,
		  const struct region_edit *edit);

/* Give a list room for `needed` entries, outside the range of `avoid` if given. 0 or -ENOMEM. */
int memblock_grow(struct memblock_type *type, unsigned long needed,
		  const struct region_edit *avoid);

/* The size of the list's grown array, with its address in *addr; 0 if it has none. */
phys_addr_t memblock_grown_array(struct memblock_type *type, phys_addr_t *addr);

/* The address that answers a search, or 0. */
phys_addr_t memblock_find(const struct memblock_search *search);

#endif
