/* The hand-over: every page that nobody holds goes to the page allocator. */
#include <boot/stages/stages.h>
#include <mm/bootmem.h>
#include <mm/page_alloc.h>

static void free_highpages(void)
{
	const unsigned long max_low_pfn = NODE_DATA(0)->bdata->node_low_pfn;
	phys_addr_t start, end;
	uint64_t i;

	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_NONE, &start, &end, NULL)
		free_reserved_pages(MAX(PFN_UP(start), max_low_pfn), PFN_DOWN(end));
}

static void free_array(phys_addr_t base, phys_addr_t size)
{
	free_reserved_pages(PFN_DOWN(base), PFN_DOWN(base + size));
	claims_forget(base, size, CLAIM_METADATA);
}

/* The lists move into the image first, so that the monitor and gdb can still read them. */
static void free_grown_arrays(void)
{
	phys_addr_t memory = 0, reserved = 0;
	const phys_addr_t memory_size = get_allocated_memblock_memory_regions_info(&memory);
	const phys_addr_t reserved_size = get_allocated_memblock_reserved_regions_info(&reserved);

	if ((memory_size || reserved_size) && !of_use_tables(&boot_tables)) {
		free_array(memory, memory_size);
		free_array(reserved, reserved_size);
	}
}

void mem_init(void)
{
	const bootmem_data_t *bdata = NODE_DATA(0)->bdata;

	free_all_bootmem();
	claims_forget(earlymem_virt_to_phys(bdata->node_bootmem_map),
		      PFN_PHYS(bootmem_bootmap_pages(bdata->node_low_pfn - bdata->node_min_pfn)),
		      CLAIM_METADATA);
	free_highpages();
	free_grown_arrays();
	show_free_areas();
	account_for_pages();
}
