/* The rule `overlap`: two claims that share bytes, and may not. */
#include <drivers/of/check/check.h>

static enum party party_of(const struct claim *claim)
{
	if (claim->kind == CLAIM_MEMRESERVE)
		return PARTY_MEMRESERVE;
	if (claim->kind == CLAIM_LOADED || of_is_option_for_linux(claim) ||
	    claim->role == CLAIM_ROLE_RESERVE_OPTION)
		return PARTY_PLACED;
	return claim->owner.parent ? PARTY_NODE : PARTY_HOST;
}

static bool may_share(const struct claim *a, const struct claim *b)
{
	const enum party first = MIN(party_of(a), party_of(b)),
			 second = MAX(party_of(a), party_of(b));

	/* A node's name is one pointer into the blob for all of its ranges. */
	if (a->owner.parent && a->owner.name == b->owner.name)
		return true;
	if (second == PARTY_MEMRESERVE)
		return first != PARTY_PLACED || of_same_pages(a, b);
	return first >= PARTY_MEMRESERVE;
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
	for (int party = PARTIES; party--;)
		check_open(tree, open->claims[party], claim, party == (int)party_of(claim));
}
