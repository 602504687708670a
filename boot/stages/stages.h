/* The stages of the boot, in the order in which setup_arch() runs them, and what they share. */
#ifndef BOOT_STAGES_STAGES_H
#define BOOT_STAGES_STAGES_H

#include <boot/cpu/cpu.h>
#include <drivers/init/init.h>
#include <mm/pages_init.h>

/* The open device tree, and the larger arrays that a tree with many ranges needs. */
extern struct of_tree boot_tree;
extern struct of_tables boot_tables;

/* Read the tree's model and options, and put its RAM into memblock.memory. */
void setup_machine_fdt(const void *fdt);
/* Make twelve reservations that show how ranges meet, unless test_regions=off. */
void reserve_walk(void);
/* Reserve all that is in use, and drop missing RAM. After this, memblock may allocate. */
void reserve_memory(void);
/* Allocate and fill the page tables. */
void paging_init(void);
/* Hand over from memblock to bootmem, and set up the zones and mem_map. */
void bootmem_init(void);
/* Print each range with its owner; print bootmem's bitmap as runs of pages. */
void print_memory_map(void);
void print_bitmap(void);
/* Hand over from bootmem to the buddy allocator, and check that no page was lost. */
void mem_init(void);
/* With the option memtest, allocate, write and free every free page. */
void memtest(void);
/* Start the kernel of linux=. Returns only if there is no such option. */
void start_linux(void);

/*
 * The test regions are what reserve_walk() leaves reserved. They hold nothing, so they are freed
 * while the tree's sized regions (those with a size but no address) are placed, and reserved again
 * afterwards. The sized regions thus land where they would without the walk.
 */
void lift_test_regions(void);
void restore_test_regions(void);

/*
 * claim_kernel() claims the zImage of linux=. Once RAM is known, check_kernel() checks it and
 * chooses where it will inflate. Both panic with the cause if they fail.
 */
void claim_kernel(void);
void check_kernel(void);
/*
 * The zImage can be moved, so its claim is taken back while the sized regions are placed.
 * restore_kernel() claims it again, and moves it if a region has taken its place.
 */
void lift_kernel(void);
void restore_kernel(void);

/* Take the RAM that this machine lacks out of `memory`. */
void drop_missing_ram(void);
/* Whether drop_missing_ram() has found RAM in the MiB that holds this address. */
bool ram_is_tested(phys_addr_t address);

/* Set current_limit to the end of lowmem. */
void adjust_lowmem_bounds(void);

/* The pages that plain reservations and allocations hold, and no claim touches. */
unsigned long pages_taken_without_claim(void);

/* Log how RAM's pages divide, and panic unless the parts add up. `unclaimed` is the count above. */
void account_for_pages(unsigned long unclaimed);

/* Whether the boot itself has made a claim, rather than the tree or the user. */
static inline bool is_own_claim(const struct claim *claim)
{
	return claim->kind == CLAIM_METADATA || claim->role == CLAIM_ROLE_IMAGE ||
	       claim->role == CLAIM_ROLE_DTB || claim->role == CLAIM_ROLE_KERNEL;
}

#endif
