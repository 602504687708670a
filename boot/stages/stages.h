/* The stages of the boot, in the order in which setup_arch() runs them, and what they share. */
#ifndef BOOT_BOOT_H
#define BOOT_BOOT_H

#include <drivers/of/tree.h>
#include <mm/common/common.h>
#include <mm/log.h>
#include <mm/pages_init.h>

extern struct of_tree boot_tree;
extern struct of_tables boot_tables;

/* Called by startup.S, at the link address, with the DTB or ATAGS. */
_Noreturn void start_kernel(const void *boot_data);

void setup_machine(const void *boot_data);
void reserve_walk(void);
void arm_memblock_init(void);
void paging_init(void);
void bootmem_init(void);
void print_memory_map(void);
void print_bitmap(void);
void mem_init(void);
void memtest(void);

/* Stop at the monitor's prompt, if this is the stage that was asked for. */
void monitor(enum monitor_stage stage);

/* Turn on the MMU and the caches, with a first, coarse identity map. */
void mmu_enable(void);

/* Take the RAM that this machine lacks out of `memory`. */
void drop_missing_ram(void);

/* Set current_limit to the end of lowmem. */
void adjust_lowmem_bounds(void);

/* Log how RAM's pages divide, and panic unless the parts add up. */
void account_for_pages(void);

/* Log "earlymem: panic: " and the cause, then power off. */
__attribute__((format(printf, 1, 2))) _Noreturn void panic(const char *format, ...);
_Noreturn void power_off(void);

/* Read a word. A data abort is logged and survived, and gives false. */
bool try_read(uintptr_t address, uint32_t *value);

#endif
