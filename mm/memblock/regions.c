/* The edits of a list. Each merges only where it changes something, so the list stays minimal. */
#include <mm/memblock/regions.h>

/* The one copy of each search, for callers that do not inline it. */
extern struct memblock_region *regions_search(const struct memblock_type *type, phys_addr_t addr);
extern struct memblock_region *regions_above(const struct memblock_type *type, phys_addr_t addr);
extern struct memblock_region *regions_below(const struct memblock_type *type, phys_addr_t addr);

static inline bool is_like(const struct memblock_region *region, enum memblock_flags flags, int nid)
{
	return region->flags == flags && region->nid == nid;
}

/* Whether a range in the gap below `next` continues the region before it. */
static inline bool joins_below(const struct memblock_type *type, const struct memblock_region *next,
			       const struct region_edit *gap)
{
	return next > type->regions && memblock_region_end(next - 1) == gap->base &&
	       is_like(next - 1, gap->flags, gap->nid);
}

static inline bool joins_above(const struct memblock_type *type, const struct memblock_region *next,
			       const struct region_edit *gap)
{
	return next < type->regions + type->cnt && next->base == gap->end &&
	       is_like(next, gap->flags, gap->nid);
}

/*
 *	before   [    ]     [next]    [    ]     [next]    [    ]     [next]    [    ]     [next]
 *	range          [   ]                [  ]                   [  ]                [ ]
 *	after    [               ]    [        ] [next]    [    ]  [       ]    [    ] [ ] [next]
 */
static inline unsigned long fill_gap(struct memblock_type *type, struct memblock_region *next,
				     const struct region_edit *gap)
{
	const phys_addr_t size = gap->end - gap->base;
	const bool below = joins_below(type, next, gap), above = joins_above(type, next, gap);

	if (below && above) {
		next[-1].size += size + next->size;
		regions_close(type, next, next + 1);
	} else if (below) {
		next[-1].size += size;
	} else if (above) {
		next->base = gap->base;
		next->size += size;
	} else if (type->cnt < type->max) {
		next = regions_open(type, next);
		*next = (struct memblock_region){ gap->base, size, gap->flags, gap->nid };
	} else {
		return type->max + 1;
	}
	type->total_size += size;
	return 0;
}

/* Add each gap inside a range, or only count. Returns how many become entries of their own. */
static unsigned long add_gaps(struct memblock_type *type, const struct region_edit *edit,
			      bool count_only)
{
	unsigned long entries = 0;

	for (struct region_edit gap = *edit; gap.base < edit->end; gap.base = gap.end) {
		const struct memblock_region *next = regions_above(type, gap.base);

		gap.end = next < type->regions + type->cnt ? MIN(next->base, edit->end) : edit->end;
		if (gap.end <= gap.base)
			gap.end = memblock_region_end(next);
		else if (count_only)
			entries += !joins_below(type, next, &gap) && !joins_above(type, next, &gap);
		else
			regions_add(type, &gap);
	}
	return entries;
}

__attribute__((noinline)) static unsigned long add_around_regions(struct memblock_type *type,
								  const struct region_edit *edit)
{
	const unsigned long needed = type->cnt + add_gaps(type, edit, true);

	return needed > type->max ? needed : add_gaps(type, edit, false);
}

unsigned long regions_add(struct memblock_type *type, const struct region_edit *edit)
{
	struct memblock_region *next = type->regions;

	if (!next->size) {
		type->total_size = edit->end - edit->base;
		*next = (struct memblock_region){ edit->base, type->total_size, edit->flags,
						  edit->nid };
		return 0;
	}
	next = regions_search(type, edit->base);
	if (memblock_region_end(next) <= edit->base)
		next++;
	if (next < type->regions + type->cnt && next->base < edit->end)
		return add_around_regions(type, edit);
	return fill_gap(type, next, edit);
}

/* Cut a region in two at an address inside it, and return the upper part. */
static struct memblock_region *split(struct memblock_type *type, struct memblock_region *region,
				     phys_addr_t addr)
{
	struct memblock_region *const upper = regions_open(type, region + 1);

	*upper = upper[-1];
	upper[-1].size = addr - upper->base;
	upper->size -= upper[-1].size;
	upper->base = addr;
	return upper;
}

