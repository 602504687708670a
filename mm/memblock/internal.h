/* What memblock's source files share. Not installed. */
#ifndef MM_MEMBLOCK_INTERNAL_H
#define MM_MEMBLOCK_INTERNAL_H

#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/common/phase.h>
#include <mm/log.h>
#include <mm/memblock/lists.h>
#include <mm/memblock/memblock.h>

/* Whether the lists may still be changed. If not, the log says why. */
static inline bool memblock_is_in_charge(const char *call)
{
	if (earlymem_phase == PHASE_MEMBLOCK)
		return true;
	earlymem_refuse(call, -EPERM, MEMBLOCK_HANDED_OVER);
	return false;
}

/* What a search for a block finds. */
struct place {
	phys_addr_t base;	      /* 0: nothing fits */
	struct memblock_region *next; /* the first entry of `reserved` above the block */
};

/* The filter that picks the regions of `memory` which a loop or a search may use. */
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

/*
 * Two ranges, of which either may be empty, are about to stop being free RAM. Move the grown arrays
 * out of both. Result: 0; -ENOMEM; or -EBUSY if a table that cannot move lies there.
 */
int earlymem_move_tables_from(const char *call, struct phys_range first, struct phys_range second);

static inline bool any_array_has_grown(void)
{
	return memblock.reserved.array_is_allocated | memblock.memory.array_is_allocated |
	       memblock.physmem.array_is_allocated;
}

#endif
