/* Findings that need the whole ledger: overlaps, and claims outside RAM. */
#include <drivers/of/internal.h>
#include <mm/memory_map.h>

/*
 * Each claim is compared with this many earlier ones, those that reach furthest. That finds every
 * pair unless more claims than this share one byte, and even then names each of them, while a
 * tree of 4,096 equal regions gives 32,000 findings rather than 8 million.
 */
#define OPEN_CLAIMS 8

static bool is_region_node(const struct claim *claim)
{
	return claim->owner.parent && *claim->owner.parent;
}

static void check_pair(const struct of_tree *tree, const struct claim *a, const struct claim *b)
{
	const phys_addr_t end = MIN(claim_end(a), claim_end(b));
	const struct of_finding finding = {
		OF_OVERLAP, { a->owner, b->owner }, { a, b }, b->base, end - b->base
	};

	/* A node's name is one pointer into the blob for all of its ranges. */
	if (end <= b->base || a->owner.name == b->owner.name ||
	    (!is_region_node(a) && !is_region_node(b)))
		return;
	of_report(tree, &finding, "%s and %s share %s (%s); both are kept from allocation",
		  OWNER_TEXT(a->owner), OWNER_TEXT(b->owner), SPAN_TEXT(finding.base, finding.size),
		  SIZE_TEXT(finding.size));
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

static void check_in_ram(const struct of_tree *tree, const struct claim *claim)
{
	const phys_addr_t in_ram = memory_map_ram_in(claim->base, claim->size);

	if (in_ram < claim->size && memblock_phys_mem_size())
		OF_FINDING(tree, OF_OUTSIDE_RAM, claim->owner, "%s is %s RAM; it stays claimed",
			   SPAN_TEXT(claim->base, claim->size),
			   in_ram ? "only partly in" : "not in");
}

void of_check_claims(struct of_tree *tree)
{
	/* Apart, so that claims that may overlap each other cannot crowd a node out. */
	const struct claim *open_nodes[OPEN_CLAIMS] = { NULL },
			   *open_others[OPEN_CLAIMS] = { NULL };
	const struct claim *claim;

	claims_sort();
	for_each_claim(claim) {
		if (claim->kind == CLAIM_MARKER)
			continue;
		check_in_ram(tree, claim);
		if (claim->kind == CLAIM_MEMRESERVE)
			continue;
		check_open(tree, open_others, claim, !is_region_node(claim));
		check_open(tree, open_nodes, claim, is_region_node(claim));
	}
}
