/* The exception vectors, and the two accesses that are allowed to fault. */
	.syntax unified
	.arm
	.text

	.balign 32
	.global vectors
vectors:
	.irp number, 0, 1, 2, 3
	b	vector_\number
	.endr
	b	data_abort
	.irp number, 5, 6, 7
	b	vector_\number
	.endr

/* This mode's sp is free to use: a fault that is survived needs no stack. */
data_abort:
	adr	r13, tries + 8
	sub	r13, lr, r13
	cmp	r13, #tries_end - tries
	bhs	vector_4
	adr	lr, try_failed
	movs	pc, lr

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
	.global try_read, try_write
	.type try_read, %function
	.type try_write, %function
tries:
try_read:
	ldr	r0, [r0]
	dsb
	isb
	str	r0, [r1]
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
	.size try_read, try_write - try_read
	.size try_write, . - try_write

	/* Inside the file, as what lies behind it may be the DTB. Later it serves fatal faults. */
	.data
	.balign 8
	.space 8192
	.global early_stack_top
early_stack_top:
