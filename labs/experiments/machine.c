/*
 * make qemu EXPERIMENT=labs/experiments/machine.c APPEND=test_regions=off
 *
 * Reserve three ranges in the empty list. The third fills the gap between the other two.
 * Try: leave a gap of one byte; make the third range cover both; free the middle again.
 */
#include <boot/experiment.h>

static void reserve_and_show(phys_addr_t base, phys_addr_t size)
{
	memblock_reserve(base, size);
	pr_info("experiment: after reserving %s, the count of regions is %lu\n",
		SPAN_TEXT(base, size), memblock.reserved.cnt);
	memblock_show(&memblock.reserved);
}

void after_machine(void)
{
	const phys_addr_t base = memblock_start_of_DRAM() + 56 * MIB;

	reserve_and_show(base, MIB);
	reserve_and_show(base + 2 * MIB, MIB);
	reserve_and_show(base + MIB, MIB);
}
