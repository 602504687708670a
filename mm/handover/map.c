/*
 * The map: banks of RAM, claims, and the gaps between claims, merged into one list in address
 * order. Claims may overlap, so a gap starts only at the highest end of the claims before it.
 * gaps.c says what a gap holds.
 */
#include <mm/handover/handover.h>

struct walk {
	void (*visit)(const struct map_row *row, void *context);
	void *context;
	const struct claim *next_claim;
	phys_addr_t claimed_to; /* the highest end of the claims so far */
};

static void visit_row(const struct walk *walk, struct map_row row)
{
	if (row.size)
		walk->visit(&row, walk->context);
}

/* Visit RAM without claims. Neighbouring pieces that would read the same become one row. */
static void visit_gap(const struct walk *walk, struct phys_range gap)
{
	struct map_row row = { .kind = MAP_FREE, .base = gap.base };

	while (!range_is_empty(gap)) {
		const struct map_row piece = earlymem_first_piece_of(gap);

		if (piece.kind == row.kind && piece.caller == row.caller) {
			row.size += piece.size;
		} else {
			visit_row(walk, row);
			row = piece;
		}
		gap.base += piece.size;
	}
	visit_row(walk, row);
}

/* Visit the claims that start below `end` and, if that range is RAM, the gaps between them. */
static void visit_up_to(struct walk *walk, phys_addr_t end, bool is_ram)
{
	const struct claim *const stop = claims_ledger.entries + claims_ledger.cnt;

	for (; walk->next_claim < stop && walk->next_claim->base < end; walk->next_claim++) {
		const struct claim *claim = walk->next_claim;

		if (is_ram)
			visit_gap(walk, (struct phys_range){ walk->claimed_to, claim->base });
		visit_row(walk,
			  (struct map_row){ MAP_CLAIM, claim->base, claim->size, claim, NULL });
		walk->claimed_to = MAX(walk->claimed_to, claim_end(claim));
	}
	if (is_ram)
		visit_gap(walk, (struct phys_range){ walk->claimed_to, end });
	walk->claimed_to = MAX(walk->claimed_to, end);
}

/*
 * For each bank: the claims in the hole below it, the bank's own row, and then its claims and gaps.
 */
void memory_map_walk(void (*visit)(const struct map_row *row, void *context), void *context)
{
	struct walk walk = { visit, context, claims_ledger.entries, 0 };
	phys_addr_t start, end = 0;

	claims_sort();
	while (memory_map_next_bank(end, &start, &end)) {
		visit_up_to(&walk, start, false);
		visit_row(&walk, (struct map_row){ MAP_BANK, start, end - start, NULL, NULL });
		visit_up_to(&walk, end, true);
	}
	visit_up_to(&walk, PHYS_ADDR_MAX, false);
}

const char *map_row_kind_name(const struct map_row *row)
{
	static const char *const names[] = {
		[MAP_BANK] = "RAM",
		[MAP_FREE] = "free",
		[MAP_RESERVED] = "reserved",
		[MAP_NOMAP] = "no-map",
	};

	return row->claim ? claim_kind_name(row->claim->kind) : names[row->kind];
}

const char *map_row_remark(const struct map_row *row)
{
	const phys_addr_t in_ram = memory_map_ram_in(row->base, row->size);

	if (in_ram == row->size || !memblock.memory.total_size)
		return "";
	return in_ram ? " (partly outside RAM)" : " (outside RAM)";
}

void map_row_log(const struct map_row *row, const char *suffix)
{
	earlymem_log("  %s %12s  ", SPAN_TEXT(row->base, row->size), SHORT_SIZE_TEXT(row->size));
	if (row->claim)
		earlymem_log("  %-9s %s", map_row_kind_name(row), OWNER_TEXT(row->claim->owner));
	else if (row->caller)
		earlymem_log("  %-9s %s()", map_row_kind_name(row), row->caller);
	else if (row->kind == MAP_RESERVED || row->kind == MAP_NOMAP)
		earlymem_log("  %-9s (no owner)", map_row_kind_name(row));
	else
		earlymem_log("%s%s", row->kind == MAP_BANK ? "" : "  ", map_row_kind_name(row));
	earlymem_log("%s%s\n", map_row_remark(row), suffix);
}
