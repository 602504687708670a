/* The block move for ARM: eight regions at a time, then the rest singly. move.c is its twin. */
#include <mm/arch/arm/arm.h>
#include <mm/config.h>

#if HAVE_ARM_LOOPS
#if EARLYMEM_PHYS_BITS == 32
#define REGION_BYTES 16
#define ONE_REGION {r3-r6}
#else
#define REGION_BYTES 24
#define ONE_REGION {r3-r8}
#endif
#define EIGHT_WORDS {r3-r8, r10, r12}	/* not r9, which some platforms keep for themselves */

/* Copy r2 regions from r1 to r0 and return. `order` is ia to go upward, or db to go downward. */
.macro copy order
	subs	r2, r2, #8
	blo	2f
1:	.rept	8 * REGION_BYTES / 32
	ldm\order r1!, EIGHT_WORDS
	stm\order r0!, EIGHT_WORDS
	.endr
	subs	r2, r2, #8
	bhs	1b
2:	adds	r2, r2, #8
	beq	4f
3:	ldm\order r1!, ONE_REGION
	stm\order r0!, ONE_REGION
	subs	r2, r2, #1
	bne	3b
4:	pop	{r4-r8, r10, pc}
.endm

/* r0 = to, r1 = from, r2 = count */
function earlymem_move_regions
	push	{r4-r8, r10, lr}
	cmp	r0, r1
	bhs	from_the_end
	copy	ia
from_the_end:
	mov	r3, #REGION_BYTES
	mla	r0, r2, r3, r0
	mla	r1, r2, r3, r1
	copy	db
#endif
