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
	/* Counted before the hand-over, so that a page that it releases wrongly shows in the sum.
	 */
	const unsigned long unclaimed = pages_taken_without_claim();

	/* Grown lists move into the image, so that their pages are freed and gdb can read them. */
	if (get_allocated_memblock_memory_regions_info(NULL) ||
	    get_allocated_memblock_reserved_regions_info(NULL))
		of_use_tables(&boot_tables);
	earlymem_pages_release();
	show_free_areas();
	account_for_pages(unclaimed);
}
