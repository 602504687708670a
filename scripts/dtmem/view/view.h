/* One inspected tree, and the ways to show it. The lists and the ledger are the library's own. */
#ifndef DTMEM_VIEW_H
#define DTMEM_VIEW_H

#include <drivers/of/tree.h>
#include <mm/common/common.h>
#include <mm/log.h>
#include <mm/memory_map.h>
#include <scripts/dtmem/dtmem.h>
#include <stdio.h>

struct finding {
	enum of_finding_kind kind;
	struct claim_owner owners[2];
	char *message;	 /* safe to print */
	char *places[2]; /* "FILE:LINE" of each owner that has one; then NULL */
};

struct report {
	const char *file;
	const char *model;
	const struct job *job;
	const struct input *input;
	const struct of_tree *tree;
	struct finding *findings;
	size_t finding_count;
	/* For each entry of the ledger, the first claim that it is in conflict with. */
	const struct claim *rivals[OF_TABLE_RANGES];
};

static inline const struct claim *rival_of(const struct report *report, const struct map_row *row)
{
	return row->claim ? report->rivals[row->claim - claims_ledger.entries] : NULL;
}

/* Each byte of RAM is in one of the last three. */
struct totals {
	phys_addr_t ram;
	phys_addr_t reserved;
	phys_addr_t nomap;
	phys_addr_t free;
};

struct totals count_totals(void);

/* The hex digits that the highest address in the map needs; 8 at least. */
int address_digits(void);

/* "0xFIRST-0xLAST", each with that many digits. */
struct number_text row_range(const struct map_row *row, int digits);

/* Print outside text of any length, escaped as by text_escape(). */
void put_escaped(FILE *out, const char *text);

/* One finding as a line of text, without its newline. `style` may be NULL. */
void put_finding(FILE *out, const struct finding *finding,
		 void (*style)(bool on, enum of_severity severity));

void show_table(const struct report *report);
void show_json(const struct report *report);
void show_json_error(const char *file, const char *cause);
/* Adds a map below the earlier ones; finish_svg() prints the picture. */
void show_svg(const struct report *report);
void finish_svg(void);

/* The tree written back, with the findings on standard error. False if that cannot be done. */
bool show_dtb(const struct report *report);

enum status inspect(const struct job *job);

#endif
