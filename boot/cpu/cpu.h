/*
 * What the stages need from the CPU and the board: where the image runs, faults, the MMU, and the
 * jump to a kernel.
 */
#ifndef BOOT_CPU_CPU_H
#define BOOT_CPU_CPU_H

#include <boot/cpu/layout.h>
#include <drivers/serial/serial.h>
#include <drivers/zimage.h>
#include <mm/common/common.h>
#include <mm/log.h>

/* board.c: what is known of the board before the image moves. */

struct board {
	bool is_v2p_ca9;
	phys_addr_t ram_start;
	phys_addr_t mirror_start; /* where RAM begins to repeat itself; 0 if it does not */
	uintptr_t atags;	  /* the address of the loader's ATAGS; 0 if it passed a tree */
	/* The UART that the tree chooses. V2P-CA9 prints on UART0 first, and moves here later. */
	struct uart console;
	bool console_by_stdout_path;
};

extern struct board board;

/* Print the first lines of the log: the version and the CPU. */
void log_banner(void);

/* What a panic about missing RAM should end with: "", or a correction of a mem= in bytes. */
struct safe_text ram_hint(const struct of_tree *tree);

extern char _start[], __code_end[];

/* Where this copy of the image is. From start_kernel() on, that is the start of its slot. */
static inline phys_addr_t image_start(void)
{
	return (uintptr_t)_start;
}

/* Called by startup.S once the image is in its slot, with the address of the device tree. */
_Noreturn void start_kernel(const void *fdt);

/* port.c */

/* Log "earlymem: panic: " and the cause, then power off. */
__attribute__((format(printf, 1, 2))) _Noreturn void panic(const char *format, ...);
_Noreturn void power_off(void);

/* vectors.S and exceptions.c: accesses that survive an abort, and then return false. */

bool try_read(uintptr_t address, uint32_t *value);
bool try_write(uintptr_t address, uint32_t value);
/* Report a try_read() that failed, as any other abort would be reported. */
void log_failed_read(uintptr_t address);

/* Whether the word at `address` keeps what is written to it. Puts the old value back. */
static inline bool ram_answers(uintptr_t address)
{
	uint32_t saved, back;
	bool kept;

	if (!try_read(address, &saved) || !try_write(address, ~saved))
		return false;
	kept = try_read(address, &back) && back == ~saved;
	try_write(address, saved);
	return kept;
}

/*
 * mmu.c: page tables that are identity maps, in which each address stands for itself.
 * A section is the MiB that one entry of the first-level table maps.
 */

#define SECTION_SIZE MIB
#define SECTIONS 4096

/*
 * Turn on the MMU and the caches. Only the image's slot is mapped as normal memory. Everything else
 * is mapped as a device, until paging_init() knows where RAM is.
 */
void mmu_enable(const void *fdt);

/*
 * A page table that is being built. Its size must be known before it can be allocated, so make the
 * calls of map_memory() twice. With `table` NULL they only count, and mapper_bytes() then gives the
 * size. With a zeroed table of that size, in a new mapper, they fill it.
 */
struct mapper {
	uint32_t *table;
	unsigned int l2_tables; /* second-level tables, which follow the first-level one */
	/* While counting: one more than the last section that needed a second-level table. */
	uint32_t last_split;
};

#define MAPPER_ALIGN (SECTIONS * sizeof(uint32_t))

size_t mapper_bytes(const struct mapper *mapper);
/* Map [start, end) as cached RAM. Give whole pages, and give the ranges in rising order. */
void map_memory(struct mapper *mapper, uint32_t start, uint32_t end);
/* Map the section that holds `address` as a device: it is never cached, executed or read ahead. */
void map_device(struct mapper *mapper, uint32_t address);
/* Map the image's slot as code, and switch the MMU to the new table. */
void mapper_finish(struct mapper *mapper);

/* zimage.c */

/*
 * Read the last option of this name on the command line. The result is 1 if *value has its number,
 * 0 if there is no such option, and -1 if its value is no number.
 */
int number_option(const struct of_tree *tree, const char *name, uint64_t *value);
/*
 * Fill in `zimage` from the file at zimage->address. Each returns NULL, or what is wrong with it.
 */
const char *zimage_read_header(struct zimage *zimage);
const char *zimage_read_sizes(struct zimage *zimage);

/*
 * leave.S: clean the caches, turn them and the MMU off, and jump to a kernel. The kernel starts in
 * the CPU mode, SVC or HYP, in which the loader entered the image.
 */
_Noreturn void enter_kernel(uintptr_t entry, uintptr_t fdt);

#endif
