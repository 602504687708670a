/*
 * The code that runs before the image is in its slot. The MMU is off. Only the loaded file is ours
 * so far, and the RAM behind it, where .bss would be, may hold the tree or an initrd. So this code
 * keeps its variables in .data, by marking them EARLY_DATA.
 */
#ifndef BOOT_CPU_EARLY_H
#define BOOT_CPU_EARLY_H

#include <boot/cpu/cpu.h>
#include <drivers/mmio.h>

/*
 * Open the tree that `boot_data` (the loader's r2) leads to, and find the console and a way to
 * power off in it. Panics if there is no sound tree.
 */
void early_board_init(const void *boot_data, struct of_tree *tree);

static inline struct phys_range slot_at(uintptr_t start)
{
	return phys_range(start, SLOT_SIZE);
}

/* How the image gets to its slot. */
struct plan {
	uintptr_t slot;
	/* Whether the tree must move, because it lies in the slot or in a no-map region. */
	bool park_tree;
	/* If the loaded image overlaps its slot, it is copied to this free MiB first. */
	uintptr_t temporary_slot;
};

/* The bytes of a blob without the padding that loaders leave after it. */
uint32_t fdt_used_size(const void *fdt);

/* Choose where the image, now at `source`, is to run, or panic. Sets board.ram_start. */
struct plan choose_slot(const struct of_tree *tree, struct phys_range source);

/*
 * Where the image, now at `image`, is to be copied next; each such copy is a hop. startup.S makes
 * the copy, jumps into it and asks again, until the result is `image` itself. *boot_data is the
 * loader's r2 at first, and the tree's final address in the end.
 */
uintptr_t choose_next_hop(uintptr_t image, uint32_t image_size, const void **boot_data);

#endif
