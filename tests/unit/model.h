/* A naive memblock: no regions, only equal cells that each know their own state. */
#ifndef TESTS_UNIT_MODEL_H
#define TESTS_UNIT_MODEL_H

#include <tests/unit/unit.h>

#define CELLS 1536

enum list {
	MEMORY,
	RESERVED,
	PHYSMEM,
	LISTS
};

struct cell {
	bool present;
	unsigned int flags;
	int nid;
};

/* The cells [first, stop). */
struct cells {
	int first;
	int stop;
};

struct model {
	phys_addr_t origin;
	phys_addr_t unit; /* bytes a cell */
	struct cell lists[LISTS][CELLS];
	int limit;
	bool bottom_up;
	bool movable_nodes;
	bool has_mirror;
};

extern struct model model;

/* Where a cell starts. The end of the address space is cut, as memblock cuts it. */
phys_addr_t model_address(int cell);

void model_add(enum list list, struct cells cells, unsigned int flags, int nid);
void model_remove(enum list list, struct cells cells);

/* Whether a cell of `memory` is unreserved, and admitted by an iterator's `nid` and `flags`. */
bool model_is_free(int cell, int nid, unsigned int flags);

/* The end of the region that holds a cell, or of the gap. */
int model_run_end(enum list list, int cell);

unsigned long model_regions(enum list list);

/* The first cell of the block that an allocation gets, or -1. Lengths are in cells. */
int model_find(int size, int align, struct cells within, int nid, bool exact_nid);

/* Compare memblock's lists, and then its queries and iterators, with the model. */
void assert_lists_match_model(void);
void assert_answers_match_model(struct cells cells, int nid, unsigned int flags);

static inline struct memblock_type *real_list(enum list list)
{
	return list == MEMORY	? &memblock.memory :
	       list == RESERVED ? &memblock.reserved :
				  &memblock.physmem;
}

#endif
