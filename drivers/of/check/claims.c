/* Findings that need the whole ledger: overlaps, and claims outside RAM. */
#include <drivers/of/report/report.h>
#include <mm/memory_map.h>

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

static enum party party_of(const struct claim *claim)
{
	if (claim->kind == CLAIM_MEMRESERVE)
		return PARTY_MEMRESERVE;
	if (claim->kind == CLAIM_LOADED || of_owned_by(claim, OWNER_RESERVE_OPTION) ||
	    of_owned_by(claim, OWNER_CMA_OPTION) || of_owned_by(claim, OWNER_CRASHKERNEL_OPTION))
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
	const struct of_finding finding = {
		OF_OVERLAP, { a->owner, b->owner }, { a, b }, b->base, end - b->base
	};

	if (end <= b->base || may_share(a, b))
		return;
	earlymem_of_report(tree, &finding, "%s and %s share %s (%s); both are kept from allocation",
			   OWNER_TEXT(a->owner), OWNER_TEXT(b->owner),
			   SPAN_TEXT(finding.base, finding.size), SIZE_TEXT(finding.size));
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

static bool is_pool(const struct of_tree *tree, const struct claim *claim)
{
	return claim->kind == CLAIM_REUSABLE && of_is_region(tree, claim) &&
	       !fdt_node_check_compatible(tree->fdt, of_claim_node(tree, claim), "shared-dma-pool");
}

/*
 * Whether a bus's dma-ranges shows the claim to be declared RAM under another address. Some boards
 * declare RAM at its 32-bit alias, and their loader puts the real address in its place.
 */
static bool is_alias_of_ram(const struct of_tree *tree, const struct claim *claim)
{
	struct cells_window window;
	struct of_walk walk;

	for (earlymem_of_walk_begin(&walk, tree); earlymem_of_walk_next(&walk);) {
		struct cells ranges = { NULL, 0 };

		if (walk.depth == 1)
			ranges.next = fdt_getprop(tree->fdt, walk.node.offset, "dma-ranges",
						  &ranges.bytes);
		while (ranges.next && cells_read_window(&ranges, walk.path[1].sizes,
							walk.path[0].sizes.address, &window)) {
			const uint64_t alias = claim->base - window.parent + window.child;

			if (claim->base >= window.parent &&
			    claim_end(claim) - window.parent <= window.size &&
			    alias < PHYS_ADDR_MAX &&
			    memory_map_ram_in((phys_addr_t)alias, claim->size) == claim->size)
				return true;
		}
	}
	return false;
}

static void check_in_ram(const struct of_tree *tree, const struct claim *claim)
{
	const phys_addr_t in_ram = memory_map_ram_in(claim->base, claim->size);
	const char *const how = in_ram ? "only partly in" : "not in";

	if (in_ram == claim->size || !memblock_phys_mem_size())
		return;
	if (of_is_initrd(claim))
		OF_FINDING(tree, OF_UNUSABLE, claim->owner,
			   "%s is %s RAM; Linux will boot without this initrd, so load it into RAM",
			   SPAN_TEXT(claim->base, claim->size), how);
	else if (is_pool(tree, claim) &&
		 !((uint64_t)claim->base >> 32 && is_alias_of_ram(tree, claim)))
		OF_FINDING(tree, OF_UNUSABLE, claim->owner,
			   "%s is %s RAM; Linux will not create this pool, so move it into RAM",
			   SPAN_TEXT(claim->base, claim->size), how);
	else if (of_owned_by(claim, OWNER_CMA_OPTION) ||
		 of_owned_by(claim, OWNER_CRASHKERNEL_OPTION))
		OF_FINDING(tree, OF_UNPLACED, claim->owner, "%s is %s RAM; it stays claimed here",
			   SPAN_TEXT(claim->base, claim->size), how);
	else
		OF_FINDING(tree, OF_OUTSIDE_RAM, claim->owner, "%s is %s RAM; it stays claimed",
			   SPAN_TEXT(claim->base, claim->size), how);
}

void of_check_claims(struct of_tree *tree)
{
	/* Apart, so that claims that may overlap each other cannot crowd the rest out. */
	const struct claim *open[PARTIES][OPEN_CLAIMS] = { { NULL } };
	const struct claim *claim;

	claims_sort();
	for_each_claim(claim) {
		if (claim->kind == CLAIM_MARKER)
			continue;
		check_in_ram(tree, claim);
		for (int party = PARTIES; party--;)
			check_open(tree, open[party], claim, party == (int)party_of(claim));
	}
}
