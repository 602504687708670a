/* Where Linux 6.12, left alone, would place a sized region otherwise than the placer does. */
#include <drivers/of/map/map.h>

/*
 * The free range around an address, inside `bounds`, as Linux sees it while it places regions: the
 * late claims (see map.h) are not reserved yet.
 */
static struct phys_range room_around(uint64_t address, struct phys_range bounds)
{
	const struct memblock_region *ram =
		memblock_region_above(&memblock.memory, (phys_addr_t)address);
	const struct claim *claim;

	if (!ram || ram->base > address || memblock_is_nomap(ram))
		return NO_RANGE;
	bounds = (struct phys_range){ MAX(bounds.base, ram->base),
				      MIN(bounds.end, memblock_region_end(ram)) };
	for_each_claim(claim) {
		if (claim->kind == CLAIM_MARKER || earlymem_linux_reserves_late(claim))
			continue;
		if (claim->base > address)
			bounds.end = MIN(bounds.end, claim->base);
		else if (claim_end(claim) > address)
			return NO_RANGE;
		else
			bounds.base = MAX(bounds.base, claim_end(claim));
	}
	return bounds;
}

/* Where Linux would put a region in the room around an address; 0 if it does not fit there. */
static uint64_t place_near(uint64_t address, const struct of_sized *region,
			   struct phys_range bounds, bool bottom_up)
{
	const struct phys_range room = room_around(address, bounds);
	uint64_t base;

	if (range_is_empty(room) || room.end - room.base < region->size)
		return 0;
	if (bottom_up)
		base = ROUND_UP(room.base, region->align);
	else
		base = ROUND_DOWN(room.end - region->size, region->align);
	return base >= room.base && base <= room.end - region->size ? base : 0;
}

/* Of two places, the one that Linux's search comes to first. 0 stands for no place. */
static uint64_t first_of(uint64_t a, uint64_t b, bool bottom_up)
{
	return bottom_up && a && b ? MIN(a, b) : MAX(a, b);
}

/* `base` if a region there would overlap the late claim; otherwise 0. */
static uint64_t if_overlapping(const struct claim *late, uint64_t base, uint64_t size)
{
	return base < claim_end(late) && base + size > late->base ? base : 0;
}

/* The first place at which Linux would put a region on a late claim; 0 if there is none. */
static uint64_t place_on(const struct claim *late, const struct of_sized *region,
			 struct phys_range bounds, bool bottom_up)
{
	uint64_t first = if_overlapping(late, place_near(late->base, region, bounds, bottom_up),
					region->size);
	const struct claim *other = NULL;

	/*
	 * Other claims may cut the late claim into several free ranges. Try just below each of
	 * them, and at the late claim's own end.
	 */
	while ((other = claims_find(late->base, late->size, CLAIM_ANY, other))) {
		const uint64_t end = other == late ? claim_end(late) : other->base;
		const uint64_t base = place_near(end - 1, region, bounds, bottom_up);

		first = first_of(first, if_overlapping(late, base, region->size), bottom_up);
	}
	return first;
}

void earlymem_watch_late_claims(struct placer *placer)
{
	const struct claim *claim;

	for_each_claim(claim)
		if (earlymem_linux_reserves_late(claim) && placer->late_claims < WATCHED_CLAIMS)
			placer->late_claims++;
}

static noinline_for_stack void report_landing(const struct of_tree *tree,
					      const struct of_sized *region, uint64_t base,
					      const struct claim *late)
{
	const bool is_entry = late->kind == CLAIM_MEMRESERVE;

	of_report(tree, OF_LINUX_IGNORES, region->owner, BYTES(base, region->size),
		  FACT("Linux 6.12 will put it at %s, on %s %s, because it places regions first",
		       ADDR_TEXT(base), is_entry ? "the /memreserve/ entry" : late->owner.name,
		       SPAN_TEXT(late->base, late->size)),
		  ADVICE("%s", is_entry ?
				       "make that entry a child of /reserved-memory" :
				       "Linux then refuses that option, so give it another base"));
}

bool earlymem_check_late_claims(struct placer *placer, const struct of_sized *region,
				struct phys_range bounds, bool bottom_up, phys_addr_t found)
{
	const struct claim *late = claims_ledger.entries;

	for (int i = 0; i < placer->late_claims; i++, late++) {
		uint64_t base;

		while (!earlymem_linux_reserves_late(late))
			late++;
		base = place_on(late, region, bounds, bottom_up);
		if (placer->hit[i] || !base || first_of(base, found, bottom_up) != base)
			continue;
		report_landing(placer->tree, region, base, late);
		placer->hit[i] = true;
		return true;
	}
	return false;
}

void earlymem_check_too_many(const struct of_tree *tree, const struct of_sized *region, int count)
{
	/* One finding stands for all the rest. */
	if (count == LINUX_MAX_SIZED + 1)
		of_report(tree, OF_LINUX_IGNORES, region->owner,
			  FACT("Linux 6.12 skips this sized region and all that follow, as it "
			       "takes only %d",
			       LINUX_MAX_SIZED),
			  ADVICE("they are placed here; give some of them a reg"));
}
