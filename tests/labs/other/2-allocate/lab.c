/* Lab 2 in other ways: trim each region where it is; push a block down past what is in its way. */
#include <labs/lists.h>

int memblock_remove_range(struct region_list *list, phys_addr_t base, phys_addr_t size)
{
	const phys_addr_t end = base + size;
	unsigned long kept = 0;

	for (unsigned long i = 0; i < list->cnt; i++) {
		struct memblock_region region = list->regions[i];
		const phys_addr_t region_end = memblock_region_end(&region);

		if (region.base < base && end < region_end) {
			if (list->cnt == list->max)
				return -ENOMEM;
			for (unsigned long j = list->cnt++; j > i; j--)
				list->regions[j] = list->regions[j - 1];
			list->regions[i].size = base - region.base;
			list->regions[i + 1].base = end;
			list->regions[i + 1].size = region_end - end;
			list->total_size -= size;
			return 0;
		}
		list->total_size -= region.size;
		if (region.base < base) {
			region.size = MIN(region_end, base) - region.base;
		} else {
			region.base = MIN(MAX(region.base, end), region_end);
			region.size = region_end - region.base;
		}
		list->total_size += region.size;
		if (region.size)
			list->regions[kept++] = region;
	}
	list->cnt = kept;
	return 0;
}

phys_addr_t memblock_find_range_top_down(const struct region_list *reserved, phys_addr_t low,
					 phys_addr_t high, phys_addr_t size, phys_addr_t align)
{
	int64_t block = ((int64_t)high - (int64_t)size) & -(int64_t)align;

	for (long i = (long)reserved->cnt - 1; i >= 0; i--) {
		const struct memblock_region *region = &reserved->regions[i];

		if ((int64_t)region->base < block + (int64_t)size &&
		    block < (int64_t)memblock_region_end(region))
			block = ((int64_t)region->base - (int64_t)size) & -(int64_t)align;
	}
	return block >= (int64_t)low ? (phys_addr_t)block : 0;
}
