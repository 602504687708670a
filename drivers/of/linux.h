/*
 * What Linux does with a map: the one place that knows. The placer, the checks, the writer and the
 * stage that starts a kernel all ask here. tree->kernel says which kernel is meant. Nothing here
 * changes a list. docs/hand-off.md has the rules, and the kernels on which they were seen.
 */
#ifndef DRIVERS_OF_LINUX_H
#define DRIVERS_OF_LINUX_H

#include <drivers/of/tree.h>

EARLYMEM_BEGIN

/*
 * An arm zImage rounds its own address down to a multiple of 128 MiB, and takes RAM to start there.
 * Those 128 MiB are its window.
 */
#define OF_LINUX_WINDOW (128UL << 20)
/* The largest alignment that an arm kernel demands of a CMA pool. Debian's kernel demands it. */
#define OF_LINUX_CMA_ALIGN (8UL << 20)

/* tree->kernel.arch; else what the tree's CPUs say; else arm if addresses have 32 bits. */
enum of_arch of_linux_arch(const struct of_tree *tree);

/*
 * Whether a claim's address is an estimate. Linux places it after allocations of its own, which the
 * tree does not tell. The size is right. of_write_tree() leaves the option as it is.
 */
bool of_linux_is_estimate(const struct of_tree *tree, const struct claim *claim);

/* Whether a claim holds nothing until Linux runs, as a CMA pool or a crash kernel's room. */
bool of_linux_starts_empty(const struct claim *claim);

/* The size of an arm kernel's vmalloc area: what vmalloc= asks for, within Linux's bounds. */
uint64_t of_linux_vmalloc(const struct of_tree *tree);

/* Lowmem is the RAM that the kernel keeps mapped. These give its largest size, and its end. */
uint64_t of_linux_lowmem_size(const struct of_tree *tree);
uint64_t of_linux_lowmem_end(const struct of_tree *tree);

/*
 * The first address that an arm kernel takes as RAM, if its zImage is started in the window at
 * this multiple of OF_LINUX_WINDOW. False if it would not take that window.
 */
bool of_linux_ram_start(uint64_t window, uint64_t *start);

/* The claim on the initrd that Linux takes, which is the last one named. NULL if there is none. */
const struct claim *of_linux_initrd(void);

/* Whether a claim is that initrd, or a /memreserve/ entry that only repeats it. */
bool of_linux_is_initrd(const struct claim *claim);

enum of_fault {
	OF_SOUND,
	OF_NOT_IN_RAM,
	OF_BELOW_WINDOW,
	OF_PAST_LOWMEM, /* a pool: across the end of lowmem or of another zone */
	OF_SHARED,	/* it overlaps a claim whose bytes Linux would lend out or free */
	OF_MISALIGNED,
	OF_PAST_DMA_ZONE, /* the pool of cma=, which must lie in that zone */
};

/* What keeps Linux from using an initrd or a CMA pool where it lies. Cost: O(claims). */
enum of_fault of_linux_initrd_fault(const struct of_tree *tree, const struct claim *initrd);
enum of_fault of_linux_pool_fault(const struct of_tree *tree, const struct claim *pool);

/*
 * Loaders usually put a kernel in this many bytes at the start of RAM. Debian's arm64 kernel takes
 * 43 MiB.
 */
#define OF_LINUX_USUAL_PLACE (64UL << 20)

/* The least that a kernel keeps for each page of RAM: the size of its struct page. */
uint64_t of_linux_page_bytes(enum of_arch arch);
/*
 * The size of the table in which a kernel with a sparse mem_map looks up a page's section. It does
 * not depend on the size of RAM. 0 where it is too small to matter.
 */
uint64_t of_linux_section_table_size(enum of_arch arch);

EARLYMEM_END

#endif
