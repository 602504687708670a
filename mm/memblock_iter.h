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
 * Cost: O(1) a step; O(log n) after a change.
 */

/* RAM that is not no-map. */
#define for_each_mem_range(i, p_start, p_end)                                                      \
	MEMBLOCK_WALK(i, memblock_walk_up, &memblock.memory, NULL, NUMA_NO_NODE, MEMBLOCK_HOTPLUG, \
		      p_start, p_end, NULL)
#define for_each_mem_range_rev(i, p_start, p_end)                                  \
	MEMBLOCK_WALK(i, memblock_walk_down, &memblock.memory, NULL, NUMA_NO_NODE, \
		      MEMBLOCK_HOTPLUG, p_start, p_end, NULL)

/*
 * RAM that is not reserved, on node `nid` or on any. In `flags`, MEMBLOCK_MIRROR asks for mirrored
 * memory only; MEMBLOCK_NOMAP and MEMBLOCK_HOTPLUG admit what allocation would skip.
 */
#define for_each_free_mem_range(i, nid, flags, p_start, p_end, p_nid)                        \
	MEMBLOCK_WALK(i, memblock_walk_up, &memblock.memory, &memblock.reserved, nid, flags, \
		      p_start, p_end, p_nid)
#define for_each_free_mem_range_reverse(i, nid, flags, p_start, p_end, p_nid)                  \
	MEMBLOCK_WALK(i, memblock_walk_down, &memblock.memory, &memblock.reserved, nid, flags, \
		      p_start, p_end, p_nid)

/* `physmem` less the list `type`, which may be NULL. */
#define for_each_physmem_range(i, type, p_start, p_end)                                          \
	MEMBLOCK_WALK(i, memblock_walk_up, &memblock.physmem, type, NUMA_NO_NODE, MEMBLOCK_NONE, \
		      p_start, p_end, NULL)

/* The whole pages of each region of `memory`, no-map too, as frame numbers. `i` is an int. */
#define for_each_mem_pfn_range(i, nid, p_start, p_end, p_nid) \
	for ((i) = -1; ((i) = memblock_next_pfn_range(i, nid, p_start, p_end, p_nid)) >= 0;)

/*
 * Private: what a loop keeps between its steps. The loop's `i` is the cursor, from which a step
 * knows where to go on. It is 0 before the first step and after the last.
 */
struct memblock_walk {
	const struct memblock_type *type;
	const struct memblock_type *except;
	int nid;
	enum memblock_flags flags;
	/* The last range, and the entries of both lists at which it lay. */
	phys_addr_t start;
	phys_addr_t end;
	int range_nid;
	unsigned long type_index;
	unsigned long except_index;
};

phys_addr_t memblock_walk_up(struct memblock_walk *walk, phys_addr_t cursor);
phys_addr_t memblock_walk_down(struct memblock_walk *walk, phys_addr_t cursor);

/* Pass on the range of a step, if there was one. Result: its cursor. */
static inline phys_addr_t memblock_walk_result(const struct memblock_walk *walk, phys_addr_t cursor,
					       phys_addr_t *p_start, phys_addr_t *p_end, int *p_nid)
{
	if (cursor && p_start)
		*p_start = walk->start;
	if (cursor && p_end)
		*p_end = walk->end;
	if (cursor && p_nid)
		*p_nid = walk->range_nid;
	return cursor;
}

/* Each loop's walk has a name of its own, so that loops can nest. */
#define MEMBLOCK_JOIN(a, b) a##b
#define MEMBLOCK_WALK_NAME(number) MEMBLOCK_JOIN(memblock_walk_, number)
#define MEMBLOCK_WALK(...) MEMBLOCK_WALK_AS(MEMBLOCK_WALK_NAME(__COUNTER__), __VA_ARGS__)
#define MEMBLOCK_WALK_AS(walk, i, step, type, except, nid, flags, ...)                             \
	for (struct memblock_walk walk = { type, except, nid, flags, (phys_addr_t)((i) = 0), 0, 0, \
					   0, 0 };                                                 \
	     ((i) = memblock_walk_result(&(walk), step(&(walk), (phys_addr_t)(i)),                 \
					 __VA_ARGS__)) != 0;)

int memblock_next_pfn_range(int index, int nid, unsigned long *p_start, unsigned long *p_end,
			    int *p_nid);

/*
 * One step upward without a loop: the first range above `cursor` that is in `type` and not in
 * `except`. Result: the next cursor, or 0 if there is no such range. Cost: O(log n).
 */
phys_addr_t memblock_next_range(phys_addr_t cursor, const struct memblock_type *type,
				const struct memblock_type *except, int nid,
				enum memblock_flags flags, phys_addr_t *p_start, phys_addr_t *p_end,
				int *p_nid);

EARLYMEM_END

#endif
