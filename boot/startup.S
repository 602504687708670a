/*
 * Entry by the Linux ARM boot protocol: MMU and data cache off, r2 pointing at a DTB or at ATAGS.
 * An ELF loader leaves r2 at 0 and lets every core in.
 *
 * Up to `in_place`, this runs wherever it was loaded, so it takes addresses from the pc.
 */
#include <boot/cpu/layout.h>

#define MODE_SVC 0x13
#define SCTLR_ALIGN (1 << 1)
#define SCTLR_HIGH_VECTORS (1 << 13)
#define ZIMAGE_MAGIC 0x016f2818

	.syntax unified
	.arm

	.global __window_start, __slot_size, __parking_start
	.set __window_start, WINDOW_START
	.set __slot_size, SLOT_SIZE
	.set __parking_start, PARKING_START

/* Add r5 to (`add`) or take it from (`sub`) each address in the global offset table. */
.macro shift_got op
	ldr	r0, =__got_start
	ldr	r1, =__got_end
1:	cmp	r0, r1
	ldrlo	r2, [r0, r5]
	\op\()lo r2, r2, r5
	strlo	r2, [r0, r5]
	addlo	r0, r0, #4
	blo	1b
.endm

	.section .text.head, "ax"
	.global _start
	.type _start, %function
_start:
	.cfi_sections .debug_frame
	.cfi_startproc
	.cfi_undefined lr		@ ends a backtrace
	.rept 8
	nop
	.endr
	b	entry
	.word	ZIMAGE_MAGIC
	.word	0			@ no fixed load address
	.word	__file_size
	.word	0x04030201		@ little-endian

entry:
	cpsid	aif, #MODE_SVC
	mrc	p15, 0, r0, c0, c0, 5	@ MPIDR
	ands	r0, r0, #0xff
	bne	park
	mov	r4, r2

	/* Real cores fault on unaligned access while the MMU is off. Make every emulator do so. */
	mrc	p15, 0, r0, c1, c0, 0	@ SCTLR
	orr	r0, r0, #SCTLR_ALIGN
	bic	r0, r0, #SCTLR_HIGH_VECTORS
	mcr	p15, 0, r0, c1, c0, 0

/* Each round runs in a new copy. r4: the DTB or ATAGS; r5: this copy less the link address. */
next_hop:
	adr	r0, early_vectors
	mcr	p15, 0, r0, c12, c0, 0	@ VBAR
	isb
	adr	r6, _start
	ldr	r5, =_start
	sub	r5, r6, r5
	ldr	sp, =early_stack_top
	add	sp, sp, r5

	shift_got add			@ for libfdt, which finds its stack guard there
	push	{r4, r5}
	mov	r0, r6
	ldr	r1, =__file_size
	mov	r2, sp
	bl	choose_next_hop
	mov	r7, r0
	pop	{r4, r5}
	shift_got sub
	cmp	r7, r6
	beq	in_place

	/* The copy never overlaps this code. */
	ldr	r1, =__file_size
	mov	r0, r7
1:	ldmia	r6!, {r2, r3, r8, r9}
	stmia	r0!, {r2, r3, r8, r9}
	subs	r1, r1, #16
	bhi	1b
	dsb
	mcr	p15, 0, r1, c7, c5, 0	@ invalidate the instruction cache
	mcr	p15, 0, r1, c7, c5, 6	@ and the branch predictor
	dsb
	isb
	add	pc, r7, #next_hop - _start

in_place:
	ldr	r0, =vectors
	mcr	p15, 0, r0, c12, c0, 0	@ VBAR
	ldr	sp, =stack_top
	ldr	r0, =__bss_start
	ldr	r1, =__bss_end
	mov	r2, #0
	mov	r3, #0
1:	stmia	r0!, {r2, r3}
	cmp	r0, r1
	blo	1b
	mov	r0, r4
	bl	start_kernel

park:
	wfi
	b	park

	.balign 32
early_vectors:
	.rept 8
	b	early_fault
	.endr
early_fault:
	cps	#MODE_SVC		@ which has a stack
	bic	sp, sp, #7
	b	relocation_fault
	.cfi_endproc
	.ltorg
	.size _start, . - _start

	/* Inside the file: what lies behind it may be the DTB or the initrd. */
	.data
	.balign 8
	.space 2048
early_stack_top:

	.section .noinit, "aw", %nobits
	.balign 8
	.space 32768
stack_top:
