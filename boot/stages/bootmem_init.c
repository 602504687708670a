/* From memblock to bootmem's bitmap, and from there to zones and mem_map. The board is one node. */
#include <boot/stages/stages.h>
#include <mm/bootmem.h>
#include <mm/memory_map.h>

/* Everything starts taken: free the RAM that can be used, then take the reservations back. */
static void arm_bootmem_init(unsigned long start_pfn, unsigned long end_pfn)
{
	const unsigned long map_bytes = bootmem_bootmap_bytes(end_pfn - start_pfn);
	const phys_addr_t map = alloc_metadata(map_bytes, PAGE_SIZE, bitmap_owner);
	const phys_addr_t low = PFN_PHYS(start_pfn), high = PFN_PHYS(end_pfn);
	const struct memblock_region *region;
	phys_addr_t start, end;
	unsigned long free;
	uint64_t i;

	memblock_retire();
	init_bootmem_node(NODE_DATA(0), PFN_DOWN(map), start_pfn, end_pfn);
	for_each_mem_range(i, &start, &end)
		if (start < high)
			free_bootmem(start, MIN(end, high) - start);
	for_each_reserved_mem_region(region) {
		start = MAX(region->base, low);
		end = MIN(memblock_region_end(region), high);
		if (start < end)
			reserve_bootmem(start, end - start, BOOTMEM_DEFAULT);
	}

	free = bootmem_free_pages(NODE_DATA(0)->bdata);
	earlymem_log("bootmem: node 0 pfn [0x%lx, 0x%lx) bitmap %lu bytes at %s, %lu free, %lu "
		     "reserved\n",
		     start_pfn, end_pfn, map_bytes, ADDR_TEXT(map), free,
		     end_pfn - start_pfn - free);
}

static unsigned long hole_pages(unsigned long start_pfn, unsigned long end_pfn)
{
	return end_pfn - start_pfn -
	       PFN_DOWN(memory_map_ram_in(PFN_PHYS(start_pfn), PFN_PHYS(end_pfn - start_pfn)));
}

static void arm_bootmem_free(unsigned long min_pfn, unsigned long max_low_pfn,
			     unsigned long max_pfn)
{
	const unsigned long sizes[MAX_NR_ZONES] = {
		[ZONE_NORMAL] = max_low_pfn - min_pfn,
		[ZONE_HIGHMEM] = max_pfn - max_low_pfn,
	};
	const unsigned long holes[MAX_NR_ZONES] = {
		[ZONE_NORMAL] = hole_pages(min_pfn, max_low_pfn),
		[ZONE_HIGHMEM] = hole_pages(max_low_pfn, max_pfn),
	};
	const pg_data_t *node = NODE_DATA(0);
	const struct zone *zone;

	if (free_area_init_node(0, sizes, min_pfn, holes))
		panic("too little RAM for mem_map and the wait tables of %lu pages",
		      max_pfn - min_pfn);
	record_metadata(earlymem_virt_to_phys(node->map),
			PAGE_ALIGN(node->map_pages * sizeof(struct page)), "mem_map");
	for_each_populated_zone(zone)
		record_metadata(
			earlymem_virt_to_phys(zone->wait_table),
			PAGE_ALIGN(zone->wait_table_hash_nr_entries * sizeof(wait_queue_head_t)),
			"wait table");
}

void bootmem_init(void)
{
	const unsigned long min_pfn = PFN_UP(memblock_start_of_DRAM());
	const unsigned long max_low_pfn = PFN_DOWN(memblock.current_limit);
	const unsigned long max_pfn = PFN_DOWN(memblock_end_of_DRAM());

	arm_bootmem_init(min_pfn, max_low_pfn);
	arm_bootmem_free(min_pfn, max_low_pfn, max_pfn);
}
