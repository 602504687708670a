/*
 * Claiming: a reservation in memblock and its record in the ledger, made in one step so that the
 * two agree. A claim that could not protect its range is refused.
 */
#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/claims/claims.h>
#include <mm/common/phase.h>

/* Begins a line of the log, which the caller ends with the cause. */
static noinline_for_stack void log_refusal(const struct claim *claim)
{
	const struct phys_range range = claim_range(claim);
	struct safe_text owner;

	claim_owner_to_text(&owner, claim->owner);
	earlymem_log("claims: %s cannot have %s: ", owner.text,
		     SPAN_TEXT(range.base, range.end - range.base));
}

static int refuse(const struct claim *claim, int error, const char *cause)
{
	log_refusal(claim);
	earlymem_log("%s\n", cause);
	return error;
}

/* Reserve or flag the range. memblock=debug shows the call that a program without claims makes. */
static int protect(const struct claim *claim)
{
	if (claim_kind_kept(claim->kind) == CLAIM_NOMAP) {
		memblock_trace("memblock_mark_nomap", claim->base, claim->size);
		return earlymem_change_nomap(claim_range(claim), true);
	}
	memblock_trace("memblock_reserve", claim->base, claim->size);
	return memblock_add_range(&memblock.reserved, claim->base, claim->size, MAX_NUMNODES,
				  MEMBLOCK_NONE);
}

int claims_add_as(const struct claim *claim, unsigned int role)
{
	int error;

	if (!claim || !claim->owner.name)
		return earlymem_refuse("claims_add", -EINVAL, "the claim has no owner");
	if (range_is_empty(claim_range(claim)))
		return 0;
	if (earlymem_phase != PHASE_MEMBLOCK)
		return refuse(claim, -EPERM, MEMBLOCK_HANDED_OVER);
	/* memblock has written its list there, so what the claim is meant to protect is lost. */
	if (earlymem_has_array_in(claim_range(claim)))
		return refuse(claim, -EBUSY, "one of memblock's arrays has grown into it");
	if (!claims_have_room(1))
		return -ENOMEM;

	error = protect(claim);
	return error ? error : claims_record_as(claim, role);
}

int claims_add(const struct claim *claim)
{
	return claims_add_as(claim, CLAIM_ROLE_NONE);
}

int memblock_claim(phys_addr_t base, phys_addr_t size, const char *owner, enum claim_kind kind)
{
	return claims_add(
		&(struct claim){ .base = base, .size = size, .owner.name = owner, .kind = kind });
}

static bool touches_nomap(phys_addr_t base, phys_addr_t end)
{
	const struct memblock_region *region = memblock_region_above(&memblock.memory, base);

	for (; region && region->base < end;
	     region = memblock_region_above(&memblock.memory, memblock_region_end(region)))
		if (memblock_is_nomap(region))
			return true;
	return false;
}

int memblock_claim_exclusive(phys_addr_t base, phys_addr_t size, const char *owner,
			     enum claim_kind kind)
{
	const struct claim claim = {
		.base = base, .size = size, .owner.name = owner, .kind = kind
	};
	const struct claim *holder = claims_find(base, size, CLAIM_ANY, NULL);
	const phys_addr_t end = range_end(base, size);

	/* Without an owner, or after the hand-over, claims_add() refuses with the true cause. */
	if (!owner || earlymem_phase != PHASE_MEMBLOCK)
		return claims_add(&claim);
	if (holder) {
		log_refusal(&claim);
		earlymem_log("%s holds %s\n", OWNER_TEXT(holder->owner),
			     SPAN_TEXT(holder->base, holder->size));
		return -EBUSY;
	}
	if (base < end && (memblock_is_region_reserved(base, size) || touches_nomap(base, end)))
		return refuse(&claim, -EBUSY, "it is taken, with no owner on record");
	return claims_add(&claim);
}

int memblock_unclaim(phys_addr_t base, phys_addr_t size)
{
	const enum claim_kind kinds = CLAIM_ANY & ~CLAIM_NOMAP;
	const struct phys_range range = phys_range(base, size);
	const struct claim *claim = NULL;

	memblock_trace("memblock_phys_free", base, range.end - base);
	if (earlymem_phase != PHASE_MEMBLOCK)
		return earlymem_refuse(__func__, -EPERM, MEMBLOCK_HANDED_OVER);
	while ((claim = claims_find(base, size, CLAIM_METADATA, claim)))
		if (is_library_table(claim))
			return earlymem_refuse(__func__, -EBUSY, TABLE_IN_RANGE);
	if (!claims_can_forget(base, size, kinds) || earlymem_unreserve(range))
		return -ENOMEM;
	return claims_forget(base, size, kinds);
}
