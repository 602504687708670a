/*
 * The image's slot is the MiB of RAM in which it runs; linker.ld draws it. The image claims all of
 * the slot, so the memory map does not change when the code grows. Assembly includes this file too.
 */
#ifndef BOOT_CPU_LAYOUT_H
#define BOOT_CPU_LAYOUT_H

#define LINK_ADDRESS 0x60300000 /* the slot of V2P-CA9 */
#define SLOT_OFFSET 0x300000	/* from the start of RAM, if nothing is in the way */
#define SLOT_SIZE 0x100000
/* The end of the slot is kept free as parking: room for a DTB that cannot stay where it is. */
#define PARKING_SIZE 0x40000
#define PARKING_OFFSET (SLOT_SIZE - PARKING_SIZE)

/* The CPU's mode, in the CPSR. */
#define MODE_MASK 0x1f
#define MODE_SVC 0x13
#define MODE_HYP 0x1a

/* Bits of the system control register. */
#define SCTLR_MMU (1 << 0)
#define SCTLR_ALIGN (1 << 1)
#define SCTLR_DCACHE (1 << 2)
#define SCTLR_BRANCH_PREDICTION (1 << 11)
#define SCTLR_ICACHE (1 << 12)

#endif
