/* A tree or mem= can promise RAM that the machine lacks. Find it before anything is put there. */
#include <boot/stages/ram_probe.h>
#include <boot/stages/stages.h>
#include <drivers/vexpress.h>
#include <mm/memory_map.h>

/*
 * The first word at or above `address` that is declared as RAM and in no claim of these kinds; 0 if
 * there is none. The ledger is sorted.
 */
static phys_addr_t unclaimed_word(phys_addr_t address, enum claim_kind kinds)
{
	const struct claim *claim = claims_ledger.entries;
	const struct claim *const stop = claim + claims_ledger.cnt;
	phys_addr_t start, end;

	while (address < VEXPRESS_DDR_END && memory_map_next_bank(address, &start, &end)) {
		const phys_addr_t word = ROUND_UP(MIN(start, VEXPRESS_DDR_END), 4);

		address = word + 4 > end ? MAX(word, end) : word;
		for (; claim < stop && claim->base < word + 4; claim++)
			if (claim->kind & kinds)
				address = MAX(address, claim_end(claim));
		if (address == word && word + 4 <= MIN(end, VEXPRESS_DDR_END))
			return word;
	}
	return 0;
}

static void drop(phys_addr_t from, phys_addr_t to)
{
	phys_addr_t start, end;

	while (memory_map_next_bank(from, &start, &end) && start < to) {
		from = MIN(end, to);
		earlymem_log("RAM %s is declared but missing from this machine; it is dropped\n",
			     SPAN_TEXT(start, from - start));
		memblock_remove(start, from - start);
	}
}

/* The fitted RAM has no holes, so it ends somewhere between these. */
struct bounds {
	phys_addr_t present_to;
	phys_addr_t missing_from;
};

/* By halving, without touching the claims of these kinds. */
static void narrow(struct bounds *bounds, enum claim_kind kinds)
{
	for (phys_addr_t end = bounds->missing_from; bounds->present_to < end;) {
		const phys_addr_t middle =
			ROUND_DOWN(bounds->present_to + (end - bounds->present_to) / 2, PAGE_SIZE);
		const phys_addr_t word = unclaimed_word(middle, kinds);

		if (!word || word >= end) {
			end = middle;
		} else if (ram_answers(word)) {
			bounds->present_to = ROUND_DOWN(word, PAGE_SIZE) + PAGE_SIZE;
		} else {
			bounds->missing_from = ROUND_DOWN(word, PAGE_SIZE);
			end = middle;
		}
	}
}

void drop_missing_ram(void)
{
	struct bounds ram = { VEXPRESS_DDR_START, VEXPRESS_DDR_END };

	claims_sort();
	narrow(&ram, CLAIM_ANY);
	/* A test region holds nothing, and is probed only if RAM may end inside it. */
	narrow(&ram, CLAIM_ANY & ~CLAIM_MARKER);
	if (ram.missing_from < VEXPRESS_DDR_END &&
	    memory_map_ram_in(ram.present_to, ram.missing_from - ram.present_to))
		earlymem_log("RAM %s may be missing too; it is claimed, so it was not tested\n",
			     SPAN_TEXT(ram.present_to, ram.missing_from - ram.present_to));
	/* Outside the DDR window are devices, which a test could upset. */
	drop(0, VEXPRESS_DDR_START);
	drop(ram.missing_from, PHYS_ADDR_MAX);
}
