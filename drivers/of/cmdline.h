/* The kernel command line: picking out earlymem's options. Keeps no state and reports nothing. */
#ifndef DRIVERS_OF_CMDLINE_H
#define DRIVERS_OF_CMDLINE_H

#include <mm/compiler.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

EARLYMEM_BEGIN

enum cmdline_key {
	OPTION_MEM,
	OPTION_RESERVE,
	OPTION_VMALLOC,
	OPTION_MEMBLOCK_DEBUG,
	OPTION_BOOTMEM_DEBUG,
	OPTION_TEST_REGIONS,
	OPTION_MEMTEST,
	OPTION_MONITOR,
};

enum monitor_stage {
	MONITOR_OFF,
	MONITOR_MEMBLOCK,
	MONITOR_BOOTMEM,
	MONITOR_PAGES,
};

struct cmdline_option {
	enum cmdline_key key;
	const char *word; /* as typed; not terminated */
	size_t length;
	const char *usage; /* "mem=SIZE[@BASE]" */
	bool valid;	   /* if not, the fields below mean nothing */
	uint64_t value;	   /* a size, 0 or 1 for off or on, or an enum monitor_stage */
	uint64_t base;
	bool has_base;
};

/* The text still to be read. */
struct cmdline {
	const char *next;
	const char *end;
};

/* Any word of a command line. Nothing in it is terminated. */
struct cmdline_word {
	const char *text; /* as typed */
	size_t length;
	const char *name;
	const char *name_end;
	const char *value; /* what follows the "=", without quotes; NULL if there is no "=" */
	const char *value_end;
};

/*
 * Read the next word, whoever it is for. False at the end, or at "--". Words are split at white
 * space outside double quotes, as Linux splits them.
 */
bool cmdline_next_word(struct cmdline *line, struct cmdline_word *word);

/* Whether the word has this name. A - equals a _, as in Linux. */
bool cmdline_word_is(const struct cmdline_word *word, const char *name);

/* If the text goes on with `literal`, step over it. */
bool cmdline_take(struct cmdline *text, const char *literal);

/* Whether the word is one of the options of enum cmdline_key; if so, read it. */
bool cmdline_word_option(const struct cmdline_word *word, struct cmdline_option *option);

/*
 * Read all of [text, end) as a size: decimal, 0x hex, or octal after a leading 0; then K, M, G or T
 * in either case, which B or iB may follow. False if it is not a size, or does not fit in 64 bits.
 */
bool cmdline_parse_size(const char *text, const char *end, uint64_t *value);

/* Kept for compatibility: earlymem itself uses nothing below. */

/* Read up to and including the next option of enum cmdline_key. False at the end, or at "--". */
bool cmdline_next(struct cmdline *line, struct cmdline_option *option);

EARLYMEM_END

#endif
