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
static inline struct memblock_region *memblock_insert_region(struct memblock_type *type,
							     struct memblock_region *next)
{
	struct memblock_region *const array = regions_array(type);
	const unsigned long used = regions_used(type);
	const unsigned long below = next - type->regions, above = used - below;
	struct memblock_region *slot = next;

	/* A list that has reached the end that it needs goes back to the middle of its array. */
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
static inline struct memblock_region *memblock_remove_regions(struct memblock_type *type,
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
	type->cnt = below + above;
	if (!type->cnt) {
		regions[0] = (struct memblock_region){ 0 };
		type->cnt = 1;
	}
	earlymem_move_regions(first, stop, above);
	return first;
}

/*
 * A stretch is what becomes one region when a range is added: the range, and all the alike regions
 * that it meets or touches. That one rule covers every way in which ranges can meet:
 *
 *	         apart        touching     overlapping  inside    covering      bridging
 *	before   [###]        [###]        [####]       [######]    [#]  [#]    [##]    [##]
 *	range          [###]       [###]      [#####]     [##]    [##########]      [##]
 *	after    [###] [###]  [########]   [########]   [######]  [##########]  [##########]
 *
 * A region that is unlike the range stays as it is. One stretch ends there, and the next begins
 * behind that region.
 */
struct stretch {
	/* It replaces the entries [first, stop), which may be none. */
	struct memblock_region *first;
	struct memblock_region *stop;
	phys_addr_t base;
	phys_addr_t end; /* not above `base` if an unlike region is there */
	phys_addr_t had; /* the bytes in those entries */
};

/* The stretch of `range` that begins at `base`. `next` is regions_above() that address. */
static inline struct stretch find_stretch(const struct memblock_type *type,
					  struct memblock_region *next,
					  const struct memblock_region *range, phys_addr_t base)
{
	const struct memblock_region *const stop = regions_stop(type);
	struct stretch stretch = { next, next, base, memblock_region_end(range), 0 };

	if (next > type->regions && memblock_region_end(next - 1) == base &&
	    regions_alike(next - 1, range))
		stretch.first = --next;
	for (; next < stop && next->base <= stretch.end; next++) {
		if (!regions_alike(next, range)) {
			stretch.end = next->base;
			break;
		}
		stretch.had += next->size;
	}
	stretch.stop = next;
	if (stretch.first < stretch.stop) {
		stretch.base = MIN(base, stretch.first->base);
		stretch.end = MAX(stretch.end, memblock_region_end(next - 1));
	}
	return stretch;
}

static inline bool needs_entry(const struct stretch *stretch)
{
	return stretch->first == stretch->stop && stretch->base < stretch->end;
}

/* Put one region in place of a stretch's entries. Result: where the entry after it is now. */
static inline struct memblock_region *memblock_merge_regions(struct memblock_type *type,
							     const struct stretch *stretch,
							     const struct memblock_region *like)
{
	const phys_addr_t size = stretch->end - stretch->base;
	struct memblock_region *region = stretch->first;

	if (region == stretch->stop)
		region = memblock_insert_region(type, region);
	else if (region + 1 < stretch->stop)
		region = memblock_remove_regions(type, region + 1, stretch->stop) - 1;
	*region = (struct memblock_region){ stretch->base, size, like->flags, like->nid };
	type->total_size += size - stretch->had;
	return region + 1;
}

unsigned long earlymem_entries_to_add(const struct memblock_type *type,
				      struct memblock_region *next,
				      const struct memblock_region *range)
{
	const phys_addr_t end = memblock_region_end(range);
	unsigned long entries = 0;

	for (phys_addr_t base = range->base; base < end; base = memblock_region_end(next++)) {
		const struct stretch stretch = find_stretch(type, next, range, base);

		entries += needs_entry(&stretch);
		if (stretch.end >= end)
			break;
		next = stretch.stop;
	}
	return entries;
}

/*
 * A range that unlike regions cut up. There must be room for every stretch before the first goes
 * in.
 */
__attribute__((noinline)) static bool add_stretches(struct memblock_type *type,
						    struct memblock_region *next,
						    const struct memblock_region *range)
{
	const phys_addr_t end = memblock_region_end(range);

	if (!has_room(type, earlymem_entries_to_add(type, next, range)))
		return false;
	for (phys_addr_t base = range->base; base < end; base = memblock_region_end(next++)) {
		const struct stretch stretch = find_stretch(type, next, range, base);

		next = stretch.stop;
		if (stretch.base < stretch.end)
			next = memblock_merge_regions(type, &stretch, range);
		if (stretch.end >= end)
			break;
	}
	return true;
}

bool earlymem_list_add(struct memblock_type *type, struct memblock_region *next,
		       const struct memblock_region *range)
{
	const struct stretch stretch = find_stretch(type, next, range, range->base);

	if (stretch.end < memblock_region_end(range))
		return add_stretches(type, next, range);
	if (stretch.first == stretch.stop && regions_used(type) == type->max)
		return false;
	memblock_merge_regions(type, &stretch, range);
	return true;
}

/* Cut a region in two at an address inside it. Result: the lower part. */
static struct memblock_region *split_region(struct memblock_type *type,
					    struct memblock_region *region, phys_addr_t addr)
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
		memblock_remove_regions(type, first, next);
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

/* A region, and the alike ones that follow it without a gap. */
static struct stretch run_from(const struct memblock_type *type, struct memblock_region *first)
{
	struct stretch run = { first, first, first->base, first->base, 0 };

	while (run.stop < regions_stop(type) && run.stop->base == run.end &&
	       regions_alike(run.stop, first))
		run.end = memblock_region_end(run.stop++);
	run.had = run.end - run.base;
	return run;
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
	region = first > type->regions ? first - 1 : first;
	while (region < regions_stop(type) && region->base < change->end) {
		const struct stretch run = run_from(type, region);
		const struct memblock_region like = *region;

		region = memblock_merge_regions(type, &run, &like);
	}
	return true;
}
