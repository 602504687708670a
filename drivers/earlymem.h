/*
 * A kernel's memory: from a device tree, or a firmware's map, to pages. A kernel that has all RAM
 * mapped calls earlymem_init(). Another scans, maps the RAM with pages from earlymem_take(), and
 * then calls earlymem_finish(). docs/porting.md has whole kernels of both kinds.
 *
 * A call that fails has changed nothing, prints its cause, and may be made again. What the host has
 * put into memblock beforehand is kept.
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
	const void *fdt;		 /* it is claimed until it is given back */
	uint64_t image_start, image_end; /* physical; all of the kernel, with its .bss and stacks */
	uint64_t lowmem_end;		 /* 0: all RAM that a pointer can reach is mapped */
	uintptr_t virt_offset;		 /* virtual less physical */
	const char *append;		 /* more options; may be NULL */
	void (*print)(const char *text); /* may be NULL; a long line comes in pieces */
};

#define EARLYMEM_FREE 1	  /* RAM */
#define EARLYMEM_IN_USE 2 /* RAM that holds something; it can be given back */
#define EARLYMEM_NO_MAP 3 /* never mapped, touched or handed out; it need not be RAM */

/* Physical addresses. */
struct earlymem_range {
	uint64_t base, size;
	unsigned int type;
	const char *name;
};

/*
 * Build the map: read the tree, claim the image and the tree, and place and check the regions.
 * config->fdt may be any mapping of the tree that lies at `fdt_phys`; it is not read after the
 * call. config->lowmem_end is where mapped RAM ends for now. Errors and warnings about the tree go
 * to `print`; a sound tree prints nothing. If the running stack would be free RAM, 64 KiB on either
 * side of the stack pointer are claimed as "stack", with a warning. Result: 0; or: -22 (EINVAL)  a
 * bad tree; an image range that is empty, or leaves the library's variables free; -7 (E2BIG)   a
 * tree of more than 2 MiB or 4,096 ranges; -12 (ENOMEM)  no RAM, or too little of it mapped for the
 * map's tables; -1 (EPERM)   a map has been built already. Cost: a few passes over the tree.
 */
int earlymem_scan_tree(const struct earlymem_config *config, uint64_t fdt_phys);

/*
 * The same from up to 4,096 ranges in any order. Where they overlap, the higher type wins. The
 * array is not kept, but its names are; a name may be NULL. config->fdt and config->append are not
 * used. A range of an unknown type, or one that wraps, is -22 (EINVAL).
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
 * Result: 0; -12 (ENOMEM) if too little is mapped for the allocator's tables; -1 (EPERM) before a
 * scan, or for a second time. Cost: O(pages).
 */
int earlymem_finish(uint64_t lowmem_end);

/* earlymem_scan_tree() and earlymem_finish() in one, for a tree that `virt_offset` maps like all
 * RAM. */
int earlymem_init(const struct earlymem_config *config);

/*
 * The physical address of contiguous whole pages in [low, high) that hold `size` bytes; or 0.
 * `align` is a power of two, and 0 means a page. `high` 0 means no limit. It works before and after
 * earlymem_finish(), reaches RAM that is not mapped, and never touches the block.
 * Cost after earlymem_finish(): O(free blocks + pages taken).
 */
uint64_t earlymem_take(uint64_t size, uint64_t align, uint64_t low, uint64_t high);

/*
 * Find a claim by name: "image", "DTB", "initrd", a range's own name, or a region's node name with
 * or without its unit address. Of several, it gives the lowest. range->name becomes `name`. Result:
 * 0, or -2 (ENOENT).
 */
int earlymem_find(const char *name, struct earlymem_range *range);

/*
 * End the hold of the owner range->name on all or part of its range. A page is free once nobody has
 * a byte in it. With the name NULL, give back whole pages from earlymem_take(); the range may also
 * end where the size that was asked for did. Result: the number of pages that became free; or: -2
 * (ENOENT)  there is no such owner; -22 (EINVAL)  the owner does not hold all of the range; -1
 * (EPERM)   the range is no-map, or holds the library's tables or variables; -12 (ENOMEM)  there is
 * no room to note what is left on both sides of the range.
 */
long earlymem_give_back(const struct earlymem_range *range);

/* The pages that are free, mapped or not. */
unsigned long earlymem_free_count(void);

/* 2^order pages below lowmem_end, aligned to their size and not zeroed; or NULL. 10 is the most. */
void *earlymem_alloc(unsigned int order);

/* Result: 0; or -22 (EINVAL), with the cause printed, unless that block was allocated. */
int earlymem_free(void *block, unsigned int order);

#ifdef __cplusplus
}
#endif

#endif
