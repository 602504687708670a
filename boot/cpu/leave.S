/* Switching page tables, and jumping out of this copy of the image, to another copy or a kernel. */
#include <boot/cpu/layout.h>

	.syntax unified
	.arch armv7-a
	.arch_extension virt
	.arm
	.text

/*
 * void mmu_switch(const uint32_t *table)
 * The MMU is off meanwhile, so no entry is ever replaced while it is live. The maps are identity
 * maps, and nothing here touches memory, so the caches need no cleaning.
 */
	.global mmu_switch
	.type mmu_switch, %function
mmu_switch:
	dsb
	mrc	p15, 0, r1, c1, c0, 0	@ SCTLR
	bic	r1, r1, #SCTLR_MMU
	mcr	p15, 0, r1, c1, c0, 0
	isb
	mcr	p15, 0, r0, c2, c0, 0	@ TTBR0
	isb
	mcr	p15, 0, r0, c8, c7, 0	@ invalidate the TLB
	mcr	p15, 0, r0, c7, c5, 6	@ and the branch predictor
	dsb
	isb
	orr	r1, r1, #SCTLR_MMU
	mcr	p15, 0, r1, c1, c0, 0
	isb
	bx	lr
	.size mmu_switch, . - mmu_switch

/*
 * void enter_kernel(uintptr_t entry, uintptr_t fdt)
 * A kernel must be entered with the data cache off, and with all that the cache held in RAM. The
 * loops write back each line of each cache, by level, way and set. Until they have ended, RAM may
 * be out of date, so this code uses registers only.
 */
	.global enter_kernel
	.type enter_kernel, %function
enter_kernel:
	mov	r12, r0
	mov	r11, r1
	mrc	p15, 0, r0, c1, c0, 0	@ SCTLR
	bic	r0, r0, #SCTLR_DCACHE
	mcr	p15, 0, r0, c1, c0, 0
	dsb
	isb

	mrc	p15, 1, r0, c0, c0, 1	@ CLIDR: three bits a level, from the lowest
	ubfx	r1, r0, #24, #3		@ the levels up to the point of coherency
	mov	r2, #0			@ the level
next_level:
	cmp	r2, r1
	bhs	clean
	tst	r0, #6			@ does it hold data?
	beq	level_done
	lsl	r3, r2, #1
	mcr	p15, 2, r3, c0, c0, 0	@ CSSELR
	isb
	mrc	p15, 1, r4, c0, c0, 0	@ CCSIDR
	and	r5, r4, #7
	add	r5, r5, #4		@ where the set goes in the operand
	ubfx	r6, r4, #3, #10		@ the last way
	clz	r7, r6			@ where the way goes
1:	ubfx	r8, r4, #13, #15	@ the last set
2:	orr	r9, r3, r6, lsl r7
	orr	r9, r9, r8, lsl r5
	mcr	p15, 0, r9, c7, c14, 2	@ clean and invalidate that line
	subs	r8, r8, #1
	bhs	2b
	subs	r6, r6, #1
	bhs	1b
	dsb
level_done:
	lsr	r0, r0, #3
	add	r2, r2, #1
	b	next_level

clean:
	mrc	p15, 0, r0, c1, c0, 0	@ SCTLR
	bic	r0, r0, #SCTLR_MMU
	mcr	p15, 0, r0, c1, c0, 0
	isb
	mcr	p15, 0, r0, c8, c7, 0	@ invalidate the TLB
	mov	r0, #0
	mvn	r1, #0			@ no machine number: the tree says it all
	mov	r2, r11
	mov	r3, r12
	.size enter_kernel, . - enter_kernel

/*
 * Jump to the code at r3, which has just been copied there, so the instruction cache must forget
 * what it has. If the loader entered the image in HYP mode, hvc returns to that mode first, through
 * hyp_vectors in startup.S. Keeps r0 to r4.
 */
	.global leave
	.type leave, %function
leave:
	cpsid	aif
	dsb
	mcr	p15, 0, r0, c7, c5, 0	@ invalidate the instruction cache
	mcr	p15, 0, r0, c7, c5, 6	@ and the branch predictor
	dsb
	isb
	ldr	r5, =entry_mode
	ldr	r5, [r5]
	cmp	r5, #MODE_HYP
	bxne	r3
	hvc	#0
	.size leave, . - leave

	/* The CPU mode in which the loader entered the image. */
	.data
	.balign 4
	.global entry_mode
entry_mode:
	.word	0
