/* What runs before the image has moved: with the MMU off, and with .data but without .bss. */
#ifndef BOOT_CPU_EARLY_H
#define BOOT_CPU_EARLY_H

#include <boot/cpu/cpu.h>
#include <drivers/mmio.h>

/* From r2 to an open tree, a console and a way to power off. Panics if there is no sound tree. */
void meet_board(const void *boot_data, struct of_tree *tree);

struct area {
	uint64_t base;
	uint64_t size;
};

static inline bool overlap(struct area a, struct area b)
{
	return MAX(a.base, b.base) < MIN(a.base + a.size, b.base + b.size);
}

static inline struct area window_at(uintptr_t start)
{
	return (struct area){ start, WINDOW_SIZE };
}

struct plan {
	uintptr_t window;
	bool park_tree;	    /* it lies in the window, or in RAM that is not to be mapped */
	uintptr_t stopover; /* for an image that lies across its window */
};

/* The bytes of a blob without the padding that loaders leave after it. */
uint32_t fdt_used_size(const void *fdt);

/* Choose where the image, now at `source`, is to run, or panic. Sets board.ram_start. */
struct plan choose_window(const struct of_tree *tree, struct area source);

/*
 * Called by startup.S, which copies the image to the result and asks again, until the result is
 * `image` itself. *boot_data is r2 at first, and the tree in the end.
 */
uintptr_t choose_next_hop(uintptr_t image, uint32_t image_size, const void **boot_data);

#endif
