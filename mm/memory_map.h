/* RAM and what is taken of it, as one list in address order, for a log, a table or a picture. */
#ifndef MM_MEMORY_MAP_H
#define MM_MEMORY_MAP_H

#include <mm/claims.h>

EARLYMEM_BEGIN

enum map_row_kind {
	MAP_BANK,  /* RAM without holes; its claims and gaps follow */
	MAP_CLAIM, /* in RAM or not */
	MAP_FREE,  /* RAM that nobody has claimed or taken */
	/* RAM that has no claim, but was reserved or allocated; or was flagged no-map. */
	MAP_RESERVED,
	MAP_NOMAP,
};

struct map_row {
	enum map_row_kind kind;
	phys_addr_t base;
	phys_addr_t size;
	const struct claim *claim; /* for MAP_CLAIM */
	const char *caller; /* for MAP_RESERVED and MAP_NOMAP: the function that took it, or NULL */
};

/*
 * Call `visit` for each row. Between the claims, the allocator in charge says what is taken:
 * memblock to the byte, the later ones in pages. Sorts the ledger. Cost: O(n log n); once the buddy
 * allocator has pages, O(pages) at worst.
 */
void memory_map_walk(void (*visit)(const struct map_row *row, void *context), void *context);

/* A note that a function has taken [base, end). */
struct map_caller {
	const char *name;
	phys_addr_t base;
	phys_addr_t end;
};

/*
 * From now on, note in this array which function makes each call that takes a range from memblock
 * or bootmem, for the map's rows. When it is full, further rows have no caller. NULL ends this.
 */
void memory_map_note_callers(struct map_caller *array, unsigned long max);

/*
 * The next bank at or above `from`, whatever its regions' flags. False if there is none.
 * Cost: O(log n), and a step for each region of the bank.
 */
bool memory_map_next_bank(phys_addr_t from, phys_addr_t *start, phys_addr_t *end);

/* How many bytes of a range are RAM. Cost: O(log n), and a step for each region in the range. */
phys_addr_t memory_map_ram_in(phys_addr_t base, phys_addr_t size);

/* "RAM", "free", "reserved", "no-map" or the claim's kind. */
const char *map_row_kind_name(const struct map_row *row);

/* " (outside RAM)", " (partly outside RAM)" or "". */
const char *map_row_remark(const struct map_row *row);

/* Log a row as one line: range, size, kind and owner, then `suffix`. */
void map_row_log(const struct map_row *row, const char *suffix);

EARLYMEM_END

#endif
