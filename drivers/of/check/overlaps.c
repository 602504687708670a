/*
 * The rule `overlap`: two claims that share bytes, and may not. The claims come in address order,
 * so each need only be compared with the earlier ones that have not ended yet, the "open" ones.
 */
#include <drivers/of/check/check.h>

static enum overlap_class class_of(const struct claim *claim)
{
	if (claim->kind == CLAIM_MEMRESERVE)
		return CLASS_MEMRESERVE;
	if (claim->kind == CLAIM_LOADED || of_is_option_for_linux(claim) ||
	    claim->role == CLAIM_ROLE_RESERVE_OPTION)
		return CLASS_FILE_OR_OPTION;
	return claim->owner.parent ? CLASS_NODE : CLASS_HOST;
}

static bool may_share(const struct claim *a, const struct claim *b)
{
	const enum overlap_class first = MIN(class_of(a), class_of(b)),
				 second = MAX(class_of(a), class_of(b));

	/*
	 * The ranges of one node may overlap each other. They all have the same pointer as their
	 * name.
	 */
	if (a->owner.parent && a->owner.name == b->owner.name)
		return true;
	if (second == CLASS_MEMRESERVE)
		return first != CLASS_FILE_OR_OPTION || of_same_pages(a, b);
	return first >= CLASS_MEMRESERVE;
}

static void check_pair(const struct of_tree *tree, const struct claim *a, const struct claim *b)
{
	const phys_addr_t end = MIN(claim_end(a), claim_end(b));

	if (end > b->base && !may_share(a, b))
		earlymem_of_report_overlap(tree, a, b, phys_range(b->base, end - b->base));
}

/* Compare `claim` with the open ones, then let it replace the one that ends first. */
static void check_open(const struct of_tree *tree, const struct claim **open,
		       const struct claim *claim, bool join)
{
	int shortest = 0;

	for (int i = 0; i < OPEN_CLAIMS; i++) {
		if (open[i])
			check_pair(tree, open[i], claim);
		if (open[shortest] && (!open[i] || claim_end(open[i]) < claim_end(open[shortest])))
			shortest = i;
	}
	if (join && (!open[shortest] || claim_end(open[shortest]) < claim_end(claim)))
		open[shortest] = claim;
}

void earlymem_check_overlaps(const struct of_tree *tree, struct open_claims *open,
			     const struct claim *claim)
{
	for (int row = OVERLAP_CLASSES; row--;)
		check_open(tree, open->claims[row], claim, row == (int)class_of(claim));
}
