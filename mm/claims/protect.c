/* Making claims hold: keeping memblock in step with the ledger. */
#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/claims.h>
#include <mm/common/handed_over.h>
#include <mm/log.h>

static unsigned long regions_in(const struct memblock_type *type, phys_addr_t base, phys_addr_t end)
{
	const struct memblock_region *region;
	unsigned long count = 0;

	for (; (region = memblock_region_above(type, base)) && region->base < end; count++)
		base = memblock_region_end(region);
	return count;
}

static bool is_reserved(const struct claim *claim)
{
	phys_addr_t base = claim->base;
	const struct memblock_region *region;

	while ((region = memblock_region_above(&memblock.reserved, base)) && region->base <= base)
		base = memblock_region_end(region);
	return base >= claim_end(claim);
}

/*
 * A no-map claim had nothing to flag while its RAM was absent, and capping RAM drops reservations.
 * So the no-map parts of new RAM go in first, flagged, and the rest then fills the gaps.
 */
static int guard_new_ram(phys_addr_t start, phys_addr_t size, int nid, enum memblock_flags flags)
{
	const phys_addr_t end = range_end(start, size);
	const struct claim *claim = NULL;
	unsigned long nomap = 0, lost = 0;

	while ((claim = claims_find(start, size, CLAIM_ANY, claim))) {
		nomap += claim->kind == CLAIM_NOMAP;
		lost += claim->kind != CLAIM_NOMAP && !is_reserved(claim);
	}
	if (!nomap && !lost)
		return 0;
	/* With room for every piece, and for each gap around them, nothing below can fail. */
	if (memblock_make_room(&memblock.memory,
			       2 * nomap + regions_in(&memblock.memory, start, end) + 1) ||
	    memblock_make_room(&memblock.reserved, lost))
		return -ENOMEM;

	memblock.guard_new_ram = NULL;
	while ((claim = claims_find(start, size, CLAIM_ANY, claim))) {
		const phys_addr_t base = MAX(claim->base, start);

		if (claim->kind == CLAIM_NOMAP)
			memblock_add_node(base, MIN(claim_end(claim), end) - base, nid,
					  (enum memblock_flags)(flags | MEMBLOCK_NOMAP));
		else if (!is_reserved(claim))
			memblock_reserve(claim->base, claim->size);
	}
	memblock.guard_new_ram = guard_new_ram;
	return 0;
}

/* Such an array is written to, and is freed when its list grows again. */
static bool meets_grown_array(const struct memblock_type *type, phys_addr_t base, phys_addr_t end)
{
	const phys_addr_t array = type->array_is_allocated ? earlymem_virt_to_phys(type->array) : 0;

	return array && array < end && base < array + PAGE_ALIGN(type->max * sizeof(*type->array));
}

static int refuse(const struct claim *claim, int error, const char *cause)
{
	earlymem_log("claims: %s cannot have %s: %s\n", OWNER_TEXT(claim->owner),
		     SPAN_TEXT(claim->base, range_end(claim->base, claim->size) - claim->base),
		     cause);
	return error;
}

int claims_add(const struct claim *claim)
{
	const phys_addr_t base = claim->base, end = range_end(base, claim->size);
	int error;

	if (base == end)
		return 0;
	if (memblock.retired ||
	    hull_meets(&earlymem_given_to_bootmem, pfn_down(base), pfn_up(end)) ||
	    hull_meets(&earlymem_given_to_buddy, pfn_down(base), pfn_up(end)))
		return refuse(claim, -EPERM, "memblock has handed its memory over");
	if (meets_grown_array(&memblock.memory, base, end) ||
	    meets_grown_array(&memblock.reserved, base, end) ||
	    meets_grown_array(&memblock.physmem, base, end))
		return refuse(claim, -EBUSY, "one of memblock's arrays has grown into it");
	if (!claims_have_room(1))
		return -ENOMEM;

	error = claim->kind == CLAIM_NOMAP ? memblock_mark_nomap(base, claim->size) :
					     memblock_reserve(base, claim->size);
	if (error)
		return error;
	memblock.guard_new_ram = guard_new_ram;
	return claims_record(claim);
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
	const struct claim *holder = claims_find(base, size, CLAIM_ANY, NULL);
	const phys_addr_t end = range_end(base, size);

	if (holder) {
		earlymem_log("claims: %s cannot have %s: %s holds %s\n", SAFE_TEXT(owner),
			     SPAN_TEXT(base, end - base), OWNER_TEXT(holder->owner),
			     SPAN_TEXT(holder->base, holder->size));
		return -EBUSY;
	}
	if (base < end && (memblock_is_region_reserved(base, size) || touches_nomap(base, end))) {
		earlymem_log("claims: %s cannot have %s: it is taken, with no owner on record\n",
			     SAFE_TEXT(owner), SPAN_TEXT(base, end - base));
		return -EBUSY;
	}
	return memblock_claim(base, size, owner, kind);
}

int memblock_unclaim(phys_addr_t base, phys_addr_t size)
{
	const enum claim_kind kinds = CLAIM_ANY & ~CLAIM_NOMAP;

	if (!claims_can_forget(base, size, kinds) || memblock_phys_free(base, size))
		return -ENOMEM;
	return claims_forget(base, size, kinds);
}
