/* Reading ranges out of a tree. A reader reports what is malformed, and changes no list. */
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
/* The whole pages of the next pair. RAM that was cut inside a page would lose that page. */
bool earlymem_of_read_bank(struct cells *cells, struct cell_sizes sizes, uint64_t *start,
			   uint64_t *end);
/* Of the banks that the nodes declare, the lowest that ends above `from`. */
bool earlymem_of_next_declared(const struct of_tree *tree, uint64_t from, uint64_t *start,
			       uint64_t *end);
/* Loaded files, /memreserve/ entries and options with an address. */
void earlymem_of_read_fixed(const struct of_reader *reader);
/* The children of /reserved-memory that have a reg. */
void earlymem_of_read_regions(const struct of_reader *reader);
/* xen,static-heap and xen,static-mem. */
void earlymem_of_read_xen(const struct of_reader *reader);
/* What uses RAM and reserves none: ROLE_USER, ROLE_MODULE, stray regions and ramoops's options. */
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

/* Whether the node at which the walk stands is one, and sound. */
bool earlymem_of_read_sized(const struct of_walk *walk, struct of_sized *region);
/* Whether the cma= or crashkernel= that counts is one. It is to lie in *bounds. */
bool earlymem_of_read_sized_option(const struct of_tree *tree, enum of_owner owner,
				   struct of_sized *region, struct phys_range *bounds);
/* Whether the crash kernel has a low part, given whether it lies above the DMA zone itself. */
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
/* Only that check, for any property of the node. */
void earlymem_of_check_pairs(const struct of_walk *walk, const char *name, struct cells cells,
			     struct cell_sizes sizes);

/* Report the node's malformed #address-cells or #size-cells, and what follows from that. */
bool earlymem_of_cell_sizes_are_sound(const struct of_walk *walk, const char *outcome);

#endif
