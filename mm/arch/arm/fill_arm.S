/* The two loops that touch every struct page, for ARM. fill.c is their twin. */
#include <mm/arch/arm/arm.h>

#if HAVE_ARM_LOOPS
#define BURST 32

/* Use the macro `step` r1 times: in bursts, which spare the counting, and then singly. */
.macro repeat step
	subs	r1, r1, #BURST
	blo	2f
1:	.rept	BURST
	\step
	.endr
	subs	r1, r1, #BURST
	bhs	1b
2:	adds	r1, r1, #BURST
	beq	4f
3:	\step
	subs	r1, r1, #1
	bne	3b
4:
.endm

/* flags, _count, and both links of lru, which point at lru itself. */
.macro reserve_page
	add	r4, r0, #8
	mov	r5, r4
	stmia	r0!, {r2-r5}
.endm

/* flags and _count. */
.macro clear_page
	strd	r2, r3, [r0], #16
.endm

/* r0 = pages, r1 = count, r2 = flags */
function earlymem_fill_reserved
	push	{r4, r5, lr}
	mov	r3, #1
	repeat	reserve_page
	pop	{r4, r5, pc}

function earlymem_fill_unused
	mov	r3, #0
	repeat	clear_page
	bx	lr
#endif
