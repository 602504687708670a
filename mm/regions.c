/*
 * Every change to a list is made of splices. A splice takes the entries that overlap or touch a
 * range and puts at most three in their place:
 *
 *	before   [ first    ]  [     ]   [      last ]
 *	range         [                       ]
 *	after    [head][        middle        ][ tail ]
 *
 * A head or tail with the middle's flags and node becomes part of it, so the list stays minimal
 * without a merging pass. A removal has no middle.
 */
#include <mm/regions.h>
#include <mm/regions_move.h>

/* Up to this length `regions` stays put: sliding would save next to nothing. */
#define SHORT_LIST 4

struct splice {
	struct memblock_region *first; /* the entries [first, stop) go */
	struct memblock_region *stop;
	phys_addr_t base; /* the middle, with what it merges */
	phys_addr_t end;
	phys_addr_t covered; /* bytes of the middle that the list held before */
	bool head;
	bool tail;
	bool repaints; /* some of those bytes had other flags or another node */
	long growth;   /* in entries */
};

static inline bool merges_with(const struct memblock_region *region, const struct region_edit *edit)
{
	return edit->kind != EDIT_REMOVE && region->flags == edit->flags &&
	       region->nid == edit->nid;
}

static inline struct splice plan(const struct memblock_type *type, const struct region_edit *edit)
{
	struct memblock_region *const list_stop = regions_stop(type);
	struct memblock_region *region = regions_above(type, edit->base - (edit->base != 0));
	struct splice splice = { .first = region, .base = edit->base, .end = edit->end };

	for (; region < list_stop && region->base <= edit->end; region++) {
		const phys_addr_t end = memblock_region_end(region);

		if (merges_with(region, edit)) {
			splice.base = MIN(splice.base, region->base);
			splice.end = MAX(splice.end, end);
			splice.covered += region->size;
		} else {
			const phys_addr_t shared =
				MIN(end, edit->end) - MAX(region->base, edit->base);

			splice.head |= region->base < edit->base;
			splice.tail |= end > edit->end;
			splice.repaints |= shared != 0;
			splice.covered += shared;
		}
	}
	splice.stop = region;
	splice.growth = splice.head + (edit->kind != EDIT_REMOVE) + splice.tail -
			(splice.stop - splice.first);
	return splice;
}

/* Put the entries in the middle of their array, where they can grow either way. */
static void recentre(struct memblock_type *type, unsigned long used, unsigned long room_below)
{
	struct memblock_region *const to = type->array + room_below;

	if (to < type->regions)
		regions_move_down(to, type->regions, used);
	else
		regions_move_up(to, type->regions, used);
	type->regions = to;
}

/*
 * Keep the first `below` entries and the last `above` ones, and change the number of slots between
 * them by `growth`. Only the shorter side moves.
 */
static inline void resize_gap(struct memblock_type *type, unsigned long used, unsigned long below,
			      unsigned long above, long growth)
{
	const long room_below = type->regions - regions_array(type);
	const long room = (long)(type->max - used);

	if (below < above && used > SHORT_LIST) {
		if (room_below < growth)
			recentre(type, used, (room + growth) / 2);
		type->regions -= growth;
		if (below && growth > 0)
			regions_move_down(type->regions, type->regions + growth, below);
		else if (below)
			regions_move_up(type->regions, type->regions + growth, below);
	} else {
		struct memblock_region *upper;

		if (room - room_below < growth)
			recentre(type, used, (room - growth) / 2);
		upper = type->regions + used - above;
		if (above && growth > 0)
			regions_move_up(upper + growth, upper, above);
		else if (above)
			regions_move_down(upper + growth, upper, above);
	}
}

static inline void apply(struct memblock_type *type, const struct region_edit *edit,
			 const struct splice *splice)
{
	const unsigned long used = regions_used(type);
	const unsigned long below = splice->first - type->regions;
	struct memblock_region head, tail, *out;

	if (splice->head) {
		head = *splice->first;
		head.size = splice->base - head.base;
	}
	if (splice->tail) {
		tail = splice->stop[-1];
		tail.size = memblock_region_end(&tail) - splice->end;
		tail.base = splice->end;
	}
	if (splice->growth)
		resize_gap(type, used, below, type->regions + used - splice->stop, splice->growth);

	out = type->regions + below;
	type->total_size -= splice->covered;
	if (splice->head)
		*out++ = head;
	if (edit->kind != EDIT_REMOVE) {
		*out++ = (struct memblock_region){ splice->base, splice->end - splice->base,
						   edit->flags, edit->nid };
		type->total_size += splice->end - splice->base;
	}
	if (splice->tail)
		*out = tail;

	type->cnt = used + splice->growth;
	if (!type->cnt)
		type->regions[type->cnt++] = (struct memblock_region){ 0 };
}

/*
 * Some edits treat each region or gap in their range on its own. Narrow `piece` to the one that
 * starts at piece->base, with its new flags and node. False if the edit leaves that piece alone.
 */
static bool next_piece(const struct memblock_type *type, const struct region_edit *edit,
		       struct region_edit *piece)
{
	const struct memblock_region *region = regions_above(type, piece->base);
	const phys_addr_t gap_end = region < regions_stop(type) ? region->base : edit->end;

	if (piece->base < gap_end) {
		piece->end = MIN(gap_end, edit->end);
		return edit->kind == EDIT_ADD;
	}
	piece->end = MIN(memblock_region_end(region), edit->end);
	if (edit->kind == EDIT_ADD)
		return false;

	piece->nid = edit->kind == EDIT_SET_NODE ? edit->nid : region->nid;
	piece->flags = region->flags;
	if (edit->kind == EDIT_SET_FLAGS)
		piece->flags |= edit->flags;
	if (edit->kind == EDIT_CLEAR_FLAGS)
		piece->flags &= ~edit->flags;
	return true;
}

/* Splice piece by piece, or only count. Returns the most entries that this can add. */
static unsigned long splice_pieces(struct memblock_type *type, const struct region_edit *edit,
				   bool count_only)
{
	unsigned long growth = 0;

	for (struct region_edit piece = *edit; piece.base < edit->end; piece.base = piece.end) {
		struct splice splice;

		if (!next_piece(type, edit, &piece))
			continue;
		splice = plan(type, &piece);
		growth += MAX(splice.growth, 0);
		if (!count_only)
			apply(type, &piece, &splice);
	}
	return growth;
}

static unsigned long edit_by_pieces(struct memblock_type *type, const struct region_edit *edit)
{
	const unsigned long needed = regions_used(type) + splice_pieces(type, edit, true);

	if (needed > type->max)
		return needed;
	splice_pieces(type, edit, false);
	return 0;
}

unsigned long regions_edit(struct memblock_type *type, const struct region_edit *edit)
{
	const struct splice splice = plan(type, edit);
	const unsigned long needed = regions_used(type) + splice.growth;

	if (edit->kind > EDIT_REMOVE || (edit->kind == EDIT_ADD && splice.repaints))
		return edit_by_pieces(type, edit);
	if (needed > type->max)
		return needed;
	apply(type, edit, &splice);
	return 0;
}

void regions_rehouse(struct memblock_type *type, struct memblock_region *array, unsigned long max)
{
	regions_move_down(array, type->regions, type->cnt);
	type->regions = type->array = array;
	type->max = max;
	type->array_is_allocated = false;
}
