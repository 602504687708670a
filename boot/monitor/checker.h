/*
 * Checking after each edit of a memblock list that the list keeps its four promises: it is sorted,
 * disjoint and minimal, and total_size is the sum of its regions.
 */
#ifndef BOOT_MONITOR_CHECKER_H
#define BOOT_MONITOR_CHECKER_H

#include <mm/memblock/lists.h>

enum list_checks {
	LISTS_UNCHECKED,
	LISTS_MUST_HOLD, /* a broken promise ends the boot */
	LISTS_AT_PROMPT, /* the same, but the monitor goes on if it can still draw the list */
};

/* An image with a lab and the image of `make debug` start with LISTS_MUST_HOLD. */
extern enum list_checks list_checks;

/* How the newest edit left its list, as in "not minimal"; NULL if the list is sound. */
extern const char *list_fault;

enum edit_kind {
	EDIT_ADD,
	EDIT_REMOVE,
	EDIT_CHANGE,
};

struct list_edit {
	enum edit_kind kind;
	const struct memblock_type *type;
	struct phys_range range;
	phys_addr_t bytes_after; /* what the list must hold once the edit is done */
};

/* Call these before and after an edit. An edit that was not done must have left the list sound. */
struct list_edit begin_list_edit(enum edit_kind kind, const struct memblock_type *type,
				 struct phys_range range);
void check_list_edit(const struct list_edit *edit, bool is_done);

/*
 * The image is linked with --wrap, so the library's calls of its three edits arrive at the __wrap_
 * functions, and the __real_ ones are the edits themselves.
 */
__typeof__(earlymem_list_add) __wrap_earlymem_list_add, __real_earlymem_list_add;
__typeof__(earlymem_list_remove) __wrap_earlymem_list_remove, __real_earlymem_list_remove;
__typeof__(earlymem_list_change) __wrap_earlymem_list_change, __real_earlymem_list_change;

#endif
