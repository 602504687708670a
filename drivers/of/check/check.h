/* The rules that are checked once the ledger is whole. */
#ifndef DRIVERS_OF_CHECK_CHECK_H
#define DRIVERS_OF_CHECK_CHECK_H

#include <drivers/of/linux/rules.h>

/*
 * Each claim is compared with this many earlier ones, those that reach furthest. That finds every
 * pair unless more claims than this share one byte, and even then names each of them, while a
 * tree of 4,096 equal regions gives 32,000 findings rather than 8 million.
 */
#define OPEN_CLAIMS 8

/* Which claims may share bytes depends on these. */
enum party {
	PARTY_NODE,	  /* with nobody but a /memreserve/ entry */
	PARTY_PLACED,	  /* a loaded file or an option: with nobody */
	PARTY_MEMRESERVE, /* repeating a claim is usual */
	PARTY_HOST,	  /* the caller's other claims, which are its own business */
	PARTIES,
};

/*
 * By party, so that claims that may overlap each other cannot crowd the rest out. Starts as NULLs.
 */
struct open_claims {
	const struct claim *claims[PARTIES][OPEN_CLAIMS];
};

/* Compare a claim with those before it. Call it for each, in address order. */
void earlymem_check_overlaps(const struct of_tree *tree, struct open_claims *open,
			     const struct claim *claim);

#endif
