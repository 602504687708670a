/*
 * The phase of the boot says which allocator is in charge of the free pages.
 *
 *	memblock --free_bootmem()--> bootmem --free_area_init_node()--> bootmem with zones
 *	         --free_all_bootmem()--> the buddy allocator
 *
 * Each allocator starts from a copy of what the one before knew. A change to the earlier one would
 * not reach that copy: a block would be handed out twice, or a reservation would protect nothing.
 * So every call that changes something asks for the phase first.
 */
#ifndef MM_COMMON_PHASE_H
#define MM_COMMON_PHASE_H

enum earlymem_phase {
	PHASE_MEMBLOCK,
	/* bootmem is in charge; or, after memblock_retire(), an allocator of the host's own. */
	PHASE_BOOTMEM,
	/* bootmem is still in charge, but pages have struct pages and can be released early. */
	PHASE_ZONES,
	PHASE_BUDDY,
};

extern enum earlymem_phase earlymem_phase;

/* The cause that is logged for a call to an allocator that is no longer in charge. */
#define MEMBLOCK_HANDED_OVER "memblock has handed its memory over"
#define BOOTMEM_HANDED_OVER "bootmem has handed its pages over"

/* The phase only moves forward. The reset calls alone take it back. */
static inline void enter_phase(enum earlymem_phase next)
{
	if (earlymem_phase < next)
		earlymem_phase = next;
}

#endif
