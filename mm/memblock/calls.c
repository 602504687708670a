/*
 * memblock: the allocator for a machine that has no allocator yet.
 *
 * It cannot keep a record for each page, because there is nowhere to put one. So it keeps two short
 * lists of ranges: `memory` says where RAM is, and `reserved` says what is taken. Free memory is
 * never stored. It is whatever is in the first list and not in the second:
 *
 *	memory     [==========================]      [==========]
 *	reserved   [###]      [#####]                      [##]
 *	free            [....]       [........]      [....]    []
 *
 * This file has the calls that edit the lists. Each works in three steps: check that it may, try
 * the edit, and if the list's array is too small, grow it and try again.
 */
#include <mm/memblock/internal.h>

/* Cut a size so that the range does not wrap past the end of the address space. */
static inline phys_addr_t memblock_cap_size(phys_addr_t base, phys_addr_t size)
{
	return range_end(base, size) - base;
}

/* Log a call for memblock=debug, and say whether it may go on. */
static inline bool begin_edit(const char *call, struct phys_range range)
{
	memblock_trace(call, range.base, range.end - range.base);
	return memblock_is_in_charge(call);
}

/*
 * Adding.
 */

/* The slow way to add a range: move the tables out of its way, and grow the list if it is full. */
__attribute__((noinline)) static int add_after_moving(struct memblock_type *type,
						      const struct memblock_region *range)
{
	/*
	 * A new array must avoid a range that is being reserved. It need not avoid RAM that is
	 * being added, which may be all the RAM that there is.
	 */
	const struct phys_range avoid =
		type == &memblock.reserved ? phys_range(range->base, range->size) : NO_RANGE;
	/* The library writes to its tables and may free them, so none may lie in a reservation. */
	const int error = earlymem_move_tables_from("memblock_reserve", avoid, NO_RANGE);

	if (error)
		return error;
	/* Growing moves the entries, and edits `reserved`. So after it, the search starts again. */
	for (;;) {
		struct memblock_region *const next = regions_above(type, range->base);

		if (earlymem_list_add(type, next, range))
			return 0;
		if (earlymem_make_room(type, earlymem_entries_to_add(type, next, range), avoid))
			return -ENOMEM;
	}
}

replaceable bool has_range_already(const struct memblock_region *region,
				   const struct memblock_region *range)
{
	return region->base <= range->base &&
	       memblock_region_end(range) <= memblock_region_end(region);
}

int memblock_add_range(struct memblock_type *type, phys_addr_t base, phys_addr_t size, int nid,
		       enum memblock_flags flags)
{
	const struct memblock_region range = { base, memblock_cap_size(base, size), flags, nid };
	struct memblock_region *next;

	if (!type)
		return earlymem_refuse(__func__, -EINVAL, "no such list");
	if (!memblock_is_in_charge(__func__))
		return -EPERM;
	if (!range.size)
		return 0;
	if (type == &memblock.memory && memblock.ledger && memblock.ledger->flag_new_ram(&range))
		return -ENOMEM;

	next = regions_above(type, base);
	if (next < type->regions + type->cnt && next->base < base + range.size) {
		/* Tables are reserved, so only a range that meets a region can hit one. */
		if (any_array_has_grown() || memblock.ledger)
			return add_after_moving(type, &range);
		if (has_range_already(next, &range))
			return 0;
	}
	return earlymem_list_add(type, next, &range) ? 0 : add_after_moving(type, &range);
}

void earlymem_put_region(struct memblock_type *type, struct memblock_region region)
{
	earlymem_list_add(type, regions_above(type, region.base), &region);
}

int memblock_add(phys_addr_t base, phys_addr_t size)
{
	memblock_trace(__func__, base, size);
	return memblock_add_range(&memblock.memory, base, size, MAX_NUMNODES, MEMBLOCK_NONE);
}

int memblock_add_node(phys_addr_t base, phys_addr_t size, int nid, enum memblock_flags flags)
{
	memblock_trace(__func__, base, size);
	return memblock_add_range(&memblock.memory, base, size, nid, flags);
}

int memblock_physmem_add(phys_addr_t base, phys_addr_t size)
{
	memblock_trace(__func__, base, size);
	return memblock_add_range(&memblock.physmem, base, size, MAX_NUMNODES, MEMBLOCK_NONE);
}

/* The most frequent call, so the compiler is asked to inline memblock_add_range() here. */
__attribute__((flatten)) int memblock_reserve(phys_addr_t base, phys_addr_t size)
{
	memblock_trace_taking(__func__, base, size);
	return memblock_add_range(&memblock.reserved, base, size, MAX_NUMNODES, MEMBLOCK_NONE);
}

/*
 * Removing and freeing.
 */

static inline int memblock_remove_range(struct memblock_type *type, struct phys_range range)
{
	while (!range_is_empty(range) && !earlymem_list_remove(type, range.base, range.end))
		if (earlymem_make_room(type, 1, range))
			return -ENOMEM;
	return 0;
}

