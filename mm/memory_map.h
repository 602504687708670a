/* RAM and the ledger as one list in address order: what a log, a table or a picture shows. */
#ifndef MM_MEMORY_MAP_H
#define MM_MEMORY_MAP_H

#include <mm/claims.h>

EARLYMEM_BEGIN

enum map_row_kind {
	MAP_BANK,  /* a stretch of RAM without holes; its claims and gaps follow */
	MAP_CLAIM, /* in RAM or not */
	MAP_FREE,  /* RAM that nobody has claimed */
};

struct map_row {
	enum map_row_kind kind;
	phys_addr_t base;
	phys_addr_t size;
	const struct claim *claim; /* for MAP_CLAIM */
};

/* Call `visit` for each row. Sorts the ledger. Cost: O(n log n). */
void memory_map_walk(void (*visit)(const struct map_row *row, void *context), void *context);

/*
 * The next bank at or above `from`, whatever its regions' flags. False if there is none.
 * Cost: O(log n), and a step for each region of the bank.
 */
bool memory_map_next_bank(phys_addr_t from, phys_addr_t *start, phys_addr_t *end);

/* How many bytes of a range are RAM. Cost: O(log n), and a step for each region in the range. */
phys_addr_t memory_map_ram_in(phys_addr_t base, phys_addr_t size);

/* "RAM", "free" or the claim's kind. */
const char *map_row_kind_name(const struct map_row *row);

/* " (outside RAM)", " (partly outside RAM)" or "". */
const char *map_row_remark(const struct map_row *row);

/* Log a row as one line: range, size, kind and owner, then `suffix`. */
void map_row_log(const struct map_row *row, const char *suffix);

EARLYMEM_END

#endif
