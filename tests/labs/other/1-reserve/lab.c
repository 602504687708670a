/* Lab 1 in another way: paint the list anew, from edge to edge, into a second array. */
#include <labs/lists.h>

static struct memblock_region fresh[512];

/* The region that has this address, or else `range` if that has it, or NULL. */
static const struct memblock_region *
owner_of(const struct region_list *list, const struct memblock_region *range, phys_addr_t address)
{
	for (unsigned long i = 0; i < list->cnt; i++)
		if (address - list->regions[i].base < list->regions[i].size)
			return &list->regions[i];
	return address - range->base < range->size ? range : NULL;
}

static phys_addr_t next_edge(const struct region_list *list, const struct memblock_region *range,
			     phys_addr_t address)
{
	phys_addr_t edge = PHYS_ADDR_MAX;

	for (unsigned long i = 0; i <= list->cnt; i++) {
		const struct memblock_region *region = i < list->cnt ? &list->regions[i] : range;

		if (region->base > address)
			edge = MIN(edge, region->base);
		else if (memblock_region_end(region) > address)
			edge = MIN(edge, memblock_region_end(region));
	}
	return edge;
}

int memblock_add_region(struct region_list *list, phys_addr_t base, phys_addr_t size, int nid,
			enum memblock_flags flags)
{
	const struct memblock_region range = { base, size, flags, nid };
	unsigned long count = 0;
	phys_addr_t total = 0;

	for (phys_addr_t at = 0, edge; at < PHYS_ADDR_MAX; at = edge) {
		const struct memblock_region *owner = owner_of(list, &range, at);

		edge = next_edge(list, &range, at);
		if (!owner)
			continue;
		total += edge - at;
		if (count && memblock_region_end(&fresh[count - 1]) == at &&
		    are_alike(&fresh[count - 1], owner))
			fresh[count - 1].size += edge - at;
		else if (count == MIN(list->max, ARRAY_SIZE(fresh)))
			return -ENOMEM;
		else
			fresh[count++] =
				(struct memblock_region){ at, edge - at, owner->flags, owner->nid };
	}
	memcpy(list->regions, fresh, count * sizeof(*fresh));
	list->cnt = count;
	list->total_size = total;
	return 0;
}
