/* Cutting RAM down. Every cut takes an end off a region, so none needs a new entry. */
#include <mm/log.h>
#include <mm/memblock/internal.h>

static void cut(struct memblock_type *type, phys_addr_t base, phys_addr_t end)
{
	const struct region_edit edit = { .base = base, .end = end };

	if (base < end)
		memblock_edit(type, regions_remove, &edit);
}

/* Drop the parts of one region of `memory` that lie outside [base, end). */
static void keep_only(struct memblock_region region, phys_addr_t base, phys_addr_t end)
{
	cut(&memblock.memory, region.base, MIN(base, memblock_region_end(&region)));
	cut(&memblock.memory, MAX(end, region.base), memblock_region_end(&region));
}

void memblock_trim_memory(phys_addr_t align)
{
	if (!IS_POWER_OF_2(align)) {
		earlymem_log("%s: refused: the alignment is not a power of two\n", __func__);
		return;
	}
	memblock_trace(__func__, memblock_start_of_DRAM(),
		       memblock_end_of_DRAM() - memblock_start_of_DRAM());
	/* From the top, so that a region that vanishes does not renumber the ones still to do. */
	for (unsigned long i = regions_used(&memblock.memory); i--;) {
		const struct memblock_region region = memblock.memory.regions[i];
		const phys_addr_t end = ROUND_DOWN(memblock_region_end(&region), align);

		keep_only(region, end > region.base ? ROUND_UP(region.base, align) : end, end);
	}
}

static void cap(const char *call, phys_addr_t base, phys_addr_t end, bool keep_nomap)
{
	memblock_trace(call, base, end - base);
	for (unsigned long i = regions_used(&memblock.memory); i--;)
		if (!keep_nomap || !memblock_is_nomap(&memblock.memory.regions[i]))
			keep_only(memblock.memory.regions[i], base, end);
	cut(&memblock.reserved, 0, base);
	cut(&memblock.reserved, end, PHYS_ADDR_MAX);
}

void memblock_cap_memory_range(phys_addr_t base, phys_addr_t size)
{
	if (size && memblock.memory.total_size)
		cap(__func__, base, range_end(base, size), true);
}

static void limit_to(const char *call, phys_addr_t limit, bool keep_nomap)
{
	const struct memblock_region *region = memblock.memory.regions;

	if (!limit || limit > memblock.memory.total_size)
		return;
	for (; limit > region->size; region++)
		limit -= region->size;
	cap(call, 0, region->base + limit, keep_nomap);
}

void memblock_enforce_memory_limit(phys_addr_t limit)
{
	limit_to(__func__, limit, false);
}

void memblock_mem_limit_remove_map(phys_addr_t limit)
{
	limit_to(__func__, limit, true);
}
