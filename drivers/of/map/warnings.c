/* Where Linux 6.12, left alone, would place a sized region otherwise than the placer does. */
#include <drivers/of/map/map.h>

/* The room around an address, inside `bounds`, if /memreserve/ entries did not count. */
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
		if (claim->kind & (CLAIM_MEMRESERVE | CLAIM_MARKER))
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

/* Whether Linux comes to `base` before our own place, and meets the entry there. */
static bool lands_on(const struct claim *entry, uint64_t base, uint64_t size, bool bottom_up,
		     phys_addr_t found)
{
	const bool comes_first = !found || (bottom_up ? base <= found : base >= found);

	return base && comes_first && base < claim_end(entry) && base + size > entry->base;
}

bool earlymem_check_entries(struct placer *placer, const struct of_sized *region,
			    struct phys_range bounds, bool bottom_up, phys_addr_t found)
{
	const struct claim *entry = NULL;

	for (int i = 0; i < WATCHED_ENTRIES && i < placer->tree->index.entries; i++) {
		uint64_t base;

		entry = claims_find(0, PHYS_ADDR_MAX, CLAIM_MEMRESERVE, entry);
		if (!entry)
			break;
		/* Another claim may part an entry's two ends, so both are tried. */
		base = place_near(claim_end(entry) - 1, region, bounds, bottom_up);
		if (!lands_on(entry, base, region->size, bottom_up, found))
			base = place_near(entry->base, region, bounds, bottom_up);
		if (placer->hit[i] || !lands_on(entry, base, region->size, bottom_up, found))
			continue;
		of_report(placer->tree, OF_LINUX_IGNORES, region->owner, BYTES(base, region->size),
			  FACT("Linux 6.12 will put it at %s, on the /memreserve/ entry %s, "
			       "because it places regions first",
			       ADDR_TEXT(base), SPAN_TEXT(entry->base, entry->size)),
			  ADVICE("make that entry a child of /reserved-memory"));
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
