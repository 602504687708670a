/*
 * The steps of the loops in memblock_iter.h: the ranges that are in one list and not in another.
 *
 *	type     [==================]    [==========]
 *	except      [###]     [###########]   [#]
 *	ranges   [.]     [...]             [.]   [..]
 *
 * A loop's cursor is an address, so the lists may change between two steps. To save a search, each
 * step starts from the indexes at which the previous step ended. The lists may have changed since,
 * so it checks those indexes first.
 */
#include <mm/memblock/internal.h>

/* regions_above(), without a search if the answer is the entry at `index`. */
static inline const struct memblock_region *resume_above(const struct memblock_type *type,
							 unsigned long index, phys_addr_t addr)
{
	if (index < type->cnt && type->regions[index].base <= addr &&
	    addr < memblock_region_end(&type->regions[index]))
		return &type->regions[index];
	return regions_above(type, addr);
}

/* regions_below(), without a search if the answer is just past the entry at `index`. */
static inline const struct memblock_region *resume_below(const struct memblock_type *type,
							 unsigned long index, phys_addr_t addr)
{
	if (index < type->cnt && type->regions[index].base < addr &&
	    addr <= memblock_region_end(&type->regions[index]))
		return &type->regions[index + 1];
	return regions_below(type, addr);
}

/* The flags and the node select only among regions of RAM. */
static inline bool is_wanted(const struct memblock_walk *walk, const struct memblock_region *region)
{
	const struct memblock_filter filter = memblock_filter(walk->nid, walk->flags);

	return memblock_filter_passes(&filter, region) || walk->type != &memblock.memory;
}

static inline void note_range(struct memblock_walk *walk, const struct memblock_region *region,
			      struct phys_range range)
{
	walk->start = range.base;
	walk->end = range.end;
	walk->range_nid = region->nid;
	walk->type_index = region - walk->type->regions;
}

/* The lowest part of a range that is not in `except`. It is empty if there is none. */
static inline struct phys_range lowest_gap(const struct memblock_type *except,
					   struct phys_range range, unsigned long *index)
{
	const struct memblock_region *const stop = regions_stop(except);
	const struct memblock_region *taken = resume_above(except, *index, range.base);

	for (; taken < stop && taken->base <= range.base; taken++)
		range.base = memblock_region_end(taken);
	if (taken < stop)
		range.end = MIN(range.end, taken->base);
	*index = taken - except->regions;
	return range;
}

/* The highest part of a range that is not in `except`. It is empty if there is none. */
static inline struct phys_range highest_gap(const struct memblock_type *except,
					    struct phys_range range, unsigned long *index)
{
	const struct memblock_region *above = resume_below(except, *index, range.end);

	for (; above > except->regions && memblock_region_end(above - 1) >= range.end; above--)
		range.end = above[-1].base;
	if (above > except->regions) {
		range.base = MAX(range.base, memblock_region_end(above - 1));
		*index = above - 1 - except->regions;
	}
	return range;
}

/* Step to the next range upward. The cursor is the end of the previous range. */
phys_addr_t memblock_walk_up(struct memblock_walk *walk, phys_addr_t cursor)
{
	const struct memblock_type *const type = walk->type;
	const struct memblock_region *region = resume_above(type, walk->type_index, cursor);

	for (; region < regions_stop(type); region++) {
		struct phys_range range = { MAX(region->base, cursor),
					    memblock_region_end(region) };

		if (!is_wanted(walk, region))
			continue;
		if (walk->except)
			range = lowest_gap(walk->except, range, &walk->except_index);
		if (!range_is_empty(range)) {
			note_range(walk, region, range);
			return range.end;
		}
	}
	return 0;
}

/*
 * Step to the next range downward. The cursor is the start of the previous range plus 1, because a
 * range can start at 0, and a cursor of 0 ends the loop.
 */
phys_addr_t memblock_walk_down(struct memblock_walk *walk, phys_addr_t cursor)
{
	const struct memblock_type *const type = walk->type;
	const phys_addr_t ceiling = cursor ? cursor - 1 : PHYS_ADDR_MAX;
	const struct memblock_region *above = resume_below(type, walk->type_index, ceiling);

	for (; above > type->regions; above--) {
		const struct memblock_region *const region = above - 1;
		struct phys_range range = { region->base,
					    MIN(memblock_region_end(region), ceiling) };

		if (!is_wanted(walk, region))
			continue;
		if (walk->except)
			range = highest_gap(walk->except, range, &walk->except_index);
		if (!range_is_empty(range)) {
			note_range(walk, region, range);
			return range.base + 1;
		}
	}
	return 0;
}

int memblock_next_pfn_range(int index, int nid, unsigned long *p_start, unsigned long *p_end,
			    int *p_nid)
{
	while (++index < (int)memblock.memory.cnt) {
		const struct memblock_region *region = &memblock.memory.regions[index];
		const unsigned long start = pfn_up(region->base);
		const unsigned long end = pfn_down(memblock_region_end(region));

		if (start >= end || (numa_valid_node(nid) && region->nid != nid))
			continue;
		if (p_start)
			*p_start = start;
		if (p_end)
			*p_end = end;
		if (p_nid)
			*p_nid = region->nid;
		return index;
	}
	return -1;
}

phys_addr_t memblock_next_range(phys_addr_t cursor, const struct memblock_type *type,
				const struct memblock_type *except, int nid,
				enum memblock_flags flags, phys_addr_t *p_start, phys_addr_t *p_end,
				int *p_nid)
{
	struct memblock_walk walk = { type, except, nid, flags, 0, 0, 0, 0, 0 };

	return memblock_walk_result(&walk, memblock_walk_up(&walk, cursor), p_start, p_end, p_nid);
}

/* Kept for compatibility. */
phys_addr_t memblock_prev_range(phys_addr_t cursor, const struct memblock_type *type,
				const struct memblock_type *except, int nid,
				enum memblock_flags flags, phys_addr_t *p_start, phys_addr_t *p_end,
				int *p_nid)
{
	struct memblock_walk walk = { type, except, nid, flags, 0, 0, 0, 0, 0 };

	return memblock_walk_result(&walk, memblock_walk_down(&walk, cursor), p_start, p_end,
				    p_nid);
}
