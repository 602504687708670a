/* The image's slot in RAM; linker.ld draws it. Assembly includes this too. */
#ifndef BOOT_CPU_LAYOUT_H
#define BOOT_CPU_LAYOUT_H

#define LINK_ADDRESS 0x60300000 /* the slot of V2P-CA9 */
#define SLOT_OFFSET 0x300000	/* from the start of RAM, if nothing is in the way */
#define SLOT_SIZE 0x100000
#define PARKING_SIZE 0x40000
#define PARKING_OFFSET (SLOT_SIZE - PARKING_SIZE)

#define MODE_MASK 0x1f
#define MODE_SVC 0x13
#define MODE_HYP 0x1a

#define SCTLR_MMU (1 << 0)
#define SCTLR_ALIGN (1 << 1)
#define SCTLR_DCACHE (1 << 2)
#define SCTLR_BRANCH_PREDICTION (1 << 11)
#define SCTLR_ICACHE (1 << 12)

#endif
