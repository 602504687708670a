/* The steps of the loops in memblock_iter.h. */
#include <mm/memblock/internal.h>

static void report(phys_addr_t start, phys_addr_t end, int nid, phys_addr_t *p_start,
		   phys_addr_t *p_end, int *p_nid)
{
	if (p_start)
		*p_start = start;
	if (p_end)
		*p_end = end;
	if (p_nid)
		*p_nid = nid;
}

/* The cursor is the end of the last range. */
phys_addr_t memblock_next_range(phys_addr_t cursor, const struct memblock_type *type,
				const struct memblock_type *except, int nid,
				enum memblock_flags flags, phys_addr_t *p_start, phys_addr_t *p_end,
				int *p_nid)
{
	const struct memblock_filter filter = memblock_filter(nid, flags);
	const struct memblock_region *region = regions_above(type, cursor);

	for (; region < regions_stop(type); region++) {
		phys_addr_t start = MAX(region->base, cursor);
		phys_addr_t end = memblock_region_end(region);

		if (type == &memblock.memory && !memblock_filter_passes(&filter, region))
			continue;
		if (except) {
			const struct memblock_region *taken = regions_above(except, start);

			for (; taken < regions_stop(except) && taken->base <= start; taken++)
				start = memblock_region_end(taken);
			if (taken < regions_stop(except))
				end = MIN(end, taken->base);
		}
		if (start < end) {
			report(start, end, region->nid, p_start, p_end, p_nid);
			return end;
		}
	}
	return 0;
}

/* The cursor is one above the start of the last range, because a range can start at 0. */
phys_addr_t memblock_prev_range(phys_addr_t cursor, const struct memblock_type *type,
				const struct memblock_type *except, int nid,
				enum memblock_flags flags, phys_addr_t *p_start, phys_addr_t *p_end,
				int *p_nid)
{
	const struct memblock_filter filter = memblock_filter(nid, flags);
	const phys_addr_t ceiling = cursor ? cursor - 1 : PHYS_ADDR_MAX;

	for (const struct memblock_region *above = regions_below(type, ceiling);
	     above > type->regions; above--) {
		const struct memblock_region *region = above - 1;
		phys_addr_t start = region->base;
		phys_addr_t end = MIN(memblock_region_end(region), ceiling);

		if (type == &memblock.memory && !memblock_filter_passes(&filter, region))
			continue;
		if (except) {
			const struct memblock_region *taken = regions_below(except, end);

			while (taken > except->regions && memblock_region_end(taken - 1) >= end)
				end = (--taken)->base;
			if (taken > except->regions)
				start = MAX(start, memblock_region_end(taken - 1));
		}
		if (start < end) {
			report(start, end, region->nid, p_start, p_end, p_nid);
			return start + 1;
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
