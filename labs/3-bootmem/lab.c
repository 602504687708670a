/*
 * Lab 3, bootmem: allocate from a bitmap of pages.
 *
 * README.md beside this file has the steps and hints, and <labs/bitmap.h> has the exact contract.
 * Add any static functions that you like. `make grade LAB=3` grades this file.
 */
#include <labs/bitmap.h>

phys_addr_t alloc_bootmem_bdata(struct bootmem *bdata, phys_addr_t size, phys_addr_t align,
				phys_addr_t goal)
{
	TODO();
}
