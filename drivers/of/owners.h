/* From a claim back to the part of the tree that made it. A node's name is a pointer into the blob.
 */
#ifndef DRIVERS_OF_OWNERS_H
#define DRIVERS_OF_OWNERS_H

#include <drivers/of/report.h>
#include <drivers/of/walk.h>

/* The kinds of claim that a boot stage makes for itself. */
#define OWN_KINDS (CLAIM_METADATA | CLAIM_MARKER)

static inline bool of_in_blob(const struct of_tree *tree, const char *text)
{
	return (uintptr_t)text - (uintptr_t)tree->fdt < fdt_totalsize(tree->fdt);
}

/* Whether a child of /reserved-memory made the claim. */
static inline bool of_is_region(const struct of_tree *tree, const struct claim *claim)
{
	return of_in_blob(tree, claim->owner.parent) &&
	       of_name_is(claim->owner.parent, "reserved-memory");
}

/* The offset of the node that made the claim. Its name is in the blob. */
static inline int of_claim_node(const struct of_tree *tree, const struct claim *claim)
{
	return (int)(claim->owner.name - (const char *)tree->fdt - fdt_off_dt_struct(tree->fdt) -
		     FDT_TAGSIZE);
}

/* Whether the claims are the same pages, as when a /memreserve/ entry repeats an initrd. */
static inline bool of_same_pages(const struct claim *a, const struct claim *b)
{
	return a->base / PAGE_SIZE == b->base / PAGE_SIZE &&
	       (claim_end(a) - 1) / PAGE_SIZE == (claim_end(b) - 1) / PAGE_SIZE;
}

#endif
