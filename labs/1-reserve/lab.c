/*
 * Lab 1, reserve: add a range to a list of regions.
 *
 * README.md beside this file has the steps and hints, and <labs/lists.h> has the exact contract.
 * Add any static functions that you like. `make grade LAB=1` grades this file.
 */
#include <labs/lists.h>

int memblock_add_region(struct region_list *list, phys_addr_t base, phys_addr_t size, int nid,
			enum memblock_flags flags)
{
	TODO();
}
