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

/* Whether to move the `below` entries before a slot, rather than the `above` entries after it. */
static bool moves_lower_side(const struct memblock_type *type, unsigned long below,
			     unsigned long above)
{
	return below < above && type->cnt > SHORT_LIST;
}

/* Move all entries of a list, so that the first is at `to`. */
static struct memblock_region *slide_list(struct memblock_type *type, struct memblock_region *to)
{
	earlymem_move_regions(to, type->regions, type->cnt);
	type->regions = to;
	return to;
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
static inline struct memblock_region *open_slot(struct memblock_type *type,
						struct memblock_region *next)
{
	struct memblock_region *const array = regions_array(type);
	const unsigned long used = regions_used(type);
	const unsigned long below = next - type->regions, above = used - below;
	struct memblock_region *slot = next;

	/* If the side that must move touches the end of the array, first centre the list in it. */
	if (moves_lower_side(type, below, above)) {
		if (type->regions == array)
			slot = slide_list(type, array + (type->max - used + 1) / 2) + below;
		type->regions--;
		slot--;
		if (below)
			earlymem_move_regions(type->regions, type->regions + 1, below);
	} else {
		if (type->regions + used == array + type->max)
			slot = slide_list(type, array + (type->max - used) / 2) + below;
		if (above)
			earlymem_move_regions(slot + 1, slot, above);
	}
	type->cnt = used + 1;
	return slot;
}

/* Close the slots [first, stop). Result: where the entry that was at `stop` is now. */
static inline struct memblock_region *
close_slots(struct memblock_type *type, struct memblock_region *first, struct memblock_region *stop)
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
	type->cnt = below + above;
	if (!type->cnt) {
		regions[0] = (struct memblock_region){ 0 };
		type->cnt = 1;
	}
	earlymem_move_regions(first, stop, above);
	return first;
}

/*
 * A splice puts one region in place of some entries of a list. When a range is added, that region
 * is the range together with all the regions that it overlaps or touches and that are alike: they
 * have its flags and its node. That one rule covers every way in which ranges can meet:
 *
 *	         apart        touching     overlapping  inside    covering      bridging
 *	before   [###]        [###]        [####]       [######]    [#]  [#]    [##]    [##]
 *	range          [###]       [###]      [#####]     [##]    [##########]      [##]
 *	after    [###] [###]  [########]   [########]   [######]  [##########]  [##########]
 *
 * A region with other flags or another node is "unlike" the range, and stays as it is. One splice
 * ends there, and the next begins behind that region.
 */
struct splice {
	/* It replaces the entries [first, stop), which may be none. */
	struct memblock_region *first;
	struct memblock_region *stop;
	phys_addr_t base;
	phys_addr_t end;      /* not above `base` if an unlike region is there */
	phys_addr_t old_size; /* the bytes in those entries */
};

/* The splice that adds `range` from `base` on. `next` is regions_above() that address. */
static inline struct splice plan_splice(const struct memblock_type *type,
					struct memblock_region *next,
					const struct memblock_region *range, phys_addr_t base)
{
	const struct memblock_region *const stop = regions_stop(type);
	struct splice splice = { next, next, base, memblock_region_end(range), 0 };

	if (next > type->regions && memblock_region_end(next - 1) == base &&
	    regions_alike(next - 1, range))
		splice.first = --next;
	for (; next < stop && next->base <= splice.end; next++) {
		if (!regions_alike(next, range)) {
			splice.end = next->base;
			break;
		}
		splice.old_size += next->size;
	}
	splice.stop = next;
	if (splice.first < splice.stop) {
		splice.base = MIN(base, splice.first->base);
		splice.end = MAX(splice.end, memblock_region_end(next - 1));
	}
	return splice;
}

static inline bool needs_entry(const struct splice *splice)
{
	return splice->first == splice->stop && splice->base < splice->end;
}

/* Carry out a splice. Result: where the entry after it is now. */
static inline struct memblock_region *apply_splice(struct memblock_type *type,
						   const struct splice *splice,
						   const struct memblock_region *like)
{
	const phys_addr_t size = splice->end - splice->base;
	struct memblock_region *region = splice->first;

	if (region == splice->stop)
		region = open_slot(type, region);
	else if (region + 1 < splice->stop)
		region = close_slots(type, region + 1, splice->stop) - 1;
	*region = (struct memblock_region){ splice->base, size, like->flags, like->nid };
	type->total_size += size - splice->old_size;
	return region + 1;
}

