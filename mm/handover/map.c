/*
 * The map: banks of RAM, claims, and the free gaps between claims, merged into one list in address
 * order. Claims may overlap, so a gap starts only at the highest end of the claims before it.
 */
#include <mm/handover/handover.h>
#include <mm/memory_map.h>

struct walk {
	void (*visit)(const struct map_row *row, void *context);
	void *context;
	const struct claim *next_claim;
	phys_addr_t claimed_to; /* the highest end of the claims so far */
};

static void visit_range(struct walk *walk, enum map_row_kind kind, phys_addr_t start,
			phys_addr_t end)
{
	if (start < end)
		walk->visit(&(struct map_row){ kind, start, end - start, NULL }, walk->context);
}

/* Visit the claims that start below `end` and, if that stretch is RAM, the gaps between them. */
static void visit_up_to(struct walk *walk, phys_addr_t end, bool is_ram)
{
	const struct claim *const stop = claims_ledger.entries + claims_ledger.cnt;

	for (; walk->next_claim < stop && walk->next_claim->base < end; walk->next_claim++) {
		const struct claim *claim = walk->next_claim;

		if (is_ram)
			visit_range(walk, MAP_FREE, walk->claimed_to, claim->base);
		walk->visit(&(struct map_row){ MAP_CLAIM, claim->base, claim->size, claim },
			    walk->context);
		walk->claimed_to = MAX(walk->claimed_to, claim_end(claim));
	}
	if (is_ram)
		visit_range(walk, MAP_FREE, walk->claimed_to, end);
	walk->claimed_to = MAX(walk->claimed_to, end);
}

void memory_map_walk(void (*visit)(const struct map_row *row, void *context), void *context)
{
	struct walk walk = { visit, context, claims_ledger.entries, 0 };
	phys_addr_t start, end = 0;

	claims_sort();
	while (memory_map_next_bank(end, &start, &end)) {
		visit_up_to(&walk, start, false);
		visit_range(&walk, MAP_BANK, start, end);
		visit_up_to(&walk, end, true);
	}
	visit_up_to(&walk, PHYS_ADDR_MAX, false);
}

const char *map_row_kind_name(const struct map_row *row)
{
	if (row->claim)
		return claim_kind_name(row->claim->kind);
	return row->kind == MAP_BANK ? "RAM" : "free";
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
	else
		earlymem_log("%s%s", row->kind == MAP_BANK ? "" : "  ", map_row_kind_name(row));
	earlymem_log("%s%s\n", map_row_remark(row), suffix);
}
