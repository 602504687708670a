/* A benchmark image is an ELF, which QEMU loads in place and whose .bss it clears. */
	.global _start
_start:
	ldr	sp, =stack_top
	b	main

	.bss
	.balign 8
	.space 16384
stack_top:
