/*
 * memblock: RAM and its reservations as sorted lists of regions, with Linux 6.12's names.
 *
 * For every call that takes a range:
 *  - size 0 changes nothing and succeeds;
 *  - a range that would wrap is cut to end at PHYS_ADDR_MAX, so the last byte of the address space
 *    is never managed;
 *  - a call that fails has changed nothing;
 *  - once bootmem or the buddy allocator is in charge, a call that would change a list is refused.
 *
 * In costs, n is the length of the list and k the number of regions in the range. "A move" shifts
 * the shorter side of the array when the number of entries changes.
 */
#ifndef MM_MEMBLOCK_H
#define MM_MEMBLOCK_H

#include <mm/errno.h>
#include <mm/memblock_types.h>
#include <stddef.h>

EARLYMEM_BEGIN

extern struct memblock memblock;

/*
 * Editing the lists.
 *
 * Result: 0; or, with the cause in the log:
 *   -ENOMEM  the list is full and cannot grow;
 *   -EPERM   memblock is no longer in charge;
 *   -EBUSY   the range holds a table of the library's that cannot move, such as a grown ledger;
 *   -EINVAL  `type` is NULL.
 * A grown array in a range that is reserved, removed or made no-map moves away first, and -ENOMEM
 * can also mean that it has no other place.
 * Cost: O(log n + k) and a move. A range with regions of different flags or nodes may take a move
 * for each of them.
 */

/* Add RAM. Only gaps are filled: regions already there keep their flags and node. */
int memblock_add(phys_addr_t base, phys_addr_t size);
int memblock_add_node(phys_addr_t base, phys_addr_t size, int nid, enum memblock_flags flags);
/* Add to any list. The calls above use this one, which leaves nothing in the debug log itself. */
int memblock_add_range(struct memblock_type *type, phys_addr_t base, phys_addr_t size, int nid,
		       enum memblock_flags flags);
/* Record RAM in `physmem`, which allocation never looks at. */
int memblock_physmem_add(phys_addr_t base, phys_addr_t size);
/* Take a range out of `memory`. Its reservations stay. */
int memblock_remove(phys_addr_t base, phys_addr_t size);

/* Reserve a range, in RAM or not, taken or not. <mm/claims.h> has an exclusive form. */
int memblock_reserve(phys_addr_t base, phys_addr_t size);
/*
 * Take a range out of `reserved`. A claim of exactly this range ends. The bytes of every other
 * claim stay reserved, and so do grown arrays.
 */
int memblock_phys_free(phys_addr_t base, phys_addr_t size);
/* The same by pointer; NULL does nothing. A failure shows only in the log. */
void memblock_free(void *ptr, size_t size);

/*
 * Change the part of `memory` (or `type`) inside a range. memblock_clear_nomap() treats no-map
 * claims as memblock_phys_free() treats the others.
 */
int memblock_mark_hotplug(phys_addr_t base, phys_addr_t size);
int memblock_clear_hotplug(phys_addr_t base, phys_addr_t size);
int memblock_mark_nomap(phys_addr_t base, phys_addr_t size);
int memblock_clear_nomap(phys_addr_t base, phys_addr_t size);
/* From this call on, allocation tries mirrored memory first. */
int memblock_mark_mirror(phys_addr_t base, phys_addr_t size);
int memblock_set_node(phys_addr_t base, phys_addr_t size, struct memblock_type *type, int nid);

/*
 * Cutting RAM down. `memory` never needs a new entry for these. Of the reservations that they drop,
 * claims stay, in case the RAM is added again. A grown array moves into the RAM that is left; if a
 * table cannot, the call logs a refusal and does nothing. Cost: n single edits.
 */

/* Shrink each region of `memory` to multiples of `align`. Logs and ignores a bad alignment. */
void memblock_trim_memory(phys_addr_t align);
/* Drop RAM and reservations outside a range. No-map regions stay. */
void memblock_cap_memory_range(phys_addr_t base, phys_addr_t size);
/* Keep the lowest `limit` bytes of RAM, and the reservations below their end. 0: no limit. */
void memblock_enforce_memory_limit(phys_addr_t limit);
/* The same, but no-map regions stay. */
void memblock_mem_limit_remove_map(phys_addr_t limit);

/*
 * The lists' arrays, and memblock's life.
 */

/*
 * Let a full list double into pages from memblock, below current_limit. Call it once every fixed
 * reservation is in: a new array avoids only what is reserved and the range being edited.
 */
void memblock_allow_resize(void);
/*
 * Move a list into the caller's array of `max` entries: room without allocating. A grown array
 * that it leaves stays reserved. Result: 0; -ENOMEM if the list does not fit; -EINVAL for NULL.
 * Cost: O(n).
 */
int memblock_use_array(struct memblock_type *type, struct memblock_region *array,
		       unsigned long max);
/* Let a list take `more` entries, growing it if that is allowed. Errors as for an edit. */
int memblock_make_room(struct memblock_type *type, unsigned long more);
/* Result: the size of the list's grown array, with its address in *addr; 0 if it has none. */
phys_addr_t get_allocated_memblock_memory_regions_info(phys_addr_t *addr);
phys_addr_t get_allocated_memblock_reserved_regions_info(phys_addr_t *addr);
/* Another allocator takes over: from now on the lists can only be read. */
void memblock_retire(void);
/*
 * Retire, and free the grown arrays. A list of up to 128 regions returns to its static array;
 * a longer one can be read only until the freed pages are reused.
 */
