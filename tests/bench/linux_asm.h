/* Forced into Linux's ARM memmove, memcpy and memset: its macros, as for an ARMv7 ARM kernel. */
/* clang-format off */
#define ENTRY(name) .global name; .type name, %function; .balign 4; name:
#define WEAK(name) ENTRY(name)
#define ENDPROC(name)
#define UNWIND(...)
#define CALGN(...)
#define PLD(...) __VA_ARGS__
#define W(instruction) instruction
#define lspull lsr
#define lspush lsl

	.syntax unified
	.irp condition,,eq,ne,lo
	.macro ret\condition, register
	bx\condition \register
	.endm
	.endr
