/* What memblock and the folders above it share. Not installed. */
#ifndef MM_MEMBLOCK_MEMBLOCK_H
#define MM_MEMBLOCK_MEMBLOCK_H

#include <mm/common/common.h>
#include <mm/memblock.h>

/*
 * The ledger of claims, as memblock and bootmem's calls see it. A few of those calls could undo a
 * claim, so they hand their work to the ledger, if there is one. They reach it through this table
 * of hooks, so that a program without claims does not link it.
 */
struct memblock_ledger {
	/* Before RAM is added, add the parts of it that have no-map claims. 0 or -ENOMEM. */
	int (*flag_new_ram)(const struct memblock_region *ram);
	/* Free a range, or clear its no-map flag, and spare the claims in it. 0 or -ENOMEM. */
	int (*unreserve)(struct phys_range range);
	int (*clear_nomap)(struct phys_range range);
	/* A grown array is now at `to`, which is empty if the array is gone. */
	void (*array_moved)(struct phys_range from, struct phys_range to);
	/* Whether a table that the library uses, and that memblock cannot move, meets the range. */
	bool (*has_table_in)(struct phys_range range);
	/* A claim in the range for which claim_is_temporary_table() holds; or an empty range. */
	struct phys_range (*temporary_table_in)(struct phys_range range);
	/* End the newest claim, other than a no-map one, that is exactly this range. */
	void (*end_exact_claim)(struct phys_range range);
	/*
	 * Of the claims that end above `address`, the one that starts lowest; empty if there is
	 * none. A caller whose addresses only rise keeps *cursor, which starts at 0, between its
	 * calls.
	 */
	struct phys_range (*lowest_claim_above)(phys_addr_t address, unsigned long *cursor);
};

/*
 * Report a call to memblock=debug. This goes through a pointer, so that a program without debugging
 * does not link the formatting.
 */
static inline void memblock_trace(const char *call, phys_addr_t base, phys_addr_t size)
{
	if (EARLYMEM_MESSAGES && unlikely(memblock.trace))
		memblock.trace(call, base, size);
}

/* Report a call that takes a range without naming an owner. The map also notes its caller. */
static inline void memblock_trace_taking(const char *call, phys_addr_t base, phys_addr_t size)
{
	if (EARLYMEM_MESSAGES && unlikely(memblock.trace_taking))
		memblock.trace_taking(call, base, size);
}

/* What memblock.trace_taking points to, once debugging or the notes of callers are on. */
void earlymem_trace_taking(const char *call, phys_addr_t base, phys_addr_t size);

/* A range as memblock_reserve() stores it. */
static inline struct memblock_region plain_region(phys_addr_t base, phys_addr_t size)
{
	return (struct memblock_region){ base, size, MEMBLOCK_NONE, MAX_NUMNODES };
}

#define TABLE_IN_RANGE "a table is in use in the range"

/*
 * The one function that says where a table may go: in free RAM inside [start, end) that is mapped,
 * and whose pointer is not NULL. Result: the place, which is not reserved yet; or 0.
 */
phys_addr_t earlymem_find_table_place(phys_addr_t size, phys_addr_t align, phys_addr_t start,
				      phys_addr_t end);

/*
 * Move *run to the next frames at or above run->end that are wholly RAM and have no no-map byte.
 * Regions that touch count as one. False if there are none.
 */
bool earlymem_next_mappable(struct pfn_range *run);

/* The calls below ignore the claims, and leave nothing in the debug log. */

#define MEMBLOCK_LISTS 3
extern struct memblock_type *const earlymem_lists[MEMBLOCK_LISTS];

/* The pages that a list has grown into; an empty range if it has not grown. */
struct phys_range earlymem_grown_array(struct memblock_type *type);

/* Whether the grown array of any list has a byte in the range. */
bool earlymem_has_array_in(struct phys_range range);

/* Move a list back into its static array, if it fits there. */
void earlymem_use_static_array(int list);

/*
 * Grow a list, if need be, to take `more` entries. A new array lies outside `avoid`. 0 or -ENOMEM.
 */
int earlymem_make_room(struct memblock_type *type, unsigned long more, struct phys_range avoid);

/* Add a region to a list that has room for it. */
void earlymem_put_region(struct memblock_type *type, struct memblock_region region);

/* Take a range out of `reserved`. Grown arrays in it stay reserved. 0 or -ENOMEM. */
int earlymem_unreserve(struct phys_range range);

/* Clear or set the no-map flag. 0, -ENOMEM or -EBUSY. */
int earlymem_change_nomap(struct phys_range range, bool set);

#endif
