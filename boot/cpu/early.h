/* What runs before the image has moved: with the MMU off, and with .data but without .bss. */
#ifndef BOOT_CPU_EARLY_H
#define BOOT_CPU_EARLY_H

#include <boot/cpu/cpu.h>
#include <drivers/mmio.h>

/* From r2 to an open tree, a console and a way to power off. Panics if there is no sound tree. */
void early_board_init(const void *boot_data, struct of_tree *tree);

static inline struct phys_range slot_at(uintptr_t start)
{
	return phys_range(start, SLOT_SIZE);
}

struct plan {
	uintptr_t slot;
	bool park_tree;		  /* it lies in the slot, or in RAM that is not to be mapped */
	uintptr_t temporary_slot; /* for an image that lies across its slot */
};

/* The bytes of a blob without the padding that loaders leave after it. */
uint32_t fdt_used_size(const void *fdt);

/* Choose where the image, now at `source`, is to run, or panic. Sets board.ram_start. */
struct plan choose_slot(const struct of_tree *tree, struct phys_range source);

/*
 * Called by startup.S, which copies the image to the result and asks again, until the result is
 * `image` itself. *boot_data is r2 at first, and the tree in the end.
 */
uintptr_t choose_next_hop(uintptr_t image, uint32_t image_size, const void **boot_data);

#endif
