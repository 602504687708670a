/* Going back to an earlier allocator. */
#include <mm/handover/handover.h>

void bootmem_reset(void)
{
	INIT_LIST_HEAD(&bdata_list);
	bootmem_debug = false;
	/* Zones live in pages from bootmem, which memblock takes to be free. */
	if (!next_populated_zone(NULL))
		earlymem_in_charge = MEMBLOCK_IN_CHARGE;
}

void zones_reset(void)
{
	earlymem_forget_zones();
	/* A bitmap that is still there knows of blocks that memblock takes to be free. */
	if (list_empty(&bdata_list))
		earlymem_in_charge = MEMBLOCK_IN_CHARGE;
}
