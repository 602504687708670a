/*
 * A kernel's memory: from a device tree, or a firmware's map, to pages. A kernel that has all RAM
 * mapped calls earlymem_init(). Another scans, maps the RAM with pages from earlymem_take(), and
 * then calls earlymem_finish(). docs/porting.md has whole kernels of both kinds.
 *
 * A call that fails has changed nothing, and may be made again. It prints its cause, unless it only
 * found no free pages or no such name; `print` is known to the library from the first scan on.
 * What the kernel has put into memblock beforehand, through the other headers, is kept.
 *
 * A claim is a range of physical memory that is not free, together with the name of its owner.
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
	const void *fdt;		 /* the device tree; claimed until it is given back */
	uint64_t image_start, image_end; /* physical; all of the kernel, with its .bss and stacks */
	uint64_t lowmem_end;		 /* where mapped RAM ends; 0: all of it is mapped */
	uintptr_t virt_offset;		 /* a virtual address minus its physical one */
	const char *append;		 /* options after those of bootargs; may be NULL */
	void (*print)(const char *text); /* may be NULL; a long line comes in pieces */
};

#define EARLYMEM_FREE 1	  /* RAM */
#define EARLYMEM_IN_USE 2 /* RAM that holds something; it can be given back */
#define EARLYMEM_NO_MAP 3 /* never mapped, touched or handed out; it need not be RAM */

/* A range of physical addresses. Its type is one of the three above. */
struct earlymem_range {
	uint64_t base, size;
	unsigned int type;
	const char *name;
};

/*
 * Build the memory map: read the tree, claim the image and the tree, and place and check the
 * regions of /reserved-memory. config->fdt may be any mapping of the tree that lies at `fdt_phys`;
 * it is not read after the call. Errors and warnings about the tree go to `print`; a sound tree
 * prints nothing.
 *
 * config->lowmem_end is where mapped RAM ends for now. The library may need a few pages for its
 * tables. It takes them between the image and lowmem_end, and from below the image only if there is
 * no room above it.
 *
 * If the running stack would be free RAM, 64 KiB on either side of the stack pointer are claimed as
 * "stack", with a warning.
 *
 * Cost: a few passes over the tree.
 *
 * Result: 0, or one of these:
 * - EINVAL (-22): the tree is bad; or the image's range is empty, or omits the library's variables.
 * - E2BIG (-7): the tree has more than 2 MiB or 4,096 ranges.
 * - ENOMEM (-12): there is no RAM, or too little of it is mapped for the tables.
 * - EPERM (-1): a map has been built already.
 */
int earlymem_scan_tree(const struct earlymem_config *config, uint64_t fdt_phys);

/*
 * Build the memory map from up to 4,096 ranges in any order. Where they overlap, the higher type
 * wins. config->fdt and config->append are not used. The array is not read after the call, but the
 * strings of its names are, so they must stay. A range whose name is NULL is called "(unnamed)".
 *
 * Result: as for earlymem_scan_tree(). A range of an unknown type, or one that wraps, is EINVAL.
 */
int earlymem_scan_ranges(const struct earlymem_config *config, const struct earlymem_range *ranges,
			 unsigned long count);

/*
 * Step a zeroed range through the RAM that the kernel should map, in address order. That is all
 * whole pages of RAM that are not no-map, in use or not. Result: 1, or 0 after the last.
 */
int earlymem_next_ram(struct earlymem_range *range);

/*
 * Fill the page allocator, now that RAM is mapped up to `lowmem_end`; 0 means all of it.
 *
 * Cost: O(pages).
 *
 * Result: 0, or one of these:
 * - ENOMEM (-12): too little RAM is mapped for the allocator's tables.
 * - EPERM (-1): no map has been built, or the call has succeeded before.
 */
int earlymem_finish(uint64_t lowmem_end);

/*
 * earlymem_scan_tree() and earlymem_finish() in one call. The tree's physical address is taken to
 * be config->fdt minus config->virt_offset.
 */
int earlymem_init(const struct earlymem_config *config);

/*
 * Take contiguous whole pages in [low, high) that hold `size` bytes. `align` is a power of two, and
 * 0 means a page. `high` 0 means no limit. The call works before and after earlymem_finish(). It
 * neither reads nor zeroes the pages, and they may lie in RAM that is not mapped.
 *
 * Cost after earlymem_finish(): O(free blocks + pages taken).
 *
 * Result: the physical address, or 0. The page at address 0 is never given.
 */
uint64_t earlymem_take(uint64_t size, uint64_t align, uint64_t low, uint64_t high);

/*
 * Find a claim by name: "image", "DTB", "initrd", a range's own name, or a region's node name with
 * or without its unit address. If several claims have the name, it gives the lowest. range->name
 * becomes `name`, so the range can be passed to earlymem_give_back().
 *
 * Result: 0, or ENOENT (-2).
 */
int earlymem_find(const char *name, struct earlymem_range *range);

/*
 * Give back all or part of the claim whose owner is range->name. A page becomes free once no claim
 * has a byte in it. If the name is NULL, give back pages from earlymem_take(): either whole pages,
 * or the address that it returned with the size that was asked for. range->type is not read.
 *
 * Result: the number of pages that became free, or one of these:
 * - ENOENT (-2): there is no such owner.
 * - EINVAL (-22): the owner does not hold all of the range.
 * - EPERM (-1): the range is no-map, or holds the library's tables or variables.
 * - ENOMEM (-12): there is no room to record what is left on both sides of the range.
 */
long earlymem_give_back(const struct earlymem_range *range);

/* The number of free pages, mapped or not. */
unsigned long earlymem_free_count(void);

/*
 * Allocate 2^order mapped pages, for an order of at most 10. They are not zeroed, and their
 * physical address is aligned to their size.
 *
 * Result: a pointer; or NULL if there are none, as is always so before earlymem_finish().
 */
void *earlymem_alloc(unsigned int order);

/* Free a block from earlymem_alloc(). Result: 0; or EINVAL (-22) if it is not one of that order. */
int earlymem_free(void *block, unsigned int order);

#ifdef __cplusplus
}
#endif

#endif
