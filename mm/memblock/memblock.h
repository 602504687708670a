/*
 * Where memblock and the ledger of claims meet. Not installed.
 *
 * A few of memblock's calls could undo a claim. They hand their work to the ledger, if there is
 * one. It is reached through a pointer, so that a program without claims does not link it.
 */
#ifndef MM_MEMBLOCK_MEMBLOCK_H
#define MM_MEMBLOCK_MEMBLOCK_H

#include <mm/common/common.h>
#include <mm/memblock.h>

struct memblock_ledger {
	/* Before RAM is added: put in its no-map parts, flagged. 0 or -ENOMEM. */
	int (*flag_new_ram)(const struct memblock_region *ram);
	/* Free a range, or clear its no-map flag, and spare the claims in it. 0 or -ENOMEM. */
	int (*unreserve)(struct phys_range range);
	int (*clear_nomap)(struct phys_range range);
	/* A grown array is now at `to`, which is empty if the array is gone. */
	void (*array_moved)(struct phys_range from, struct phys_range to);
};

/*
 * What memblock offers in return. These heed no claim, and leave nothing in the debug log.
 */

#define MEMBLOCK_LISTS 3
extern struct memblock_type *const earlymem_lists[MEMBLOCK_LISTS];

/* The pages that a list has grown into; an empty range if it has not grown. */
struct phys_range earlymem_grown_array(struct memblock_type *type);

/* Move a list back into its static array, if it fits there. */
void earlymem_use_static_array(int list);

/* See to it that a list can take `more` entries. A new array lies outside `avoid`. 0 or -ENOMEM. */
int earlymem_make_room(struct memblock_type *type, unsigned long more, struct phys_range avoid);

/* Add a region to a list that has room for it. */
void earlymem_put_region(struct memblock_type *type, struct memblock_region region);

/* Take a range out of `reserved`, but for grown arrays. 0 or -ENOMEM. */
int earlymem_unreserve(struct phys_range range);

/* Clear or set the no-map flag. 0 or -ENOMEM. */
int earlymem_change_nomap(struct phys_range range, bool set);

#endif
