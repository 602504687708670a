/* The stages of the boot, in the order in which setup_arch() runs them, and what they share. */
#ifndef BOOT_STAGES_STAGES_H
#define BOOT_STAGES_STAGES_H

#include <boot/cpu/cpu.h>
#include <drivers/init/init.h>
#include <mm/pages_init.h>

extern struct of_tree boot_tree;
extern struct of_tables boot_tables;

void setup_machine_fdt(const void *fdt);
void reserve_walk(void);
void reserve_memory(void);
void paging_init(void);
void bootmem_init(void);
void print_memory_map(void);
void print_bitmap(void);
void mem_init(void);
void memtest(void);
/* Returns only if there is no linux=. */
void start_linux(void);

/* The reserve walk's regions are for show, so they step aside while sized regions are placed. */
void lift_test_regions(void);
void restore_test_regions(void);

/*
 * Claim the zImage of linux=. Once RAM is known, check it and choose where it will inflate. Both
 * panic with the cause.
 */
void claim_kernel(void);
void check_kernel(void);
/* The zImage is a file, so it steps aside while sized regions are placed, and moves if it must. */
void lift_kernel(void);
void restore_kernel(void);

/* Take the RAM that this machine lacks out of `memory`. */
void drop_missing_ram(void);
/* Whether the probe has found the section around an address to be fitted. */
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