unsigned long earlymem_entries_to_add(const struct memblock_type *type,
				      struct memblock_region *next,
				      const struct memblock_region *range)
{
	struct splice splice = plan_splice(type, next, range, range->base);
	unsigned long entries = needs_entry(&splice);

	while (splice.end < memblock_region_end(range)) {
		const struct memblock_region *const unlike = splice.stop;

		if (memblock_region_end(unlike) >= memblock_region_end(range))
			break;
		splice = plan_splice(type, splice.stop + 1, range, memblock_region_end(unlike));
		entries += needs_entry(&splice);
	}
	return entries;
}

/*
 * Add a range that unlike regions cut into pieces, with a splice for each piece. The room for all
 * of them is checked before the first goes in.
 */
__attribute__((noinline)) static bool add_in_pieces(struct memblock_type *type,
						    struct memblock_region *next,
						    const struct memblock_region *range)
{
	const phys_addr_t end = memblock_region_end(range);
	phys_addr_t base = range->base;

	if (!has_room(type, earlymem_entries_to_add(type, next, range)))
		return false;
	while (base < end) {
		const struct splice splice = plan_splice(type, next, range, base);
		struct memblock_region *unlike = splice.stop;

		if (splice.base < splice.end)
			unlike = apply_splice(type, &splice, range);
		if (splice.end >= end)
			break;
		base = memblock_region_end(unlike);
		next = unlike + 1;
	}
	return true;
}

bool earlymem_list_add(struct memblock_type *type, struct memblock_region *next,
		       const struct memblock_region *range)
{
	const struct splice splice = plan_splice(type, next, range, range->base);

	if (splice.end < memblock_region_end(range))
		return add_in_pieces(type, next, range);
	if (splice.first == splice.stop && regions_used(type) == type->max)
		return false;
	apply_splice(type, &splice, range);
	return true;
}

/* Cut a region in two at an address inside it. Result: the lower part. */
static struct memblock_region *split_region(struct memblock_type *type,
					    struct memblock_region *region, phys_addr_t addr)
{
	struct memblock_region *const upper = open_slot(type, region + 1);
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
bool earlymem_list_remove(struct memblock_type *type, phys_addr_t base, phys_addr_t end)
{
	struct memblock_region *first = regions_above(type, base), *next;
	const struct memblock_region *stop = regions_stop(type);
	phys_addr_t removed = 0;

	if (first < stop && first->base < base) {
		/* After a split at its end, a hole is the tail of the lower part. */
		if (memblock_region_end(first) > end) {
			if (!has_room(type, 1))
				return false;
			first = split_region(type, first, end);
			stop = regions_stop(type);
		}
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
		close_slots(type, first, next);
	return true;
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

/* The splice that joins a region with the alike ones that follow it without a gap. */
static struct splice run_from(const struct memblock_type *type, struct memblock_region *first)
{
	struct splice run = { first, first, first->base, first->base, 0 };

	while (run.stop < regions_stop(type) && run.stop->base == run.end &&
	       regions_alike(run.stop, first))
		run.end = memblock_region_end(run.stop++);
	run.old_size = run.end - run.base;
	return run;
}

/* Join the neighbours that touch and are alike, from `region` to those that start below `end`. */
static void memblock_merge_regions(struct memblock_type *type, struct memblock_region *region,
				   phys_addr_t end)
{
	while (region < regions_stop(type) && region->base < end) {
		const struct splice run = run_from(type, region);
		const struct memblock_region like = *region;

		region = apply_splice(type, &run, &like);
	}
}

/*
 *	before    [==========][NNNN]
 *	no-map         [      ]
 *	isolate   [===][=====][NNNN]
 *	merge     [===][NNNNNNNNNNN]
 */
bool earlymem_list_change(struct memblock_type *type, const struct region_change *change)
{
	struct memblock_region *first, *region;

	if (!has_room(type, cuts_region(type, change, change->base) +
				    cuts_region(type, change, change->end)))
		return false;
	first = memblock_isolate_range(type, change);
	for (region = first; region < regions_stop(type) && region->base < change->end; region++)
		*region = changed(*region, change);

	/* The region before the range may now be like the first one in it. */
	memblock_merge_regions(type, first > type->regions ? first - 1 : first, change->end);
	return true;
}
