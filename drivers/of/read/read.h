/* Reading ranges out of a tree. A reader reports what is malformed, and changes no list. */
#ifndef DRIVERS_OF_READ_READ_H
#define DRIVERS_OF_READ_READ_H

#include <drivers/of/blob/roles.h>
#include <drivers/of/ranges.h>
#include <drivers/of/report/report.h>

struct of_reader {
	const struct of_tree *tree;
	of_range_fn *visit;
	void *context;
	/* The RAM so far, which mem= and crashkernel= depend on. */
	phys_addr_t ram_start;
	phys_addr_t ram_end;
	uint64_t ram_bytes;
};

/* Memory nodes, linux,usable-memory-range and mem=. */
void earlymem_of_read_ram(struct of_reader *reader);
/* Loaded files, /memreserve/ entries and options with an address. */
void earlymem_of_read_fixed(const struct of_reader *reader);
/* The children of /reserved-memory that have a reg. */
void earlymem_of_read_regions(const struct of_reader *reader);
/* The nodes of ROLE_USER and ROLE_MODULE. */
void earlymem_of_read_users(const struct of_reader *reader);

/* A child of /reserved-memory that gives only a size. */
struct of_sized {
	struct claim_owner owner;
	uint64_t size;
	uint64_t align;
	enum claim_kind kind;
	struct cells alloc_ranges;
	struct cell_sizes sizes;
};

/* Whether the node at which the walk stands is one, and sound. */
bool earlymem_of_read_sized(const struct of_walk *walk, struct of_sized *region);

/* Pass on as much of a fixed range as can be addressed, and report the rest. */
void earlymem_of_give_claim(const struct of_reader *reader, struct claim_owner owner, uint64_t base,
			    uint64_t size, enum claim_kind kind);

/* A property of (address, size) pairs. A length that leaves part of a pair gets a finding. */
struct cells earlymem_of_pairs(const struct of_walk *walk, enum of_property property);

/* Report the node's malformed #address-cells or #size-cells, and what follows from that. */
bool earlymem_of_cell_sizes_are_sound(const struct of_walk *walk, const char *outcome);

/* For a node at depth 0, 1 or 2. */
static inline struct claim_owner of_owner(const struct of_walk *walk)
{
	return (struct claim_owner){ walk->node.name, walk->depth > 1 ? walk->path[1].name : "" };
}

/* Whether a range runs past 2^64. */
static inline bool of_range_wraps(uint64_t base, uint64_t size)
{
	return size && size - 1 > UINT64_MAX - base;
}

/* The bytes of a range that phys_addr_t can reach. */
static inline phys_addr_t of_reachable(uint64_t base, uint64_t size)
{
	return base >= PHYS_ADDR_MAX ? 0 : (phys_addr_t)MIN(size, PHYS_ADDR_MAX - base);
}

#endif
