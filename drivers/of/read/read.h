/*
 * Reading ranges out of a tree. A reader passes each range to a callback, the visitor, and reports
 * what is malformed. It changes no list, so a loader can use it before memblock exists. The visitor
 * in map/claim.c is the one that fills the lists.
 */
#ifndef DRIVERS_OF_READ_READ_H
#define DRIVERS_OF_READ_READ_H

#include <drivers/of/blob/roles.h>
#include <drivers/of/linux/rules.h>
#include <drivers/of/ranges.h>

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
/* Read the next (address, size) pair as a bank, shrunk to whole pages. False at the end. */
bool earlymem_of_read_bank(struct cells *cells, struct cell_sizes sizes, uint64_t *start,
			   uint64_t *end);
/* Find the lowest bank of the memory nodes that ends above `from`. False if there is none. */
bool earlymem_of_next_declared(const struct of_tree *tree, uint64_t from, uint64_t *start,
			       uint64_t *end);
/* Loaded files, /memreserve/ entries and options with an address. */
void earlymem_of_read_fixed(const struct of_reader *reader);
/* The children of /reserved-memory that have a reg. */
void earlymem_of_read_regions(const struct of_reader *reader);
/* xen,static-heap and xen,static-mem. */
void earlymem_of_read_xen(const struct of_reader *reader);
/*
 * What uses RAM without a reservation: nodes of ROLE_USER and ROLE_MODULE, nodes outside
 * /reserved-memory that a memory-region names, and ramoops's options.
 */
void earlymem_of_read_users(const struct of_reader *reader);

/* A child of /reserved-memory, or an option, that gives only a size. */
struct of_sized {
	struct claim_owner owner;
	uint64_t size;
	uint64_t align;
	struct cells alloc_ranges;
	struct cell_sizes sizes;
	bool is_cma_pool;
	enum claim_kind kind;
	unsigned char role;
	enum crashkernel_half half;
};

/* Read the walk's node as a sized region. False if it is not one, or is malformed. */
bool earlymem_of_read_sized(const struct of_walk *walk, struct of_sized *region);
/* Read a cma= or crashkernel= that has no fixed address. *bounds gets the range to search. */
bool earlymem_of_read_sized_option(const struct of_tree *tree, enum of_owner owner,
				   struct of_sized *region, struct phys_range *bounds);
/*
 * Read the crash kernel's low part: the room that it needs in the DMA zone for devices' buffers.
 * `is_high` says whether its main part lies above that zone. False if there is no low part.
 */
bool earlymem_of_read_low_part(const struct of_tree *tree, bool is_high, struct of_sized *region);
bool earlymem_of_next_reserve_mem(const struct of_tree *tree, struct of_cursor *cursor,
				  struct of_sized *region);

/* The kind of claim that a region makes. Reports flags that Linux would not take. */
enum claim_kind earlymem_of_region_kind(const struct of_walk *walk);
void earlymem_of_report_empty(const struct of_walk *walk);

/* Report a CMA pool's base or size that a kernel would refuse. A sized pool has no base. */
void earlymem_of_check_pool_align(const struct of_tree *tree, struct claim_owner owner,
				  const uint64_t *fixed_base, uint64_t size);

/* Pass on as much of a fixed range as can be addressed, and report the rest. */
void earlymem_of_give_claim(const struct of_reader *reader, struct claim_owner owner, uint64_t base,
			    uint64_t size, enum claim_kind kind, unsigned char role);

/* A property of (address, size) pairs. A length that leaves part of a pair gets a finding. */
struct cells earlymem_of_pairs(const struct of_walk *walk, enum of_property property);
/* Report such a length in any property of the node. */
void earlymem_of_check_pairs(const struct of_walk *walk, const char *name, struct cells cells,
			     struct cell_sizes sizes);

/* Report the node's malformed #address-cells or #size-cells, and what follows from that. */
bool earlymem_of_cell_sizes_are_sound(const struct of_walk *walk, const char *outcome);

#endif
