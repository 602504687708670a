/* Questions about an address or a range. Each is one binary search, and changes nothing. */
#include <mm/memblock/internal.h>

/* The region that holds `addr`, or NULL. */
static const struct memblock_region *region_at(const struct memblock_type *type, phys_addr_t addr)
{
	const struct memblock_region *region = memblock_search(type, addr);

	return addr - region->base < region->size ? region : NULL;
}

bool memblock_is_memory(phys_addr_t addr)
{
	return region_at(&memblock.memory, addr) != NULL;
}

bool memblock_is_map_memory(phys_addr_t addr)
{
	const struct memblock_region *region = region_at(&memblock.memory, addr);

	return region && !memblock_is_nomap(region);
}

bool memblock_is_reserved(phys_addr_t addr)
{
	return region_at(&memblock.reserved, addr) != NULL;
}

bool memblock_is_region_memory(phys_addr_t base, phys_addr_t size)
{
	const struct memblock_region *region = region_at(&memblock.memory, base);

	return region && range_end(base, size) <= memblock_region_end(region);
}

bool memblock_overlaps_region(const struct memblock_type *type, phys_addr_t base, phys_addr_t size)
{
	const struct memblock_region *region = regions_above(type, base);

	return region < regions_stop(type) && region->base < range_end(base, size);
}

const struct memblock_region *memblock_region_above(const struct memblock_type *type,
						    phys_addr_t addr)
{
	const struct memblock_region *region = regions_above(type, addr);

	return region < regions_stop(type) ? region : NULL;
}

phys_addr_t memblock_lowmem_limit(void)
{
	const phys_addr_t limit = memblock.current_limit;
	const struct memblock_region *above;
	phys_addr_t last;

	if (limit == (uintptr_t)limit)
		return limit;
	above = regions_below(&memblock.memory, limit);
	if (above == memblock.memory.regions)
		return limit;
	/*
	 * The limit is beyond what a pointer can hold, but the port may still map high RAM at lower
	 * pointers. Find out by translating the last byte of RAM there and back.
	 */
	last = MIN(memblock_region_end(above - 1), limit) - 1;
	if (last == (uintptr_t)last || earlymem_virt_to_phys(earlymem_phys_to_virt(last)) == last)
		return limit;
	return (phys_addr_t)UINTPTR_MAX + 1;
}

bool memblock_is_region_reserved(phys_addr_t base, phys_addr_t size)
{
	return memblock_overlaps_region(&memblock.reserved, base, size);
}

phys_addr_t memblock_phys_mem_size(void)
{
	return memblock.memory.total_size;
}

phys_addr_t memblock_reserved_size(void)
{
	return memblock.reserved.total_size;
}

phys_addr_t memblock_start_of_DRAM(void)
{
	return memblock.memory.regions[0].base;
}

phys_addr_t memblock_end_of_DRAM(void)
{
	return memblock_region_end(&memblock.memory.regions[memblock.memory.cnt - 1]);
}
