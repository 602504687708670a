/*
 * Your own code in the boot: `make qemu EXPERIMENT=FILE.c`. labs/experiments/ has examples.
 *
 * The file includes this header, and defines any of the four functions below. boot/setup.c calls
 * each of them once. What an experiment takes stays taken for the rest of the boot.
 */
#ifndef BOOT_EXPERIMENT_H
#define BOOT_EXPERIMENT_H

#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/common/common.h>
#include <mm/log.h>
#include <mm/memblock.h>
#include <mm/page_alloc.h>
#include <string.h>

/*
 * Print on the console, as printf() does. There is no floating point. To print a phys_addr_t, give
 * ADDR_TEXT(address) or SIZE_TEXT(size) to a %s.
 */
#define pr_info(...) earlymem_log(__VA_ARGS__)

/*
 * memblock knows where RAM is, and `reserved` is still empty. Not even the image is reserved, so
 * it is too early to allocate.
 */
void after_machine(void);

/* All that is in use is reserved. From here on it is safe to allocate from memblock. */
void after_reservations(void);

/* bootmem has taken over, and memblock refuses changes. The zones exist, but have no free pages. */
void after_bootmem(void);

/* The buddy allocator has all free pages, and bootmem refuses changes. */
void after_pages(void);

#endif
