/* What lies beneath the stages: the image's place, the board, faults, the MMU, and the way out. */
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
	uintptr_t atags;	  /* where they were, if the tree was made from them; else 0 */
	/* V2P-CA9 begins on UART0, and goes on with this one. */
	struct uart console;
	bool console_by_stdout_path;
};

extern struct board board;

/* The first lines of the log. */
void log_banner(void);

/* What a panic about missing RAM should end with: "", or a correction of a mem= in bytes. */
struct safe_text ram_hint(const struct of_tree *tree);

extern char _start[], __code_end[];

static inline phys_addr_t image_start(void)
{
	return (uintptr_t)_start;
}

/* Called by startup.S, in the slot, with the tree. */
_Noreturn void start_kernel(const void *fdt);

/* port.c */

/* Log "earlymem: panic: " and the cause, then power off. */
__attribute__((format(printf, 1, 2))) _Noreturn void panic(const char *format, ...);
_Noreturn void power_off(void);

/* vectors.S and exceptions.c: accesses that may abort. They then give false. */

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

/* mmu.c: identity maps. */

#define SECTION_SIZE MIB
#define SECTIONS 4096

/* Turn on the MMU and the caches. Only the slot is memory to the CPU; the rest is a device. */
void mmu_enable(const void *fdt);

/* Make every call twice: with no table, to learn mapper_bytes(), and then with one. */
struct mapper {
	uint32_t *table;
	unsigned int l2_tables;
	/* While counting: one more than the last section that needed a table. */
	uint32_t last_split;
};

#define MAPPER_ALIGN (SECTIONS * sizeof(uint32_t))

size_t mapper_bytes(const struct mapper *mapper);
/* Whole pages, in rising order. */
void map_memory(struct mapper *mapper, uint32_t start, uint32_t end);
/* The section around an address. It is never cached, executed or read ahead. */
void map_device(struct mapper *mapper, uint32_t address);
/* Add the slot, and make the table the live one. */
void mapper_finish(struct mapper *mapper);

/* zimage.c */

/* The last option of this name: 1 and its value, 0 if there is none, -1 if it is no number. */
int number_option(const struct of_tree *tree, const char *name, uint64_t *value);
/* These read from zimage->address, and return NULL or what is wrong. */
const char *zimage_read_header(struct zimage *zimage);
const char *zimage_read_sizes(struct zimage *zimage);

/* leave.S: clean the caches, turn them and the MMU off, and jump in the mode of our own entry. */
_Noreturn void enter_kernel(uintptr_t entry, uintptr_t fdt);

#endif
