/*
 * Who is in charge of the free pages.
 *
 * Three allocators follow one another, and each starts from a copy of what the one before knew:
 *
 *	memblock --free_bootmem()--> bootmem --free_all_bootmem()--> the buddy allocator
 *
 * A change to the earlier one would not reach that copy. A block would be handed out twice, or a
 * reservation would protect nothing. So every call that changes something asks this variable first.
 */
#ifndef MM_COMMON_IN_CHARGE_H
#define MM_COMMON_IN_CHARGE_H

#include <stdbool.h>

enum earlymem_allocator {
	MEMBLOCK_IN_CHARGE,
	BOOTMEM_IN_CHARGE, /* or, after memblock_retire(), an allocator of the host's */
	BUDDY_IN_CHARGE,
};

extern enum earlymem_allocator earlymem_in_charge;

/* The causes that a late call is given. */
#define MEMBLOCK_HANDED_OVER "memblock has handed its memory over"
#define BOOTMEM_HANDED_OVER "bootmem has handed its pages over"

/* Charge only moves forward. The reset calls alone take it back. */
static inline void hand_over_to(enum earlymem_allocator next)
{
	if (earlymem_in_charge < next)
		earlymem_in_charge = next;
}

#endif
