/*
 * A tree's RAM and fixed ranges as they are read, before any list holds them. Uses no .bss, so a
 * loader can choose its own place with it.
 */
#ifndef DRIVERS_OF_RANGES_H
#define DRIVERS_OF_RANGES_H

#include <drivers/of/tree.h>

EARLYMEM_BEGIN

enum of_range_kind {
	OF_RANGE_RAM,
	OF_RANGE_NOT_RAM, /* takes back RAM that came before it */
	OF_RANGE_CLAIM,
	OF_RANGE_IN_USE, /* a device uses it, whether or not it is reserved */
};

struct of_range {
	enum of_range_kind kind;
	phys_addr_t base; /* cut to what can be addressed; never empty */
	phys_addr_t size;
	struct claim_owner owner; /* `parent` may last only for the call */
	enum claim_kind claim;
	/* `nid` and `hotpluggable` are set only for RAM */
	int nid;
	bool hotpluggable;
	unsigned char role; /* of a claim, as in struct claim */
};

typedef void of_range_fn(const struct of_range *range, void *context);

/* Visit RAM, then the fixed ranges. Reports findings as of_add_memory() and the rest would. */
void of_for_each_range(const struct of_tree *tree, of_range_fn *visit, void *context);

typedef void of_sized_fn(struct claim_owner owner, uint64_t size, enum claim_kind kind,
			 void *context);

/* Visit what of_reserve_sized() would place. Reports what is malformed, as that would. */
void of_for_each_sized(const struct of_tree *tree, of_sized_fn *visit, void *context);

/* Visit the alloc-ranges of the regions that give only a size, as OF_RANGE_IN_USE. */
void of_for_each_alloc_range(const struct of_tree *tree, of_range_fn *visit, void *context);

/* The base of a memory node whose size is left to the loader. False if there is none. */
bool of_empty_bank(const struct of_tree *tree, uint64_t *base);

EARLYMEM_END

#endif