void memblock_discard(void);
/* Back to the state at start-up, with memblock in charge. */
void memblock_reset(void);

/*
 * Allocating.
 *
 * The block is the highest aligned one that fits (the lowest when bottom-up) inside one region of
 * `memory`. It is never in the first page, in no-map memory or, with movable nodes, in
 * hot-pluggable memory. Mirrored memory is tried first, and within that the node asked for.
 *
 * Result: the address, or 0 (NULL) when nothing fits or `size` is 0. These also give 0, and a line
 * in the log: an alignment that is not a power of two, a full list, a retired memblock.
 * Alignment 0 means SMP_CACHE_BYTES.
 * Cost: O(log n), a step for each gap that is too small, and a move.
 */

#define MEMBLOCK_ALLOC_ACCESSIBLE 0 /* as an end: current_limit */
#define MEMBLOCK_ALLOC_ANYWHERE PHYS_ADDR_MAX
#define MEMBLOCK_LOW_LIMIT 0

/* Find a block in [start, end) without reserving it. */
phys_addr_t memblock_find_in_range(phys_addr_t start, phys_addr_t end, phys_addr_t size,
				   phys_addr_t align);
/* Reserve a block and return its address. Its bytes are not touched. */
phys_addr_t memblock_phys_alloc(phys_addr_t size, phys_addr_t align);
phys_addr_t memblock_phys_alloc_range(phys_addr_t size, phys_addr_t align, phys_addr_t start,
				      phys_addr_t end);
phys_addr_t memblock_phys_alloc_try_nid(phys_addr_t size, phys_addr_t align, int nid);
/* With `exact_nid`, no other node will do. */
phys_addr_t memblock_alloc_range_nid(phys_addr_t size, phys_addr_t align, phys_addr_t start,
				     phys_addr_t end, int nid, bool exact_nid);

/*
 * Reserve a block below current_limit and return a pointer to it, zeroed unless the name ends in
 * _raw. `min_addr` is a preference: it is dropped if nothing fits above it. No block starts at the
 * address whose pointer is NULL.
 */
void *memblock_alloc(phys_addr_t size, phys_addr_t align);
void *memblock_alloc_raw(phys_addr_t size, phys_addr_t align);
void *memblock_alloc_from(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr);
/* Below ARCH_LOW_ADDRESS_LIMIT. */
void *memblock_alloc_low(phys_addr_t size, phys_addr_t align);
void *memblock_alloc_node(phys_addr_t size, phys_addr_t align, int nid);
void *memblock_alloc_try_nid(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr,
			     phys_addr_t max_addr, int nid);
void *memblock_alloc_try_nid_raw(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr,
				 phys_addr_t max_addr, int nid);
void *memblock_alloc_exact_nid_raw(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr,
				   phys_addr_t max_addr, int nid);

static inline void memblock_set_bottom_up(bool enable)
{
	memblock.bottom_up = enable;
}

static inline bool memblock_bottom_up(void)
{
	return memblock.bottom_up;
}

/* Say where mapped RAM ends. A grown array above it moves down; the log tells if it cannot. */
void memblock_set_current_limit(phys_addr_t limit);

static inline phys_addr_t memblock_get_current_limit(void)
{
	return memblock.current_limit;
}

/* Keep allocations out of hot-pluggable memory, as Linux's movable_node option does. */
static inline void memblock_set_movable_nodes(bool enable)
{
	memblock.movable_nodes = enable;
}

/*
 * Asking. Cost: O(log n) for an address or a range, O(1) for the rest.
 */

bool memblock_is_memory(phys_addr_t addr);
/* RAM that is not no-map. */
bool memblock_is_map_memory(phys_addr_t addr);
bool memblock_is_reserved(phys_addr_t addr);
/* Whether one region of `memory` holds all of the range. */
bool memblock_is_region_memory(phys_addr_t base, phys_addr_t size);
/* Whether any of the range is reserved (or is in `type`). */
bool memblock_is_region_reserved(phys_addr_t base, phys_addr_t size);
bool memblock_overlaps_region(const struct memblock_type *type, phys_addr_t base, phys_addr_t size);
/* The first region that ends above `addr`; NULL if none does. */
const struct memblock_region *memblock_region_above(const struct memblock_type *type,
						    phys_addr_t addr);
/*
 * Where the RAM that a pointer can reach ends: current_limit. But if that is above 4 GiB, pointers
 * have 32 bits and the port cannot translate the last byte there and back, it is 4 GiB.
 */
phys_addr_t memblock_lowmem_limit(void);
phys_addr_t memblock_phys_mem_size(void);
phys_addr_t memblock_reserved_size(void);
/* Both are 0 without RAM. The end is exclusive. */
phys_addr_t memblock_start_of_DRAM(void);
phys_addr_t memblock_end_of_DRAM(void);

/*
 * Logging. Cost: O(n) for a dump.
 */

/* Log each call that edits or allocates, with its range and its caller: memblock=debug. */
void memblock_set_debug(bool enable);
/* `memory` and `reserved` under "MEMBLOCK configuration:", whether debugging is on or not. */
void memblock_dump_all(void);
/* One list in the style of that dump. */
void memblock_dump(const struct memblock_type *type);
/* One list in the style of Linux's /sys/kernel/debug/memblock files. */
void memblock_show(const struct memblock_type *type);

EARLYMEM_END

#include <mm/memblock_callers.h>
#include <mm/memblock_iter.h>

#endif
