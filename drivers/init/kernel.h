/* What the files behind <earlymem.h> share. */
#ifndef DRIVERS_INIT_KERNEL_H
#define DRIVERS_INIT_KERNEL_H

#include <drivers/init/init.h>

/* What the default port works with. earlymem_init() fills it in. */
struct earlymem_host {
	void (*print)(const char *text);
	uint64_t origin; /* the physical address of pointer 0, modulo 2^64 */
};

extern struct earlymem_host earlymem_host;

/*
 * Move the lists and the ledger into RAM that holds a tree's ranges, and that none of them claims.
 * It lies below `limit`. Result: where they are; an empty range if there is no such RAM.
 */
struct phys_range earlymem_place_tables(struct of_tree *tree,
					const struct earlymem_reservations *own, phys_addr_t limit);

#endif
