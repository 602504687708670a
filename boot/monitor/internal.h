/* What the monitor's files share. */
#ifndef BOOT_MONITOR_INTERNAL_H
#define BOOT_MONITOR_INTERNAL_H

#include <boot/monitor/checker.h>
#include <boot/stages/stages.h>
#include <mm/mmzone.h>

/* line.c: reading a line, with echo, editing and history. */

#define LINE_MAX_LENGTH 127

enum line_result {
	LINE_READ,
	LINE_TOO_LONG,
	LINE_END_OF_INPUT, /* Ctrl-D */
};

enum line_result read_line(char line[LINE_MAX_LENGTH + 1]);

/* allocators.c: the allocator that is live at a stage. Errors are logged, and change nothing. */

/*
 * A run is a range whose addresses are all in one state: a region of a list, or taken pages in a
 * row. The pictures and the explanations see every allocator as runs. `symbol` draws it.
 */
struct run {
	phys_addr_t start;
	phys_addr_t end;
	char symbol;
};

/*
 * Find the first run that ends above `from`; false if there is none. The search may give up at
 * `limit`, which saves time in a bitmap.
 */
typedef bool next_run_fn(phys_addr_t from, phys_addr_t limit, struct run *run);

struct alloc_request {
	phys_addr_t size;
	phys_addr_t align; /* 0 for the allocator's default */
	phys_addr_t goal;  /* only for bootmem */
};

struct allocator {
	const char *name;
	phys_addr_t unit; /* the smallest piece that it tracks: a byte or a page */
	int (*reserve)(phys_addr_t base, phys_addr_t size);
	int (*free)(phys_addr_t base, phys_addr_t size);
	/* May round the request's size up. */
	int (*alloc)(struct alloc_request *request, phys_addr_t *base);
	next_run_fn *next_taken;
};

const struct allocator *allocator_at(enum monitor_stage stage);

/* The regions of memblock.memory as runs, and the ledger's claims as runs. */
next_run_fn next_ram_run, next_claim_run;

/* picture.c: a range of addresses before and after a change, drawn to scale. */

#define PICTURE_CELLS 64
#define PICTURE_RUNS 6

/* One line of a picture, and the first runs in it, which are listed below the picture. */
struct snapshot {
	char cells[PICTURE_CELLS + 1];
	struct run runs[PICTURE_RUNS];
	unsigned long run_count; /* may be more than are kept */
};

struct picture {
	next_run_fn *next_run;
	struct phys_range view; /* the addresses that are drawn */
	struct phys_range change;
	struct snapshot before;
};

/*
 * Choose the addresses to draw, and note how they look before the change. An allocation's place is
 * known only after it is made; with `already_taken`, the change is drawn as still free.
 */
void picture_begin(struct picture *picture, next_run_fn *next_run, phys_addr_t unit,
		   struct phys_range change, bool already_taken);
/* Print the picture, with the allocator's present state as its line "after". */
void picture_show(const struct picture *picture);

/* why_lists.c: the line "why:" for memblock's lists, and for runs of bootmem's bits. */

/* How a range meets the runs that are there. It meets a run if it overlaps it or touches it. */
struct meeting {
	struct phys_range range;
	unsigned long met, overlapped;		  /* counts of runs */
	struct run first, last, first_overlapped; /* of the runs that it meets */
	phys_addr_t shared;			  /* the bytes of the range that the runs hold */
	/* How far it is to the nearest run on each side; PHYS_ADDR_MAX if there is none. */
	phys_addr_t gap_below, gap_above;
};

struct meeting meeting_of(next_run_fn *next_run, phys_addr_t unit, struct phys_range range);
void explain_taking(const struct meeting *before, next_run_fn *next_run, phys_addr_t unit);
/* `outcome` is what became of the shared bytes, as in "is no longer RAM". */
void explain_cutting(const struct meeting *before, const char *outcome);
void explain_memblock_alloc(struct phys_range block, phys_addr_t align);
/* Say so if a list's array has more than the `max` entries that it had. */
void explain_growth(const struct memblock_type *type, unsigned long max);

/* why_pages.c: the line "why:" for bootmem's allocations, and for the buddy allocator. */

#define HINTS_NOTED 64

/* What an allocation changes, and its explanation needs to know. */
struct pages_before {
	/* For each of bootmem's banks, the frame at which its next search starts. */
	unsigned long hints[HINTS_NOTED];
	unsigned long free_blocks[MAX_ORDER];
};

void note_pages(struct pages_before *before);
/* The order of the free block that an address is in, or -1. */
int free_order_at(phys_addr_t address);
void explain_bootmem_alloc(const struct pages_before *before, struct phys_range block,
			   phys_addr_t goal);
void explain_buddy_alloc(const struct pages_before *before, struct phys_range block);
void explain_buddy_reserve(struct phys_range range, int order_before);
void explain_buddy_free(struct phys_range range);

/* changes.c: the commands that change something. The range is not empty and does not wrap. */

typedef void change_fn(enum monitor_stage stage, phys_addr_t base, phys_addr_t size);

change_fn monitor_add, monitor_remove, monitor_nomap, monitor_reserve, monitor_free;
void monitor_alloc(enum monitor_stage stage, struct alloc_request request);

#endif
