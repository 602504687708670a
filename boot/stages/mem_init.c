/* From memblock to bootmem's bitmap, zones and mem_map, and on to the page allocator. */
#include <boot/stages/stages.h>
#include <mm/pages_init.h>

void bootmem_init(void)
{
	struct safe_text cause;

	if (earlymem_pages_prepare(&cause))
		panic("%s", cause.text);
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
	earlymem_pages_release();
	free_grown_arrays();
	show_free_areas();
	account_for_pages();
}
