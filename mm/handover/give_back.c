/*
 * Giving back a claimed range, before or after the hand-over.
 *
 * The range is cut out of the claims of the owner who gives it back. Its pages then become free,
 * except those in which somebody else still has a byte:
 *
 *	pages      |  0  |  1  |  2  |  3  |
 *	initrd        [#################]
 *	other                            [#]
 *	freed      ^^^^^^^^^^^^^^^^^^^
 */
#include <mm/handover/handover.h>

/* A call's arguments: the range, and how to tell the owner's claims from other claims. */
struct give_back {
	struct phys_range range;
	claim_filter *belongs_to_owner;
	const void *context;
};

static int refuse(int error, const char *cause)
{
	return earlymem_refuse("earlymem_give_back", error, cause);
}

/* The next of the owner's claims that meets `range`, or NULL. */
static const struct claim *next_of(const struct give_back *call, struct phys_range range,
				   const struct claim *claim)
{
	do
		claim = claims_find(range.base, range.end - range.base, CLAIM_ANY, claim);
	while (claim && !call->belongs_to_owner(claim, call->context));
	return claim;
}

static bool holds_every_byte(const struct give_back *call)
{
	phys_addr_t at = call->range.base;

	while (at < call->range.end) {
		const struct claim *const claim = next_of(call, phys_range(at, 1), NULL);

		if (!claim)
			return false;
		at = claim_end(claim);
	}
	return true;
}

/* After the hand-over, a larger ledger gets its pages from the buddy allocator. */
static bool make_ledger_room(unsigned long more)
{
	const size_t bytes = earlymem_larger_ledger_bytes(more);
	struct safe_text cause;
	unsigned long pfn;

	if (!bytes || earlymem_phase == PHASE_MEMBLOCK)
		return earlymem_make_ledger_room(more, &cause);
	pfn = earlymem_find_free_run(bytes / PAGE_SIZE, 1,
				     (struct pfn_range){ 0, pfn_down(memblock_lowmem_limit()) });
	if (!pfn)
		return false;
	earlymem_reserve_free_pages((struct pfn_range){ pfn, pfn + bytes / PAGE_SIZE });
	earlymem_move_ledger(earlymem_phys_to_virt(PFN_PHYS(pfn)), bytes);
	return true;
}

/* Check the call, and make room for all that it will change. */
static int prepare(const struct give_back *call)
{
	const struct phys_range range = call->range;
	const struct claim *claim = NULL;
	unsigned long splits = 0;

	if (earlymem_phase != PHASE_MEMBLOCK && earlymem_phase != PHASE_BUDDY)
		return refuse(-EPERM, EARLYMEM_MESSAGE("bootmem is in charge of the pages"));
	if (!holds_every_byte(call))
		return refuse(-EINVAL,
			      EARLYMEM_MESSAGE("the owner does not hold all of the range"));
	while ((claim = next_of(call, range, claim))) {
		if (claim->kind & (CLAIM_NOMAP | CLAIM_METADATA))
			return refuse(-EPERM, EARLYMEM_MESSAGE("the range is no-map, or holds one "
							       "of the allocators' tables"));
		splits += claim->base < range.base && claim_end(claim) > range.end;
	}
	if (!make_ledger_room(splits))
		return refuse(
			-ENOMEM,
			EARLYMEM_MESSAGE(
				"the ledger is full, and no mapped RAM is free for a larger one"));
	return earlymem_phase == PHASE_MEMBLOCK ? earlymem_make_room_to_unreserve(range) : 0;
}

static long release_pages_of(struct phys_range range)
{
	const unsigned long before = nr_free_pages();

	/*
	 * A page at either end of the range may also hold a plain reservation, which only
	 * memblock.reserved records. So the range is taken out of that list, and the two end pages
	 * are released only if the list then has nothing in them. The list can no longer grow: if
	 * it is full, it stays as it is, and those two pages stay Reserved.
	 */
	if (memblock.reserved.cnt < memblock.reserved.max)
		earlymem_unreserve(range);
	earlymem_release_freeable(
		NULL, (struct pfn_range){ pfn_up(range.base), pfn_down(range.end) }, false);
	earlymem_release_freeable(NULL, frames_touched(range), true);
	return (long)(nr_free_pages() - before);
}

long earlymem_give_back_claimed(struct phys_range range, claim_filter *belongs_to_owner,
				const void *context)
{
	const struct give_back call = { range, belongs_to_owner, context };
	const struct claim *claim;
	const int error = prepare(&call);

	if (error)
		return error;
	while ((claim = next_of(&call, range, NULL)))
		earlymem_cut_claim(claim, range);
	if (earlymem_phase == PHASE_BUDDY)
		return release_pages_of(range);
	earlymem_unreserve_unclaimed(range);
	return (long)earlymem_count_free_in_memblock(frames_touched(range));
}
