/* The block move in C. move_arm.S is its twin. */
#include <mm/arch/arm/arm.h>
#include <mm/memblock_types.h>

#if !HAVE_ARM_LOOPS
void earlymem_move_regions(struct memblock_region *to, const struct memblock_region *from,
			   unsigned long count)
{
	/* Where the two overlap, each region must be read before it is overwritten. */
	if ((uintptr_t)to < (uintptr_t)from) {
		for (unsigned long i = 0; i < count; i++)
			to[i] = from[i];
	} else {
		while (count--)
			to[count] = from[count];
	}
}
#else
_Static_assert(sizeof(struct memblock_region) == 8 + EARLYMEM_PHYS_BITS / 4,
	       "as move_arm.S has it");
#endif
