/* A benchmark image is an ELF, which QEMU loads in place and whose .bss it clears. */
#define SECTION_DEVICE 0xc16
#define SECTION_NORMAL 0xc0e

	.global _start
_start:
	/* newlib makes unaligned accesses, which need the MMU: map RAM and devices one to one. */
	ldr	r0, =page_table
	mov	r1, #0
1:	cmp	r1, #0x60000000
	ldrlo	r2, =SECTION_DEVICE
	ldrhs	r2, =SECTION_NORMAL
	orr	r2, r2, r1
	str	r2, [r0, r1, lsr #18]
	adds	r1, r1, #1 << 20
	bne	1b
	mcr	p15, 0, r0, c2, c0, 0	/* TTBR0 */
	mov	r0, #1
	mcr	p15, 0, r0, c3, c0, 0	/* DACR */
	mrc	p15, 0, r0, c1, c0, 0	/* SCTLR */
	orr	r0, r0, #1
	mcr	p15, 0, r0, c1, c0, 0
	isb

	ldr	sp, =stack_top
	b	main

	.bss
	.balign 16384
page_table:
	.space 16384
	.space 16384
stack_top:
