/* What the placer and its warnings share. */
#ifndef DRIVERS_OF_MAP_MAP_H
#define DRIVERS_OF_MAP_MAP_H

#include <drivers/of/read/read.h>

/* So many /memreserve/ entries are watched for a region that Linux would put on them. */
#define WATCHED_ENTRIES 16

struct placer {
	struct of_tree *tree;
	unsigned long first_serial; /* claims from this one on are sized regions */
	bool hit[WATCHED_ENTRIES];  /* by an earlier region, which then has that place in Linux */
	bool region_was_reported;
};

/* Warn if Linux would put a region on a /memreserve/ entry. `found` is our place, or 0. */
bool earlymem_check_entries(struct placer *placer, const struct of_sized *region,
			    struct phys_range bounds, bool bottom_up, phys_addr_t found);

/* Warn of sized region number `count`, which is past those that Linux takes. */
void earlymem_check_too_many(const struct of_tree *tree, const struct of_sized *region, int count);

#endif
