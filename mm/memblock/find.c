/*
 * Finding a free block.
 *
 * Both directions work alike: take the best address in a region of `memory`, and while a
 * reservation is in the way, step past it.
 */
#include <mm/memblock/hint.h>

static phys_addr_t find_top_down(const struct memblock_search *search, phys_addr_t start,
				 phys_addr_t end)
{
	const phys_addr_t size = search->size, mask = ~(search->align - 1);
	const struct memblock_region *const first_taken = memblock.reserved.regions;
	const struct memblock_region *ram = regions_below(&memblock.memory, end);

	while (ram > memblock.memory.regions && memblock_region_end(--ram) > start) {
		const phys_addr_t low = MAX(ram->base, start);
		const phys_addr_t high = MIN(memblock_region_end(ram), end);
		const struct memblock_region *taken;
		phys_addr_t block;

		if (high - low < size || !memblock_filter_passes(&search->filter, ram))
			continue;
		block = (high - size) & mask;
		taken = regions_below(&memblock.reserved, high);
		while (taken > first_taken && memblock_region_end(--taken) > block) {
			if (taken->base < low + size) {
				block = 0;
				break;
			}
			block = (taken->base - size) & mask;
		}
		if (block >= low)
			return block;
	}
	return 0;
}

static phys_addr_t find_bottom_up(const struct memblock_search *search, phys_addr_t start,
				  phys_addr_t end)
{
	const phys_addr_t size = search->size, align = search->align;
	const struct memblock_region *const last_taken = regions_stop(&memblock.reserved);
	const struct memblock_region *ram = regions_above(&memblock.memory, start);

	for (; ram < regions_stop(&memblock.memory) && ram->base < end; ram++) {
		const phys_addr_t low = MAX(ram->base, start);
		const phys_addr_t high = MIN(memblock_region_end(ram), end);
		const struct memblock_region *taken;
		phys_addr_t block = ROUND_UP(low, align);

		if (high - low < size || !memblock_filter_passes(&search->filter, ram))
			continue;
		/* Rounding up past the top of the address space gives 0, which is below `low`. */
		for (taken = regions_above(&memblock.reserved, low);
		     block >= low && block <= high - size; taken++) {
			if (taken == last_taken || taken->base >= block + size)
				return block;
			block = ROUND_UP(memblock_region_end(taken), align);
		}
	}
	return 0;
}

phys_addr_t memblock_find(const struct memblock_search *search)
{
	struct memblock_hint *const hint = &memblock.hint;
	const uint32_t lists = memblock_fingerprint();
	/* The first page is never handed out, so that 0 can mean failure. */
	phys_addr_t start = MAX(search->start, PAGE_SIZE);
	phys_addr_t end = search->end;
	phys_addr_t found;

	if (hint->lists == lists && hint_applies(search)) {
		if (memblock.bottom_up)
			start = MAX(start, hint->found);
		else
			end = MIN(end, range_end(hint->found, search->size));
	}
	if (start >= end)
		return 0;

	found = memblock.bottom_up ? find_bottom_up(search, start, end) :
				     find_top_down(search, start, end);
	if (BUILT_FOR_SPEED && found) {
		hint->found = found;
		hint->search = *search;
		hint->bottom_up = memblock.bottom_up;
		hint->lists = lists;
	}
	return found;
}
