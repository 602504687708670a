/*
 * Lab 2, allocate: remove a range from a list, and find a free range.
 *
 * README.md beside this file has the steps and hints, and <labs/lists.h> has the exact contract.
 * Add any static functions that you like. `make grade LAB=2` grades this file.
 */
#include <labs/lists.h>

int memblock_remove_range(struct region_list *list, phys_addr_t base, phys_addr_t size)
{
	TODO();
}

phys_addr_t memblock_find_range_top_down(const struct region_list *reserved, phys_addr_t low,
					 phys_addr_t high, phys_addr_t size, phys_addr_t align)
{
	TODO();
}
