/*
 * A bounds-checked cursor over a property's value. A tree stores numbers as cells, which are
 * big-endian words of 32 bits. A 64-bit number takes two cells. Not installed.
 */
#ifndef DRIVERS_OF_BLOB_CELLS_H
#define DRIVERS_OF_BLOB_CELLS_H

#include <libfdt.h>
#include <stdbool.h>
#include <string.h>

#define CELL_BYTES 4

struct cells {
	const fdt32_t *next; /* NULL: the property is absent */
	int bytes;	     /* how many are still to be read */
};

/* A node's #address-cells and #size-cells: how many cells its children's numbers take. */
struct cell_sizes {
	unsigned char address;
	unsigned char size;
};

/*
 * One (address, size) pair as a tree states it. Unlike a struct phys_range, it may lie beyond what
 * phys_addr_t holds, or run past the end of all addresses.
 */
struct cells_pair {
	uint64_t base;
	uint64_t size;
};

/* Read a number of `count` cells; one too large for 64 bits reads as UINT64_MAX. */
static inline bool cells_read(struct cells *cells, int count, uint64_t *value)
{
	if (!cells->next || cells->bytes < count * CELL_BYTES)
		return false;
	cells->bytes -= count * CELL_BYTES;
	for (*value = 0; count > 0; count--, cells->next++)
		*value = *value >> 32 ? UINT64_MAX : *value << 32 | fdt32_ld(cells->next);
	return true;
}

static inline bool cells_read_pair(struct cells *cells, struct cell_sizes sizes, uint64_t *base,
				   uint64_t *size)
{
	return cells_read(cells, sizes.address, base) && cells_read(cells, sizes.size, size);
}

/* A property that is exactly one number, of `count` or `other_count` cells. */
static inline bool cells_number(struct cells cells, int count, int other_count, uint64_t *value)
{
	return (cells.bytes == count * CELL_BYTES || cells.bytes == other_count * CELL_BYTES) &&
	       cells_read(&cells, cells.bytes / CELL_BYTES, value);
}

/* Whether the property's first string is `text`. */
static inline bool cells_say(struct cells cells, const char *text)
{
	return cells.bytes > (int)strlen(text) && !memcmp(cells.next, text, strlen(text) + 1);
}

/* The property's first string; NULL if it has none. */
static inline const char *cells_string(struct cells cells)
{
	return cells.bytes && memchr(cells.next, '\0', cells.bytes) ? (const char *)cells.next :
								      NULL;
}

static inline int cells_pair_bytes(struct cell_sizes sizes)
{
	return (sizes.address + sizes.size) * CELL_BYTES;
}

/* One entry of a `ranges` property: `size` bytes at `child` appear at `parent`. */
struct cells_mapping {
	uint64_t child;
	uint64_t parent;
	uint64_t size;
};

static inline bool cells_read_mapping(struct cells *cells, struct cell_sizes own, int parent_cells,
				      struct cells_mapping *mapping)
{
	return cells_read(cells, own.address, &mapping->child) &&
	       cells_read(cells, parent_cells, &mapping->parent) &&
	       cells_read(cells, own.size, &mapping->size);
}

#endif
