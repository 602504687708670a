/* RAM as banks: regions of `memory` that touch are one bank, whatever their flags and nodes. */
#include <mm/memblock/memblock.h>
#include <mm/memory_map.h>

static const struct memblock_region *ram_above(phys_addr_t addr)
{
	return memblock_region_above(&memblock.memory, addr);
}

bool memory_map_next_bank(phys_addr_t from, phys_addr_t *start, phys_addr_t *end)
{
	const struct memblock_region *const stop = memblock.memory.regions + memblock.memory.cnt;
	const struct memblock_region *region = ram_above(from);

	if (!region)
		return false;
	*start = MAX(region->base, from);
	do
		*end = memblock_region_end(region++);
	while (region < stop && region->base == *end);
	return true;
}

phys_addr_t memory_map_ram_in(phys_addr_t base, phys_addr_t size)
{
	const struct memblock_region *const stop = memblock.memory.regions + memblock.memory.cnt;
	const struct memblock_region *region = ram_above(base);
	const phys_addr_t end = range_end(base, size);
	phys_addr_t bytes = 0;

	for (; region && region < stop && region->base < end; region++)
		bytes += MIN(end, memblock_region_end(region)) - MAX(base, region->base);
	return bytes;
}

/* Touching regions are joined before rounding, so that a page in which two of them meet counts. */
bool earlymem_next_mappable(struct pfn_range *run)
{
	const struct memblock_region *const stop = memblock.memory.regions + memblock.memory.cnt;
	const struct memblock_region *region =
		run->end < PFN_LIMIT ? ram_above(PFN_PHYS(run->end)) : NULL;

	while (region && region < stop) {
		struct phys_range ram = { region->base, region->base };
		struct pfn_range frames;

		while (region < stop && region->base == ram.end && !memblock_is_nomap(region))
			ram.end = memblock_region_end(region++);
		frames = (struct pfn_range){ MAX(pfn_up(ram.base), run->end), pfn_down(ram.end) };
		if (frames.start < frames.end) {
			*run = frames;
			return true;
		}
		if (range_is_empty(ram))
			region++;
	}
	return false;
}