/*
 * Free a range, but leave out the grown array of each list from number `list` on. The caller has
 * made room in `reserved` for the pieces.
 */
static void unreserve_around(struct phys_range range, int list)
{
	struct phys_range array;

	if (range_is_empty(range))
		return;
	if (list == MEMBLOCK_LISTS) {
		earlymem_list_remove(&memblock.reserved, range.base, range.end);
		return;
	}
	array = earlymem_grown_array(earlymem_lists[list]);
	unreserve_around((struct phys_range){ range.base, MIN(range.end, array.base) }, list + 1);
	unreserve_around((struct phys_range){ MAX(range.base, array.end), range.end }, list + 1);
}

/* Free a range. Grown arrays in it stay reserved, because the lists are still in them. */
static inline int unreserve(struct phys_range range)
{
	if (!any_array_has_grown() || !earlymem_has_array_in(range))
		return memblock_remove_range(&memblock.reserved, range);
	if (earlymem_make_room(&memblock.reserved, MEMBLOCK_LISTS + 1, range))
		return -ENOMEM;
	unreserve_around(range, 0);
	return 0;
}

int earlymem_unreserve(struct phys_range range)
{
	return unreserve(range);
}

/*
 * Free a range for a public call. If there are claims, the ledger does it and keeps them reserved.
 */
static inline int give_back(struct phys_range range)
{
	return memblock.ledger ? memblock.ledger->unreserve(range) : unreserve(range);
}

int memblock_remove(phys_addr_t base, phys_addr_t size)
{
	const struct phys_range range = phys_range(base, size);
	int error;

	if (!begin_edit(__func__, range))
		return -EPERM;
	error = earlymem_move_tables_from(__func__, range, NO_RANGE);
	return error ? error : memblock_remove_range(&memblock.memory, range);
}

int memblock_phys_free(phys_addr_t base, phys_addr_t size)
{
	const struct phys_range range = phys_range(base, size);

	return begin_edit(__func__, range) ? give_back(range) : -EPERM;
}

void memblock_free(void *ptr, size_t size)
{
	struct phys_range range;

	if (!ptr)
		return;
	range = phys_range(earlymem_virt_to_phys(ptr), (phys_addr_t)size);
	if (size != (phys_addr_t)size) /* size_t can be the wider type */
		range.end = PHYS_ADDR_MAX;
	if (begin_edit(__func__, range))
		give_back(range);
}

/*
 * Flags and nodes.
 */

static int change_range(struct memblock_type *type, const struct region_change *change)
{
	const struct phys_range range = { change->base, change->end };

	/* A change splits at most two regions. If one free entry was too few, it needs two. */
	while (!range_is_empty(range) && !earlymem_list_change(type, change))
		if (earlymem_make_room(type, has_room(type, 1) ? 2 : 1, range))
			return -ENOMEM;
	return 0;
}

static int change_flags(struct phys_range range, unsigned int set, unsigned int clear)
{
	const struct region_change change = { range.base, range.end, set, clear, false, 0 };

	return change_range(&memblock.memory, &change);
}

int earlymem_change_nomap(struct phys_range range, bool set)
{
	int error;

	if (!set)
		return change_flags(range, 0, MEMBLOCK_NOMAP);
	error = earlymem_move_tables_from("memblock_mark_nomap", range, NO_RANGE);
	return error ? error : change_flags(range, MEMBLOCK_NOMAP, 0);
}

int memblock_mark_hotplug(phys_addr_t base, phys_addr_t size)
{
	const struct phys_range range = phys_range(base, size);

	return begin_edit(__func__, range) ? change_flags(range, MEMBLOCK_HOTPLUG, 0) : -EPERM;
}

int memblock_clear_hotplug(phys_addr_t base, phys_addr_t size)
{
	const struct phys_range range = phys_range(base, size);

	return begin_edit(__func__, range) ? change_flags(range, 0, MEMBLOCK_HOTPLUG) : -EPERM;
}

int memblock_mark_nomap(phys_addr_t base, phys_addr_t size)
{
	const struct phys_range range = phys_range(base, size);

	memblock_trace_taking(__func__, base, range.end - base);
	return memblock_is_in_charge(__func__) ? earlymem_change_nomap(range, true) : -EPERM;
}

int memblock_clear_nomap(phys_addr_t base, phys_addr_t size)
{
	const struct phys_range range = phys_range(base, size);

	if (!begin_edit(__func__, range))
		return -EPERM;
	if (memblock.ledger)
		return memblock.ledger->clear_nomap(range);
	return earlymem_change_nomap(range, false);
}

