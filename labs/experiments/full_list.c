/*
 * make monitor EXPERIMENT=labs/experiments/full_list.c
 *
 * Fill all 128 entries of `reserved`, so that the next reservation makes the list grow.
 * Try: `break memblock_double_array` under `make debug`; a loop that goes on to 1,000 regions.
 */
#include <boot/experiment.h>

void after_reservations(void)
{
	/* Every other page, so that no two of them merge. */
	for (phys_addr_t page = memblock_start_of_DRAM() + 8 * MIB;
	     memblock.reserved.cnt < INIT_MEMBLOCK_REGIONS; page += 2 * PAGE_SIZE)
		memblock_reserve(page, PAGE_SIZE);
	pr_info("experiment: reserved has %lu regions, and room for %lu\n", memblock.reserved.cnt,
		memblock.reserved.max);
}
