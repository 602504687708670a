/* What memblock's source files share. Not installed. */
#ifndef MM_MEMBLOCK_INTERNAL_H
#define MM_MEMBLOCK_INTERNAL_H

#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/common/in_charge.h>
#include <mm/log.h>
#include <mm/memblock/lists.h>
#include <mm/memblock/memblock.h>

/* Through a pointer, so that a program without debugging does not link the formatting. */
static inline void memblock_trace(const char *call, phys_addr_t base, phys_addr_t size)
{
	if (unlikely(memblock.trace))
		memblock.trace(call, base, size);
}

/* Whether the lists may still be changed. If not, the log says why. */
static inline bool memblock_is_in_charge(const char *call)
{
	if (earlymem_in_charge == MEMBLOCK_IN_CHARGE)
		return true;
	earlymem_refuse(call, -EPERM, MEMBLOCK_HANDED_OVER);
	return false;
}

/* The regions that a loop or a search with these arguments may use. */
static inline struct memblock_filter memblock_filter(int nid, enum memblock_flags flags)
{
	const unsigned int wanted = flags & MEMBLOCK_MIRROR;
	unsigned int avoided = MEMBLOCK_NOMAP;

	if (memblock.movable_nodes)
		avoided |= MEMBLOCK_HOTPLUG;
	return (struct memblock_filter){ (avoided & ~flags) | wanted, wanted, nid };
}

static inline bool memblock_filter_passes(const struct memblock_filter *filter,
					  const struct memblock_region *region)
{
	return (region->flags & filter->mask) == filter->wanted &&
	       (!numa_valid_node(filter->nid) || region->nid == filter->nid);
}

/* A range as memblock_reserve() stores it. */
static inline struct memblock_region plain_region(phys_addr_t base, phys_addr_t size)
{
	return (struct memblock_region){ base, size, MEMBLOCK_NONE, MAX_NUMNODES };
}

/* alloc.c: a block of pages for an array, in [start, end), and not reserved yet. Or 0. */
phys_addr_t earlymem_find_pages(phys_addr_t size, phys_addr_t start, phys_addr_t end);

static inline bool any_array_has_grown(void)
{
	return memblock.reserved.array_is_allocated | memblock.memory.array_is_allocated |
	       memblock.physmem.array_is_allocated;
}

#endif