int memblock_mark_mirror(phys_addr_t base, phys_addr_t size)
{
	const struct phys_range range = phys_range(base, size);

	if (!begin_edit(__func__, range))
		return -EPERM;
	if (change_flags(range, MEMBLOCK_MIRROR, 0))
		return -ENOMEM;
	memblock.has_mirror = true;
	return 0;
}

int memblock_set_node(phys_addr_t base, phys_addr_t size, struct memblock_type *type, int nid)
{
	const struct phys_range range = phys_range(base, size);
	const struct region_change change = { range.base, range.end, 0, 0, true, nid };

	if (!type)
		return earlymem_refuse(__func__, -EINVAL, "no such list");
	return begin_edit(__func__, range) ? change_range(type, &change) : -EPERM;
}

/*
 * Cutting RAM down. Every cut takes an end off a region of `memory`, so none needs a new entry.
 * The loops run from the top, so that a region that vanishes does not renumber those still to do.
 */

/* The parts of a region that a cut takes away. */
struct cut {
	struct phys_range below;
	struct phys_range above;
};

/* The parts of a region that lie outside `kept`. */
static struct cut cut_to(const struct memblock_region *region, struct phys_range kept)
{
	const struct phys_range whole = { region->base, memblock_region_end(region) };

	return (struct cut){ range_shared(whole, (struct phys_range){ 0, kept.base }),
			     range_shared(whole, (struct phys_range){ kept.end, PHYS_ADDR_MAX }) };
}

static struct cut cut_to_multiples(const struct memblock_region *region, phys_addr_t align)
{
	const phys_addr_t end = ROUND_DOWN(memblock_region_end(region), align);

	/* Below an aligned end, rounding up cannot wrap. */
	return cut_to(region,
		      (struct phys_range){ end > region->base ? ROUND_UP(region->base, align) : end,
					   end });
}

static void make_cut(struct cut cut)
{
	memblock_remove_range(&memblock.memory, cut.below);
	memblock_remove_range(&memblock.memory, cut.above);
}

/* Move the tables out of all that trimming will take away. False if one stays in it. */
static bool move_tables_for_trim(const char *call, phys_addr_t align)
{
	for (unsigned long i = regions_used(&memblock.memory); i--;) {
		const struct cut cut = cut_to_multiples(&memblock.memory.regions[i], align);

		if (earlymem_move_tables_from(call, cut.below, cut.above))
			return false;
	}
	/* A table may have moved from the end of one region to the end of another. */
	for (unsigned long i = regions_used(&memblock.memory); i--;) {
		const struct cut cut = cut_to_multiples(&memblock.memory.regions[i], align);

		if (earlymem_has_array_in(cut.below) || earlymem_has_array_in(cut.above))
			return earlymem_refuse(call, false, TABLE_IN_RANGE);
	}
	return true;
}

void memblock_trim_memory(phys_addr_t align)
{
	const struct phys_range ram = { memblock_start_of_DRAM(), memblock_end_of_DRAM() };

	if (!IS_POWER_OF_2(align)) {
		earlymem_refuse(__func__, -EINVAL, "the alignment is not a power of two");
		return;
	}
	if (!begin_edit(__func__, ram) || !move_tables_for_trim(__func__, align))
		return;
	for (unsigned long i = regions_used(&memblock.memory); i--;)
		make_cut(cut_to_multiples(&memblock.memory.regions[i], align));
}

static void cap_ram(const char *call, struct phys_range kept, bool keep_nomap)
{
	const struct phys_range below = { 0, kept.base }, above = { kept.end, PHYS_ADDR_MAX };

	if (!begin_edit(call, kept) || earlymem_move_tables_from(call, below, above))
		return;
	for (unsigned long i = regions_used(&memblock.memory); i--;)
		if (!keep_nomap || !memblock_is_nomap(&memblock.memory.regions[i]))
			make_cut(cut_to(&memblock.memory.regions[i], kept));
	/*
	 * Drop the reservations outside the RAM that is kept. If `reserved` has too few entries to
	 * keep the claims among them, the other reservations stay too.
	 */
	give_back(below);
	give_back(above);
}

void memblock_cap_memory_range(phys_addr_t base, phys_addr_t size)
{
	if (size && memblock.memory.total_size)
		cap_ram(__func__, phys_range(base, size), true);
}

/* Keep the lowest `limit` bytes of RAM. The holes between regions do not count. */
static void limit_ram(const char *call, phys_addr_t limit, bool keep_nomap)
{
	const struct memblock_region *region = memblock.memory.regions;

	if (!limit || limit > memblock.memory.total_size)
		return;
	for (; limit > region->size; region++)
		limit -= region->size;
	cap_ram(call, (struct phys_range){ 0, region->base + limit }, keep_nomap);
}

void memblock_enforce_memory_limit(phys_addr_t limit)
{
	limit_ram(__func__, limit, false);
}

void memblock_mem_limit_remove_map(phys_addr_t limit)
{
	limit_ram(__func__, limit, true);
}
