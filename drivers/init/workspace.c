/*
 * The arrays in which a scan builds its map. They are large enough that no list has to grow during
 * the scan, and a failed scan can be undone.
 *
 * Usually the lists are empty and the map is small. It is then built in place, and undoing it means
 * emptying the lists. Otherwise the lists and the ledger are copied into a workspace in free RAM,
 * and their own arrays stay as they were. Undoing then means pointing back at those arrays. After a
 * successful scan, the map is copied back into the original arrays if it fits. If it does not, the
 * workspace stays in use, and is claimed as "lists".
 */
#include <drivers/init/kernel.h>

/* The state of memblock and the ledger before the scan. */
static struct {
	struct memblock_type lists[MEMBLOCK_LISTS];
	struct claims_ledger ledger;
	const struct memblock_ledger *hooks;
	phys_addr_t current_limit;
	bool can_resize;
} before;

static struct phys_range workspace;

/* The workspace has equal shares for `reserved`, `physmem` and the ledger, and two for `memory`. */
#define BYTES_PER_RANGE (4 * sizeof(struct memblock_region) + sizeof(struct claim))

static void move_lists_to(struct phys_range place)
{
	const unsigned long share = (unsigned long)(place.end - place.base) / BYTES_PER_RANGE;
	struct memblock_region *const regions = earlymem_phys_to_virt(place.base);

	/* `memory` gets two shares, because a no-map range can split a region in three. */
	memblock_use_array(&memblock.memory, regions, 2 * share);
	memblock_use_array(&memblock.reserved, regions + 2 * share, share);
	memblock_use_array(&memblock.physmem, regions + 3 * share, share);
	claims_use_array((struct claim *)(regions + 4 * share), share);
	workspace = place;
}

bool earlymem_open_workspace(const struct scan *scan, phys_addr_t limit)
{
	unsigned long longest = claims_ledger.cnt, least_capacity = claims_ledger.max;
	phys_addr_t size, base;

	for (int i = 0; i < MEMBLOCK_LISTS; i++) {
		struct memblock_type *const list = earlymem_lists[i];

		/*
		 * The host may have pointed `regions` at an array of its own. This call updates
		 * `array` to match, before the list is saved.
		 */
		earlymem_grown_array(list);
		before.lists[i] = *list;
		longest = MAX(longest, list->total_size ? list->cnt : 0);
		least_capacity = MIN(least_capacity, list->max);
	}
	before.ledger = claims_ledger;
	before.hooks = memblock.ledger;
	before.current_limit = memblock.current_limit;
	before.can_resize = memblock.can_resize;
	workspace = NO_RANGE;

	if (longest || scan->ranges > OF_STATIC_RANGES || least_capacity < INIT_MEMBLOCK_REGIONS) {
		size = PAGE_ALIGN((longest + scan->ranges + OF_SPARE_RANGES) * BYTES_PER_RANGE);
		base = earlymem_find_room(scan, size, limit);
		if (!base)
			return false;
		move_lists_to(phys_range(base, size));
	}
	/* A list that grew now could land on a range that has yet to be read. */
	memblock.can_resize = false;
	return true;
}

/*
 * The workspace is not reserved while the regions that give only a size are placed, so that it does
 * not change where they go. If one of them was placed on the workspace, the lists move once more.
 */
bool earlymem_claim_workspace(void)
{
	const phys_addr_t size = workspace.end - workspace.base;
	phys_addr_t base;

	if (!size)
		return true;
	base = earlymem_find_table_place(size, PAGE_SIZE, workspace.base, workspace.end);
	if (!base)
		base = earlymem_find_table_place(size, PAGE_SIZE, workspace.end, PHYS_ADDR_MAX);
	if (!base)
		base = earlymem_find_table_place(size, PAGE_SIZE, 0, workspace.base);
	if (!base)
		return false;
	move_lists_to(phys_range(base, size));
	return !claims_add_as(
		&(struct claim){
			.base = base, .size = size, .owner.name = "lists", .kind = CLAIM_METADATA },
		CLAIM_ROLE_TABLE);
}

static void undo_scan(void)
{
	for (int i = 0; i < MEMBLOCK_LISTS; i++) {
		struct memblock_type *const list = earlymem_lists[i];

		*list = before.lists[i];
		if (!list->total_size)
			list->regions[0] = (struct memblock_region){ 0 };
	}
	claims_ledger = before.ledger;
	memblock.ledger = before.hooks;
	memblock.current_limit = before.current_limit;
	memblock.can_resize = before.can_resize;
	memblock.is_scanned = false;
}

/* Whether the lists are all still in the workspace, and fit where they came from. */
static bool fits_original_arrays(void)
{
	for (int i = 0; i < MEMBLOCK_LISTS; i++) {
		const struct memblock_type *const old = &before.lists[i];
		/*
		 * If the list had grown before the scan, that array may lie in a range that is now
		 * claimed. Such a list must fit its static array instead.
		 */
		const unsigned long room =
			old->array_is_allocated ? INIT_MEMBLOCK_REGIONS : old->max;

		/* One entry must be spare, because freeing the workspace may split a region. */
		if (earlymem_lists[i]->cnt >= room || earlymem_lists[i]->array_is_allocated)
			return false;
	}
	return claims_ledger.cnt <= before.ledger.max &&
	       ranges_meet(workspace, phys_range(earlymem_virt_to_phys(claims_ledger.entries), 1));
}

static void keep_map(void)
{
	if (!range_is_empty(workspace) && fits_original_arrays()) {
		for (int i = 0; i < MEMBLOCK_LISTS; i++) {
			if (before.lists[i].array_is_allocated)
				earlymem_use_static_array(i);
			else
				memblock_use_array(earlymem_lists[i], before.lists[i].array,
						   before.lists[i].max);
		}
		claims_use_array(before.ledger.entries, before.ledger.max);
		earlymem_free_table(claims_find(workspace.base, 1, CLAIM_METADATA, NULL));
	}
	/* The arrays that the host's lists had grown into are no longer used. */
	earlymem_record_arrays();
	for (int i = 0; i < MEMBLOCK_LISTS; i++)
		if (before.lists[i].array_is_allocated)
			earlymem_free_table_pages(earlymem_grown_array(&before.lists[i]));
}

int earlymem_close_workspace(int error)
{
	if (error)
		undo_scan();
	else
		keep_map();
	return error;
}
