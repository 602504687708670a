/* Loops over memblock's lists. */
#ifndef MM_MEMBLOCK_ITER_H
#define MM_MEMBLOCK_ITER_H

#include <mm/memblock_types.h>
#include <stddef.h>

EARLYMEM_BEGIN

/*
 * By entry: `region` is a struct memblock_region *. The list must not change meanwhile.
 * An empty list has one entry, of size 0.
 */
#define for_each_memblock(list, region)        \
	for ((region) = memblock.list.regions; \
	     (region) < memblock.list.regions + memblock.list.cnt; (region)++)
#define for_each_mem_region(region) for_each_memblock(memory, region)
#define for_each_reserved_mem_region(region) for_each_memblock(reserved, region)

/*
 * By range [*p_start, *p_end): `i` is a uint64_t, and any of the pointers may be NULL.
 * `i` holds an address, not an index, so the lists may change during the loop.
 * Cost: O(log n) a step.
 */

/* RAM that is not no-map. */
#define for_each_mem_range(i, p_start, p_end)                                       \
	MEMBLOCK_LOOP(i, memblock_next_range, &memblock.memory, NULL, NUMA_NO_NODE, \
		      MEMBLOCK_HOTPLUG, p_start, p_end, NULL)
#define for_each_mem_range_rev(i, p_start, p_end)                                   \
	MEMBLOCK_LOOP(i, memblock_prev_range, &memblock.memory, NULL, NUMA_NO_NODE, \
		      MEMBLOCK_HOTPLUG, p_start, p_end, NULL)

/*
 * RAM that is not reserved, on node `nid` or on any. In `flags`, MEMBLOCK_MIRROR asks for mirrored
 * memory only; MEMBLOCK_NOMAP and MEMBLOCK_HOTPLUG admit what allocation would skip.
 */
#define for_each_free_mem_range(i, nid, flags, p_start, p_end, p_nid)                           \
	MEMBLOCK_LOOP(i, memblock_next_range, &memblock.memory, &memblock.reserved, nid, flags, \
		      p_start, p_end, p_nid)
#define for_each_free_mem_range_reverse(i, nid, flags, p_start, p_end, p_nid)                   \
	MEMBLOCK_LOOP(i, memblock_prev_range, &memblock.memory, &memblock.reserved, nid, flags, \
		      p_start, p_end, p_nid)

/* `physmem` less the list `type`, which may be NULL. */
#define for_each_physmem_range(i, type, p_start, p_end)                              \
	MEMBLOCK_LOOP(i, memblock_next_range, &memblock.physmem, type, NUMA_NO_NODE, \
		      MEMBLOCK_NONE, p_start, p_end, NULL)

/* The whole pages of each region of `memory`, no-map too, as frame numbers. `i` is an int. */
#define for_each_mem_pfn_range(i, nid, p_start, p_end, p_nid) \
	for ((i) = -1; ((i) = memblock_next_pfn_range(i, nid, p_start, p_end, p_nid)) >= 0;)

/* The loops' steps. A cursor is 0 before the first range and after the last. */
#define MEMBLOCK_LOOP(i, step, ...) for ((i) = 0; ((i) = step(i, __VA_ARGS__)) != 0;)

phys_addr_t memblock_next_range(phys_addr_t cursor, const struct memblock_type *type,
				const struct memblock_type *except, int nid,
				enum memblock_flags flags, phys_addr_t *p_start, phys_addr_t *p_end,
				int *p_nid);
phys_addr_t memblock_prev_range(phys_addr_t cursor, const struct memblock_type *type,
				const struct memblock_type *except, int nid,
				enum memblock_flags flags, phys_addr_t *p_start, phys_addr_t *p_end,
				int *p_nid);
int memblock_next_pfn_range(int index, int nid, unsigned long *p_start, unsigned long *p_end,
			    int *p_nid);

EARLYMEM_END

#endif
