/*
 * Editing a list: add, remove, and change flags. lists.h says what a list promises.
 *
 * Beneath the edits are two moves: open a slot, and close slots. The entries need not begin at the
 * start of their array. With room at both ends, only the shorter side has to make way:
 *
 *	before   |.....ABCDEFGH...|
 *	open     |....AB_CDEFGH...|    A and B moved down, rather than six entries up
 */
#include <mm/arch/arm/arm.h>
#include <mm/memblock/lists.h>

/* Up to this many entries, `regions` stays where it is: sliding would save next to nothing. */
#define SHORT_LIST 4

static bool moves_lower_side(const struct memblock_type *type, unsigned long below,
			     unsigned long above)
{
	return below < above && type->cnt > SHORT_LIST;
}

static void slide_list(struct memblock_type *type, struct memblock_region *to)
{
	earlymem_move_regions(to, type->regions, type->cnt);
	type->regions = to;
}

void earlymem_list_move(struct memblock_type *type, struct memblock_region *array,
			unsigned long max)
{
	slide_list(type, array);
	type->array = array;
	type->max = max;
	type->array_is_allocated = false;
}

/* Open a slot before `next`, in a list that is not full, and return it. Every entry may move. */
static inline struct memblock_region *memblock_insert_region(struct memblock_type *type,
							     const struct memblock_region *next)
{
	struct memblock_region *const array = regions_array(type);
	const unsigned long used = regions_used(type);
	const unsigned long below = next - type->regions, above = used - below;

	/* A list that has reached the end that it needs goes back to the middle of its array. */
	if (moves_lower_side(type, below, above)) {
		if (type->regions == array)
			slide_list(type, array + (type->max - used + 1) / 2);
		type->regions--;
		if (below)
			earlymem_move_regions(type->regions, type->regions + 1, below);
	} else {
		if (type->regions + used == array + type->max)
			slide_list(type, array + (type->max - used) / 2);
		if (above)
			earlymem_move_regions(type->regions + below + 1, type->regions + below,
					      above);
	}
	type->cnt = used + 1;
	return type->regions + below;
}

/* Close the slots [first, stop). Result: where the entry that was at `stop` is now. */
static struct memblock_region *memblock_remove_regions(struct memblock_type *type,
						       struct memblock_region *first,
						       struct memblock_region *stop)
{
	struct memblock_region *const regions = type->regions;
	const unsigned long below = first - regions, above = regions + type->cnt - stop;

	if (moves_lower_side(type, below, above)) {
		regions_array(type);
		type->regions = stop - below;
		type->cnt = below + above;
		earlymem_move_regions(type->regions, regions, below);
		return stop;
	}
	earlymem_move_regions(first, stop, above);
	type->cnt = below + above;
	if (!type->cnt) {
		regions[0] = (struct memblock_region){ 0 };
		type->cnt = 1;
	}
	return first;
}

/*
 * Stretch a region up to `end`, and swallow the alike regions that it meets or touches. It stops
 * short at a region that is unlike it. Result: where the region is now.
 *
 *	before   [region]   [alike]  [alike]   [unlike]
 *	end                                        |
 *	after    [region                      ][unlike]
 */
static inline struct memblock_region *
memblock_merge_regions(struct memblock_type *type, struct memblock_region *region, phys_addr_t end)
{
	const struct memblock_region *const stop = type->regions + type->cnt;
	struct memblock_region *next = region + 1;
	phys_addr_t had = region->size;

	for (; next < stop && next->base <= end; next++) {
		if (!regions_alike(next, region)) {
			end = next->base;
			break;
		}
		had += next->size;
	}
	end = MAX(end, memblock_region_end(next - 1));
	region->size = end - region->base;
	type->total_size += region->size - had;
	if (next == region + 1)
		return region;
	return memblock_remove_regions(type, region + 1, next) - 1;
}

/*
 * Each turn of the loop finds the region that a stretch starts in, and stretches it upward:
 *
 *	         touching below   overlapping, inside   reaching a region   apart
 *	before   [####]           [####]    [######]          [####]        [##]      [##]
 *	range          [###]         [###]    [##]         [####]                [##]
 *	after    [#########]      [######]  [######]       [#######]        [##] [##] [##]
 *
 * Covering and bridging are any of these, with more regions for memblock_merge_regions() to swallow.
 */
void earlymem_list_add(struct memblock_type *type, struct memblock_region *next,
		       const struct memblock_region *range)
{
	const phys_addr_t end = memblock_region_end(range);
	phys_addr_t base = range->base;

	for (;;) {
		const bool meets_next = next < regions_stop(type) && next->base <= end;
		struct memblock_region *region = next;

		if (meets_next && next->base <= base) {
			/* Overlapping, or inside. */
		} else if (next > type->regions && memblock_region_end(next - 1) == base &&
			   regions_alike(next - 1, range)) {
			/* Touching below. */
			region = next - 1;
		} else if (meets_next && regions_alike(next, range)) {
			/* Reaching a region. */
			type->total_size += next->base - base;
			next->size += next->base - base;
			next->base = base;
		} else {
			/* Apart: a new region, which is empty until it is stretched. */
			region = memblock_insert_region(type, next);
			*region = (struct memblock_region){ base, 0, range->flags, range->nid };
		}
		if (regions_alike(region, range))
			region = memblock_merge_regions(type, region, end);
		base = memblock_region_end(region);
		if (base >= end)
			return;
		next = region + 1;
	}
}

/* Cut a region in two at an address inside it. Result: the lower part. */
static struct memblock_region *split_region(struct memblock_type *type,
					    const struct memblock_region *region, phys_addr_t addr)
{
	struct memblock_region *const upper = memblock_insert_region(type, region + 1);
	struct memblock_region *const lower = upper - 1;

	*upper = *lower;
	lower->size = addr - lower->base;
	upper->base = addr;
	upper->size -= lower->size;
	return lower;
}

/*
 *	         a tail, whole regions, and a head       a hole
 *	before   [######]  [####]  [####]  [######]      [##################]
 *	range         [                       ]                 [    ]
 *	after    [###]                         [##]      [#####]      [#####]
 */
void earlymem_list_remove(struct memblock_type *type, struct memblock_region *first,
			  phys_addr_t base, phys_addr_t end)
{
	struct memblock_region *next, *stop;
	phys_addr_t removed = 0;

	/* After a split at its end, a hole is the tail of the lower part. */
	if (entries_to_remove(type, first, base, end))
		first = split_region(type, first, end);
	stop = regions_stop(type);

	if (first < stop && first->base < base) {
		removed = memblock_region_end(first) - base;
		first->size -= removed;
		first++;
	}
	for (next = first; next < stop && memblock_region_end(next) <= end; next++)
		removed += next->size;
	if (next < stop && next->base < end) {
		removed += end - next->base;
		next->size -= end - next->base;
		next->base = end;
	}
	type->total_size -= removed;
	if (first < next)
		memblock_remove_regions(type, first, next);
}

static struct memblock_region changed(struct memblock_region region,
				      const struct region_change *change)
{
	region.flags = (enum memblock_flags)((region.flags & ~change->clear) | change->set);
	if (change->sets_node)
		region.nid = change->nid;
	return region;
}

/* Whether an edge of the change lies inside a region that it would alter. */
static bool cuts_region(const struct memblock_type *type, const struct region_change *change,
			phys_addr_t edge)
{
	const struct memblock_region *const region = memblock_search(type, edge);
	const struct memblock_region after = changed(*region, change);

	return region->base < edge && edge < memblock_region_end(region) &&
	       !regions_alike(region, &after);
}

unsigned long earlymem_entries_to_change(const struct memblock_type *type,
					 const struct region_change *change)
{
	return cuts_region(type, change, change->base) + cuts_region(type, change, change->end);
}

/* Split at both edges, so that only whole regions are altered. Result: the first of them. */
static struct memblock_region *memblock_isolate_range(struct memblock_type *type,
						      const struct region_change *change)
{
	if (cuts_region(type, change, change->base))
		split_region(type, memblock_search(type, change->base), change->base);
	if (cuts_region(type, change, change->end))
		split_region(type, memblock_search(type, change->end), change->end);
	return regions_above(type, change->base);
}

/* Where the alike regions that follow this one without a gap end. */
static phys_addr_t end_of_run(const struct memblock_type *type, const struct memblock_region *region)
{
	while (region + 1 < regions_stop(type) && region[1].base == memblock_region_end(region) &&
	       regions_alike(region, region + 1))
		region++;
	return memblock_region_end(region);
}

/*
 *	before    [==========][NNNN]
 *	no-map         [      ]
 *	isolate   [===][=====][NNNN]
 *	merge     [===][NNNNNNNNNNN]
 */
void earlymem_list_change(struct memblock_type *type, const struct region_change *change)
{
	struct memblock_region *const first = memblock_isolate_range(type, change);
	struct memblock_region *region;

	for (region = first; region < regions_stop(type) && region->base < change->end; region++)
		*region = changed(*region, change);

	/* The region before the range may now be like the first one in it. */
	region = first > type->regions ? first - 1 : first;
	while (region < regions_stop(type) && region->base < change->end) {
		region = memblock_merge_regions(type, region, end_of_run(type, region));
		region++;
	}
}
