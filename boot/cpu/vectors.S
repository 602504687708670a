/* The exception vectors, and the few operations that are allowed to fault. */
	.syntax unified
	.arm
	.text

	.balign 32
	.global vectors
vectors:
	b	vector_0
	b	undefined
	b	vector_2
	b	vector_3
	b	data_abort
	.irp number, 5, 6, 7
	b	vector_\number
	.endr

/* This mode's sp is free to use: a fault that is survived needs no stack. */
.macro fix_up_if_try lr_offset, otherwise
	adr	r13, tries + \lr_offset
	sub	r13, lr, r13
	cmp	r13, #tries_end - tries
	bhs	\otherwise
	adr	lr, try_failed
	movs	pc, lr
.endm

undefined:
	fix_up_if_try 4, vector_1
data_abort:
	fix_up_if_try 8, vector_4

	.irp number, 0, 1, 2, 3, 4, 5, 6, 7
vector_\number:
	mov	r0, #\number
	b	exception
	.endr

exception:
	ldr	sp, =early_stack_top
	mov	r1, lr
	mrs	r2, spsr
	b	handle_exception

/* The barriers bring an asynchronous abort in before the try has ended. */
	.global try_read, try_write, try_write_actlr, unmask_aborts
	.type try_write_actlr, %function
	.type unmask_aborts, %function
	.type try_read, %function
	.type try_write, %function
tries:
try_read:
	ldr	r0, [r0]
	dsb
	isb
	str	r0, [r1]
	b	1f
/* Secure firmware may forbid this. */
try_write_actlr:
	mcr	p15, 0, r0, c1, c0, 1
	isb
	b	1f
/* An abort that the loader left pending arrives here, and is dropped, as in Linux. */
unmask_aborts:
	cpsie	a
	dsb
	isb
	b	1f
try_write:
	str	r1, [r0]
	dsb
	isb
1:	mov	r0, #1
tries_end:
	bx	lr
try_failed:
	mov	r0, #0
	bx	lr
	.size try_read, try_write_actlr - try_read
	.size try_write_actlr, unmask_aborts - try_write_actlr
	.size unmask_aborts, try_write - unmask_aborts
	.size try_write, . - try_write

	/* Inside the file, as what lies behind it may be the DTB. Later it serves fatal faults. */
	.data
	.balign 8
	.space 8192
	.global early_stack_top
early_stack_top:
