/*
 * Entry by the Linux ARM boot protocol: SVC or HYP mode, MMU and data cache off, r2 pointing at a
 * DTB or at ATAGS. An ELF loader leaves r2 at 0 and lets every core in.
 *
 * The loader may put the image anywhere, so the way to start_kernel() has these steps:
 *
 *	entry		one core goes on, and the others are parked in an endless loop
 *	in_svc		the image relocates itself: it corrects each absolute address in it for
 *			where it is now. Then it can run C, and asks choose_next_hop() where to go
 *	next_hop	it has been copied there, and the new copy does the same again
 *	in_place	it is in its slot, so it can clear .bss and use the real stack
 */
#include <boot/cpu/layout.h>
#include <drivers/zimage.h>

#define PSR_MASKS 0x1c0 /* A, I and F */
/*
 * What a loader may leave set and the boot needs clear: M, C, high vectors, WXN, UWXN, VE,
 * big-endian and Thumb exceptions, TEX remap and the access flag.
 */
#define SCTLR_CLEARED 0x73182005
#define HSCTLR_CLEARED 0x42080005 /* those of them that HYP mode has */
#define VOTERS 32

	.syntax unified
	.arch armv7-a
	.arch_extension virt
	.arm

	.global __link_address, __parking_offset
	.set __link_address, LINK_ADDRESS
	.set __parking_offset, PARKING_OFFSET

.macro mov32 reg, value
	movw	\reg, #:lower16:\value
	movt	\reg, #:upper16:\value
.endm

	.section .text.head, "ax"
	.global _start
	.type _start, %function
_start:
	.cfi_sections .debug_frame
	.cfi_startproc
	.cfi_undefined lr		@ ends a backtrace
	/* A zImage's header, so that a boot loader starts the image as it would start Linux. */
	.rept 8
	nop
	.endr
	b	entry
	.word	ZIMAGE_MAGIC
	.word	0			@ no fixed load address
file_size:
	.word	__file_end - _start
	.word	0x04030201		@ little-endian

relocations:
	.word	__relocations - _start, __relocations_end - _start

voting:	.space	VOTERS			@ a byte for each core
winner:	.word	0			@ its number, plus 1

/*
 * Elect one core. The loader may start any one core here, or all at once. A lock is no option, as
 * exclusive accesses need not work with the MMU off. So the cores vote, as with Linux's vlocks.
 * Each raises its byte in `voting`, writes its number to `winner` if that is still 0, and lowers
 * its byte. Once all bytes are down, the core whose number stayed in `winner` goes on.
 */
entry:
	cpsid	aif
	setend	le
	mov	r4, r2
	mrc	p15, 0, r0, c0, c0, 5	@ MPIDR
	and	r1, r0, #7
	ubfx	r0, r0, #8, #2
	orr	r1, r1, r0, lsl #3	@ this core's number
	add	r5, r1, #1
	adr	r2, voting
	ldr	r0, winner
	cmp	r0, #0
	bne	park

	strb	r5, [r2, r1]
	dmb
	ldr	r0, winner
	cmp	r0, #0
	streq	r5, [r2, #winner - voting]
	dmb
	mov	r0, #0
	strb	r0, [r2, r1]
	dmb
1:	ldrb	r1, [r2, r0]		@ wait for each voter
	cmp	r1, #0
	addeq	r0, r0, #1
	cmp	r0, #VOTERS
	blo	1b
	dmb
	ldr	r0, winner
	cmp	r0, r5
	bne	park

	/* Real cores fault on unaligned access while the MMU is off. Make every emulator do so. */
	mrc	p15, 0, r0, c1, c0, 0	@ SCTLR
	mov32	r1, SCTLR_CLEARED
	bic	r0, r0, r1
	orr	r0, r0, #SCTLR_ALIGN
	mcr	p15, 0, r0, c1, c0, 0
	isb

/*
 * Each copy of the image starts here, in the mode in which the loader entered. r4 is the address of
 * the DTB or the ATAGS.
 */
next_hop:
	mrs	r8, cpsr
	and	r8, r8, #MODE_MASK
	cmp	r8, #MODE_HYP
	beq	from_hyp
	cps	#MODE_SVC

in_svc:
	adr	r6, _start
	ldr	r5, =_start		@ an absolute address, which is still that of the last copy
	sub	r5, r6, r5		@ how far the image has moved since then
	mov32	r7, LINK_ADDRESS
	sub	r7, r6, r7		@ how far it is from where it was linked
	ldr	r0, relocations
	ldr	r1, relocations + 4
	add	r0, r0, r6
	add	r1, r1, r6
2:	ldr	r2, [r0], #8		@ an R_ARM_RELATIVE: the link address of a word to correct
	ldr	r3, [r2, r7]
	add	r3, r3, r5
	str	r3, [r2, r7]
	cmp	r0, r1
	blo	2b

	ldr	r0, =entry_mode
	str	r8, [r0]
	ldr	r0, =vectors
	mcr	p15, 0, r0, c12, c0, 0	@ VBAR
	isb
	bl	unmask_aborts		@ so that an abort is reported when it happens
	ldr	sp, =early_stack_top

	push	{r4, r5}
	mov	r0, r6
	ldr	r1, file_size
	mov	r2, sp
	bl	choose_next_hop
	pop	{r4, r5}
	cmp	r0, r6
	beq	in_place

	/* Copy the file to r0, 32 bytes at a time, and go on at the new copy's next_hop. */
	adr	r3, next_hop
	sub	r3, r3, r6
	add	r3, r3, r0
	ldr	r1, file_size
1:	ldmia	r6!, {r2, r5, r7-r12}
	stmia	r0!, {r2, r5, r7-r12}
	subs	r1, r1, #32
	bhi	1b
	b	leave

/* The whole slot is the image's now, so .bss and the stack can be used. */
in_place:
	ldr	sp, =stack_top
	ldr	r0, =__bss_start
	ldr	r1, =__bss_end
	mov	r2, #0
	mov	r3, #0
	mov	r5, #0
	mov	r6, #0
1:	stmia	r0!, {r2, r3, r5, r6}
	cmp	r0, r1
	blo	1b
	mov	r0, r4
	bl	start_kernel

park:
	wfi
	b	park

/*
 * The boot runs in SVC mode, so drop to it from HYP mode, with all traps turned off. A kernel wants
 * HYP mode back if the loader gave it, and hyp_vectors lets `leave` return to it.
 */
from_hyp:
	adr	r0, hyp_vectors
	mcr	p15, 4, r0, c12, c0, 0	@ HVBAR
	mov	r0, #0
	mcr	p15, 4, r0, c1, c1, 0	@ HCR
	mcr	p15, 4, r0, c1, c1, 3	@ HSTR
	mrc	p15, 4, r0, c1, c0, 0	@ HSCTLR
	mov32	r1, HSCTLR_CLEARED
	bic	r0, r0, r1
	mcr	p15, 4, r0, c1, c0, 0
	movw	r0, #MODE_SVC | PSR_MASKS
	msr	spsr_cxsf, r0
	adr	r0, in_svc
	msr	elr_hyp, r0
	eret

	.balign 32
hyp_vectors:
	.rept 5
	b	park
	.endr
	cmp	r3, #0			@ hvc: go on at r3, if there is one
	bxne	r3
	eret
	.cfi_endproc
	.ltorg
	.size _start, . - _start

	.section .noinit, "aw", %nobits
	.balign 8
	.space 32768
stack_top:
