/*
 * make qemu EXPERIMENT=labs/experiments/reservations.c
 *
 * Allocate from memblock in both directions. The blocks stay taken, so look for them in the map.
 * Try: a larger alignment; a block that no gap holds; memblock_set_current_limit().
 */
#include <boot/experiment.h>

void after_reservations(void)
{
	const phys_addr_t high = memblock_phys_alloc(MIB, MIB);
	phys_addr_t low;

	memblock_set_bottom_up(true);
	low = memblock_phys_alloc(MIB, MIB);
	memblock_set_bottom_up(false);
	pr_info("experiment: top-down gives %s, and bottom-up gives %s\n", ADDR_TEXT(high),
		ADDR_TEXT(low));
}
