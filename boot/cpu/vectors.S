/*
 * The exception vectors, and the few operations that are allowed to fault.
 * Those operations are the tries, such as try_read(). They lie together, from `tries` to
 * `tries_end`. If an instruction there faults, the vector resumes at try_failed, which returns
 * false to the caller. Linux calls this a fixup. Any other fault goes to handle_exception().
 */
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

/*
 * Resume at try_failed if the faulting instruction, which is `lr_offset` bytes before lr, belongs
 * to a try. r13 is the exception mode's own sp, and is free to use, as this needs no stack.
 */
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

/* An abort can arrive late. The barriers make it arrive while the pc is still inside the try. */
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
/* Secure firmware may forbid writes to ACTLR, and the instruction is then undefined. */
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

	/*
	 * The stack for the code that runs before the image is in its slot. It is in .data, inside
	 * the loaded file, because the RAM behind the file may hold the DTB. Later,
	 * handle_exception() runs on it.
	 */
	.data
	.balign 8
	.space 8192
	.global early_stack_top
early_stack_top:
