/*
 * A kernel's memory in one call: from a device tree to pages. docs/porting.md has a whole kernel.
 *
 * This header defines only names that start with earlymem_ or EARLYMEM_, so it compiles beside any
 * kernel's own. The library takes no locks: call it from one CPU at a time. No call takes more than
 * 2 KiB of stack, and `print` comes on top.
 */
#ifndef EARLYMEM_H
#define EARLYMEM_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* `make install PAGE_SHIFT=` writes its choice here. */
#ifndef EARLYMEM_PAGE_SHIFT
#define EARLYMEM_PAGE_SHIFT 12
#endif
#define EARLYMEM_PAGE_SIZE (1UL << EARLYMEM_PAGE_SHIFT)

struct earlymem_config {
	const void *fdt;		 /* it stays claimed, and must stay readable */
	uint64_t image_start, image_end; /* physical; all of the kernel, with its .bss and stacks */
	uint64_t lowmem_end;		 /* 0: all RAM that a pointer can reach is mapped */
	uintptr_t virt_offset;		 /* virtual less physical */
	const char *append;		 /* more options; may be NULL */
	void (*print)(const char *text); /* may be NULL; a long line comes in pieces */
};

/*
 * Read the tree, claim the image and the tree, place and check the regions, and fill the page
 * allocator. Errors and warnings about the tree go to `print`; a sound tree prints nothing.
 * Result: 0; or, with the cause printed:
 *   -22 (EINVAL)  a bad tree, or an empty image range;
 *    -7 (E2BIG)   a tree of more than 2 MiB or 4,096 ranges;
 *   -12 (ENOMEM)  no RAM, or too little for the allocator's tables;
 *    -1 (EPERM)   the pages have been handed over already.
 * After a failure it may be called again. Cost: O(pages), and a few passes over the tree.
 */
int earlymem_init(const struct earlymem_config *config);

/* 2^order pages below lowmem_end, aligned to their size and not zeroed; or NULL. 10 is the most. */
void *earlymem_alloc(unsigned int order);

/* Result: 0; or -22 (EINVAL), with the cause printed, unless that block was allocated. */
int earlymem_free(void *block, unsigned int order);

#ifdef __cplusplus
}
#endif

#endif
