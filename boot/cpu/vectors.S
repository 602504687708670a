/* The exception vectors, and the one load that is allowed to fault. */
	.syntax unified
	.arm
	.text

	.balign 32
	.global vectors
vectors:
	.irp number, 0, 1, 2, 3, 4, 5, 6, 7
	b	vector_\number
	.endr

	.irp number, 0, 1, 2, 3, 4, 5, 6, 7
vector_\number:
	ldr	sp, =exception_stack_top
	push	{r0-r3, r12, lr}
	mov	r0, #\number
	b	exception
	.endr

exception:
	mov	r1, lr
	mrs	r2, spsr
	bl	handle_exception	@ returns only with an address to go on at
	mov	lr, r0
	pop	{r0-r3, r12}
	movs	pc, lr

/* bool try_read(uintptr_t address, uint32_t *value) */
	.global try_read, try_read_failed
	.type try_read, %function
try_read:
	ldr	r0, [r0]
	str	r0, [r1]
	mov	r0, #1
	bx	lr
try_read_failed:
	mov	r0, #0
	bx	lr
	.size try_read, . - try_read

	.section .noinit, "aw", %nobits
	.balign 8
	.space 8192
exception_stack_top:
