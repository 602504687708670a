/*
 * make qemu EXPERIMENT=labs/experiments/bootmem.c
 *
 * Small blocks from bootmem share a page. Count the pages that five blocks of 1,000 bytes take.
 * Try: alloc_bootmem_pages() in place of alloc_bootmem(); __alloc_bootmem() with a goal.
 */
#include <boot/experiment.h>

void after_bootmem(void)
{
	const bootmem_data_t *const bdata = NODE_DATA(0)->bdata;
	const unsigned long free_before = bootmem_free_pages(bdata);

	for (int i = 0; i < 5; i++)
		pr_info("experiment: block %d is at %p\n", i, alloc_bootmem(1000));
	pr_info("experiment: they took %lu pages\n", free_before - bootmem_free_pages(bdata));
}
