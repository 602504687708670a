/*
 * Keeping claims safe from memblock's other calls.
 *
 * memblock merges neighbours, so it cannot tell whose bytes it is asked to free. The ledger can:
 *
 *	reserved   [################]       a block of 1 MiB, whose upper half
 *	claims             [firmware]       was then claimed
 *	free       [                ]
 *	after              [########]
 *
 * Each function here counts the claims in the way, makes room for them, edits, and puts them back.
 */
#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/claims/claims.h>

#define RESERVING ((enum claim_kind)(CLAIM_ANY & ~CLAIM_NOMAP))

static const struct claim *next_in(struct phys_range range, enum claim_kind kinds,
				   const struct claim *after)
{
	return claims_find(range.base, range.end - range.base, kinds, after);
}

static unsigned long count_in(struct phys_range range, enum claim_kind kinds)
{
	const struct claim *claim = NULL;
	unsigned long count = 0;

	while ((claim = next_in(range, kinds, claim)))
		count++;
	return count;
}

/* These are the library's to give back, not a caller's. */
static bool is_own_table(const struct claim *claim)
{
	return is_moving_table(claim) || claim->role == CLAIM_ROLE_BITMAP ||
	       claim->role == CLAIM_ROLE_TABLE;
}

/* The newest claim that is exactly this range, or NULL. */
static const struct claim *exact_claim(struct phys_range range, enum claim_kind kinds)
{
	const struct claim *claim = NULL, *newest = NULL;

	while ((claim = next_in(range, kinds, claim)))
		if (claim->base == range.base && claim_end(claim) == range.end &&
		    !is_own_table(claim) && (!newest || claim->serial > newest->serial))
			newest = claim;
	return newest;
}

void earlymem_end_exact_claim(struct phys_range range)
{
	const struct claim *const claim = exact_claim(range, RESERVING);

	if (claim)
		earlymem_drop_claim(claim);
}

/* The claims in a range that will outlast giving it back. */
static unsigned long count_others(struct phys_range range, enum claim_kind kinds)
{
	return count_in(range, kinds) - (exact_claim(range, kinds) != NULL);
}

static int unreserve(struct phys_range range)
{
	const struct claim *claim = NULL;
	unsigned long others;

	if (range_is_empty(range))
		return 0;
	/* An entry for each, one for the hole, and those that the arrays may take. */
	others = count_others(range, RESERVING);
	if (others && earlymem_make_room(&memblock.reserved, others + 1 + MEMBLOCK_LISTS, range))
		return -ENOMEM;
	if (earlymem_unreserve(range))
		return -ENOMEM;

	earlymem_end_exact_claim(range);
	while ((claim = next_in(range, RESERVING, claim))) {
		const struct phys_range kept = range_shared(range, claim_range(claim));

		earlymem_put_region(&memblock.reserved,
				    (struct memblock_region){ kept.base, kept.end - kept.base,
							      MEMBLOCK_NONE, MAX_NUMNODES });
	}
	return 0;
}

static int clear_nomap(struct phys_range range)
{
	/* Each change of a flag can split a region at both ends. */
	const unsigned long others = count_others(range, CLAIM_NOMAP);
	const struct claim *claim;

	if (others && earlymem_make_room(&memblock.memory, 2 * (others + 1), range))
		return -ENOMEM;
	if (earlymem_change_nomap(range, false))
		return -ENOMEM;

	claim = exact_claim(range, CLAIM_NOMAP);
	if (claim)
		earlymem_drop_claim(claim);
	for (claim = NULL; (claim = next_in(range, CLAIM_NOMAP, claim));)
		earlymem_change_nomap(range_shared(range, claim_range(claim)), true);
	return 0;
}

static unsigned long regions_in(const struct memblock_type *type, struct phys_range range)
{
	const struct memblock_region *region;
	unsigned long count = 0;

	while ((region = memblock_region_above(type, range.base)) && region->base < range.end) {
		range.base = memblock_region_end(region);
		count++;
	}
	return count;
}

/*
 * A no-map claim had nothing to flag while its RAM was absent. So those parts of new RAM go in
 * first, flagged, and memblock then fills the gaps between them.
 */
static int flag_new_ram(const struct memblock_region *ram)
{
	const struct phys_range range = phys_range(ram->base, ram->size);
	const unsigned long claims = count_in(range, CLAIM_NOMAP);
	const struct claim *claim = NULL;

	/* With room for every piece, and for each gap around them, the addition cannot fail. */
	if (claims &&
	    earlymem_make_room(&memblock.memory,
			       2 * claims + regions_in(&memblock.memory, range) + 1, NO_RANGE))
		return -ENOMEM;
	while ((claim = next_in(range, CLAIM_NOMAP, claim))) {
		const struct phys_range part = range_shared(range, claim_range(claim));

		earlymem_put_region(&memblock.memory,
				    (struct memblock_region){ part.base, part.end - part.base,
							      ram->flags | MEMBLOCK_NOMAP,
							      ram->nid });
	}
	return 0;
}

/* If the ledger has the array on record, the record follows it. */
static void array_moved(struct phys_range from, struct phys_range to)
{
	struct claim *claim;

	for_each_claim(claim) {
		if (claim->role != CLAIM_ROLE_ARRAY || claim->base != from.base)
			continue;
		claim->base = to.base;
		claim->size = to.end - to.base;
		claims_ledger.unsorted = true;
		if (!claim->size)
			earlymem_drop_claim(claim);
		return;
	}
}

const struct memblock_ledger earlymem_ledger_hooks = { flag_new_ram, unreserve, clear_nomap,
						       array_moved };
