/* From memblock to bootmem's bitmap, zones and mem_map, and on to the page allocator. */
#include <boot/stages/stages.h>
#include <mm/pages_init.h>

void bootmem_init(void)
{
	struct safe_text cause;

	if (earlymem_pages_prepare(&cause))
		panic("%s", cause.text);
}

void mem_init(void)
{
	/*
	 * Count these before the hand-over. If it frees one by mistake, the page is then counted
	 * twice, and account_for_pages() notices.
	 */
	const unsigned long unclaimed = pages_taken_without_claim();

	/*
	 * The hand-over frees the arrays that memblock allocated for itself. Copy such lists into
	 * static arrays first, so that the monitor and gdb can still read them.
	 */
	if (get_allocated_memblock_memory_regions_info(NULL) ||
	    get_allocated_memblock_reserved_regions_info(NULL))
		of_use_tables(&boot_tables);
	earlymem_pages_release();
	show_free_areas();
	account_for_pages(unclaimed);
}
