/* What the placer and its warnings share. */
#ifndef DRIVERS_OF_MAP_MAP_H
#define DRIVERS_OF_MAP_MAP_H

#include <drivers/of/read/read.h>

/*
 * Linux reserves /memreserve/ entries, cma= and crashkernel= only after it has placed the sized
 * regions, so it may put a region on one of these "late claims". The placer checks the first
 * WATCHED_CLAIMS of them for that.
 */
#define WATCHED_CLAIMS 16

struct placer {
	struct of_tree *tree;
	unsigned long first_serial; /* claims from this one on are sized regions */
	int late_claims;	    /* how many are watched */
	/* Whether Linux would already have put an earlier region on each late claim. */
	bool hit[WATCHED_CLAIMS];
	bool region_was_reported;
};

void earlymem_watch_late_claims(struct placer *placer);

/* Warn if Linux would put a region on a late claim. `found` is our place, or 0. */
bool earlymem_check_late_claims(struct placer *placer, const struct of_sized *region,
				struct phys_range bounds, bool bottom_up, phys_addr_t found);

/* Warn that Linux skips this region, if it is the first past LINUX_MAX_SIZED. */
void earlymem_check_too_many(const struct of_tree *tree, const struct of_sized *region, int count);

#endif
