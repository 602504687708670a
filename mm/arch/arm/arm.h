/*
 * The loops that set the cost of long lists and of much RAM. ARM stores up to eight registers with
 * one instruction, which GCC does not use for them, so each is written in assembly. Beside each .S
 * file is the same function in C, which is easier to read, and which other machines run.
 */
#ifndef MM_ARCH_ARM_ARM_H
#define MM_ARCH_ARM_ARM_H

#if defined(__arm__) && __ARM_ARCH_ISA_THUMB == 2
#define HAVE_ARM_LOOPS 1
#else
#define HAVE_ARM_LOOPS 0
#endif

#ifdef __ASSEMBLER__
/* clang-format off */
#if defined(__ELF__)
	.section .note.GNU-stack, "", %progbits
#endif

/* Begin a function, in a section of its own so that --gc-sections can drop it. */
.macro function name
	.section .text.\name, "ax", %progbits
	.syntax unified
#ifdef __thumb__
	.thumb
#endif
	.balign 4
	.global \name
	.type \name, %function
\name:
.endm
/* clang-format on */
#else
struct memblock_region;
struct page;

/* memmove() for whole regions. A C library that is built for size would move single bytes. */
void earlymem_move_regions(struct memblock_region *to, const struct memblock_region *from,
			   unsigned long count);

/* Make `count` pages Reserved: these flags, a count of 1, and on no list. */
void earlymem_fill_reserved(struct page *pages, unsigned long count, unsigned long flags);

/* Make `count` pages the rest of a block: these flags, and a count of 0. */
void earlymem_fill_unused(struct page *pages, unsigned long count, unsigned long flags);
#endif

#endif