/*
 *	before   [      ]  [    ]  [    ]  [      ]        [                  ]
 *	range         [                       ]                   [    ]
 *	after    [   ]                         [  ]        [     ]      [     ]
 */
static SPEED_NOINLINE unsigned long cut_out(struct memblock_type *type,
					    const struct region_edit *edit)
{
	struct memblock_region *first = regions_above(type, edit->base), *stop;
	phys_addr_t removed = 0;

	if (first == regions_stop(type))
		return 0;
	if (first->base < edit->base) {
		if (memblock_region_end(first) > edit->end) {
			if (type->cnt == type->max)
				return type->max + 1;
			first = split(type, first, edit->end) - 1;
		}
		removed = memblock_region_end(first) - edit->base;
		first++->size -= removed;
	}
	for (stop = first; stop < type->regions + type->cnt && stop->base < edit->end; stop++) {
		const phys_addr_t inside = MIN(stop->size, edit->end - stop->base);

		removed += inside;
		if (inside < stop->size) {
			stop->base += inside;
			stop->size -= inside;
			break;
		}
	}
	type->total_size -= removed;
	if (first < stop)
		regions_close(type, first, stop);
	return 0;
}

unsigned long regions_remove(struct memblock_type *type, const struct region_edit *edit)
{
	struct memblock_region *const region =
		BUILT_FOR_SPEED ? regions_search(type, edit->base) : NULL;

	/* What is given back is mostly what was taken: a whole region. */
	if (!BUILT_FOR_SPEED || region->base != edit->base ||
	    memblock_region_end(region) != edit->end)
		return cut_out(type, edit);
	type->total_size -= region->size;
	regions_close(type, region, region + 1);
	return 0;
}

/* Restore minimality among the entries [first, stop). */
static void merge(struct memblock_type *type, struct memblock_region *first,
		  struct memblock_region *stop)
{
	for (const struct memblock_region *next = first + 1; next < stop; next++) {
		if (memblock_region_end(first) == next->base &&
		    is_like(first, next->flags, next->nid))
			first->size += next->size;
		else
			*++first = *next;
	}
	if (++first < stop)
		regions_close(type, first, stop);
}

/* A region's new flags are (flags & keep) | set. */
struct paint {
	unsigned int keep;
	unsigned int set;
	const int *nid; /* NULL: it keeps its node */
};

static struct memblock_region painted(struct memblock_region region, const struct paint *paint)
{
	region.flags = (enum memblock_flags)((region.flags & paint->keep) | paint->set);
	region.nid = paint->nid ? *paint->nid : region.nid;
	return region;
}

/* Whether `addr` lies inside a region that the paint would change. */
static bool must_split(const struct memblock_type *type, phys_addr_t addr,
		       const struct paint *paint)
{
	const struct memblock_region *region = regions_search(type, addr);
	const struct memblock_region after = painted(*region, paint);

	return region->base < addr && addr < memblock_region_end(region) &&
	       !is_like(region, after.flags, after.nid);
}

static unsigned long repaint(struct memblock_type *type, const struct region_edit *edit,
			     const struct paint *paint)
{
	const bool at_base = must_split(type, edit->base, paint);
	const bool at_end = must_split(type, edit->end, paint);
	struct memblock_region *first, *stop;

	if (type->cnt + at_base + at_end > type->max)
		return type->cnt + at_base + at_end;
	if (at_base)
		split(type, regions_search(type, edit->base), edit->base);
	if (at_end)
		split(type, regions_search(type, edit->end), edit->end);

	first = regions_above(type, edit->base);
	for (stop = first; stop < regions_stop(type) && stop->base < edit->end; stop++)
		*stop = painted(*stop, paint);
	if (first < stop)
		merge(type, first - (first > type->regions), stop + (stop < regions_stop(type)));
	return 0;
}

unsigned long regions_set_flags(struct memblock_type *type, const struct region_edit *edit)
{
	return repaint(type, edit, &(struct paint){ ~0U, edit->flags, NULL });
}

unsigned long regions_clear_flags(struct memblock_type *type, const struct region_edit *edit)
{
	return repaint(type, edit, &(struct paint){ ~(unsigned int)edit->flags, 0, NULL });
}

unsigned long regions_set_node(struct memblock_type *type, const struct region_edit *edit)
{
	return repaint(type, edit, &(struct paint){ ~0U, 0, &edit->nid });
}
