/*
 * Going back to an earlier phase, for tests and for a program that reads several maps.
 *
 * bootmem's bitmap and the zones each know of blocks that memblock takes to be free. So memblock is
 * in charge again only when both are gone, in whichever order the host forgets them.
 */
#include <mm/handover/handover.h>

static void return_to_memblock_if_both_are_gone(void)
{
	if (list_empty(&bdata_list) && !next_populated_zone(NULL))
		earlymem_phase = PHASE_MEMBLOCK;
}

void bootmem_reset(void)
{
	INIT_LIST_HEAD(&bdata_list);
	bootmem_debug = false;
	return_to_memblock_if_both_are_gone();
}

void zones_reset(void)
{
	earlymem_forget_zones();
	if (earlymem_phase == PHASE_ZONES)
		earlymem_phase = PHASE_BOOTMEM;
	return_to_memblock_if_both_are_gone();
}
