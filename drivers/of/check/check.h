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

/* Claims fall into classes, and two claims' classes decide whether they may share bytes. */
enum overlap_class {
	CLASS_NODE,	      /* a node's: may overlap only a /memreserve/ entry */
	CLASS_FILE_OR_OPTION, /* a file's or an option's: only an entry of the same pages */
	CLASS_MEMRESERVE,     /* a /memreserve/ entry, which often repeats another claim */
	CLASS_HOST,	      /* the caller's other claims, which are its own business */
	OVERLAP_CLASSES,
};

/*
 * The earlier claims that reach furthest, and so may still overlap the next one. Each class has its
 * own row, so that claims that may overlap each other cannot crowd out the rest. Starts as NULLs.
 */
struct open_claims {
	const struct claim *claims[OVERLAP_CLASSES][OPEN_CLAIMS];
};

/* Compare a claim with those before it. Call it for each, in address order. */
void earlymem_check_overlaps(const struct of_tree *tree, struct open_claims *open,
			     const struct claim *claim);

#endif
