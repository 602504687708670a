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

/* The kinds of claim that are in memblock.reserved: all but no-map. */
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

/* The newest claim that is exactly this range, or NULL. */
static const struct claim *exact_claim(struct phys_range range, enum claim_kind kinds)
{
	const struct claim *claim = NULL, *newest = NULL;

	while ((claim = next_in(range, kinds, claim)))
		if (claim->base == range.base && claim_end(claim) == range.end &&
		    !is_library_table(claim) && (!newest || claim->serial > newest->serial))
			newest = claim;
	return newest;
}

static void end_exact_claim(struct phys_range range)
{
	const struct claim *const claim = exact_claim(range, RESERVING);

	if (claim)
		earlymem_drop_claim(claim);
}

/* Count the claims that stay when a range is freed: all but one that is exactly the range. */
static unsigned long count_others(struct phys_range range, enum claim_kind kinds)
{
	return count_in(range, kinds) - (exact_claim(range, kinds) != NULL);
}

/*
 * Make room in `reserved` to free a range: an entry for each claim that stays, one for splitting a
 * region, and one for each grown array that stays.
 */
static int make_room_to_keep(struct phys_range range, unsigned long claims)
{
	return earlymem_make_room(&memblock.reserved, claims + 1 + MEMBLOCK_LISTS, range);
}

int earlymem_make_room_to_unreserve(struct phys_range range)
{
	return make_room_to_keep(range, count_in(range, RESERVING));
}

/* Free a range, in which `kept` claims are to stay reserved. */
static int clear_range(struct phys_range range, unsigned long kept)
{
	if (kept && make_room_to_keep(range, kept))
		return -ENOMEM;
	return earlymem_unreserve(range);
}

static void reserve_claims_again(struct phys_range range)
{
	const struct claim *claim = NULL;

	while ((claim = next_in(range, RESERVING, claim))) {
		const struct phys_range kept = range_shared(range, claim_range(claim));

		earlymem_put_region(&memblock.reserved,
				    plain_region(kept.base, kept.end - kept.base));
	}
}

static int unreserve(struct phys_range range)
{
	if (range_is_empty(range))
		return 0;
	if (clear_range(range, count_others(range, RESERVING)))
		return -ENOMEM;
	end_exact_claim(range);
	reserve_claims_again(range);
	return 0;
}

int earlymem_unreserve_unclaimed(struct phys_range range)
{
	if (clear_range(range, count_in(range, RESERVING)))
		return -ENOMEM;
	reserve_claims_again(range);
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

	/* Make room for every no-map part and each gap between them, so that no step can fail. */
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

/* If a grown array has a claim, move the claim with the array, or end it if the array is gone. */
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

static bool has_table_in(struct phys_range range)
{
	const struct claim *claim = NULL;

	if (!claims_ledger.had_tables || range_is_empty(range))
		return false;
	while ((claim = next_in(range, CLAIM_METADATA, claim)))
		if (is_library_table(claim) && claim->role != CLAIM_ROLE_ARRAY)
			return true;
	return false;
}

static struct phys_range temporary_table_in(struct phys_range range)
{
	const struct claim *claim = NULL;

	while ((claim = next_in(range, CLAIM_METADATA, claim)))
		if (claim_is_temporary_table(claim))
			return claim_range(claim);
	return NO_RANGE;
}

/* A sorted ledger is searched from the cursor on, so a walk over all RAM passes each claim once. */
static struct phys_range lowest_claim_above(phys_addr_t address, unsigned long *cursor)
{
	const struct claim *lowest = NULL;

	for (unsigned long i = claims_ledger.unsorted ? 0 : *cursor; i < claims_ledger.cnt; i++) {
		const struct claim *const claim = &claims_ledger.entries[i];

		if (claim_end(claim) <= address || (lowest && lowest->base <= claim->base))
			continue;
		lowest = claim;
		if (!claims_ledger.unsorted) {
			*cursor = i;
			break;
		}
	}
	return lowest ? claim_range(lowest) : NO_RANGE;
}

const struct memblock_ledger earlymem_ledger_hooks = {
	.flag_new_ram = flag_new_ram,
	.unreserve = unreserve,
	.clear_nomap = clear_nomap,
	.array_moved = array_moved,
	.has_table_in = has_table_in,
	.temporary_table_in = temporary_table_in,
	.end_exact_claim = end_exact_claim,
	.lowest_claim_above = lowest_claim_above,
};
