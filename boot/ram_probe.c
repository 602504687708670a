/* A tree or mem= can promise RAM that the machine lacks. Find it before anything is put there. */
#include <boot/boot.h>
#include <boot/ram_probe.h>
#include <drivers/vexpress.h>
#include <mm/memory_map.h>

/*
 * The first word at or above `address` that is declared as RAM and that nobody has claimed; 0 if
 * there is none. The test regions are no obstacle: they hold nothing. The ledger is sorted.
 */
static phys_addr_t unclaimed_word(phys_addr_t address)
{
	const struct claim *claim = claims_ledger.entries;
	const struct claim *const stop = claim + claims_ledger.cnt;
	phys_addr_t start, end;

	while (address < VEXPRESS_DDR_END && memory_map_next_bank(address, &start, &end)) {
		const phys_addr_t word = ROUND_UP(MIN(start, VEXPRESS_DDR_END), 4);

		address = word + 4 > end ? MAX(word, end) : word;
		for (; claim < stop && claim->base < word + 4; claim++)
			if (claim->kind != CLAIM_MARKER)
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

void drop_missing_ram(void)
{
	/* The fitted RAM has no holes, so its end can be found by halving. */
	phys_addr_t present_to = VEXPRESS_DDR_START, missing_from = VEXPRESS_DDR_END;
	phys_addr_t search_end = VEXPRESS_DDR_END;

	claims_sort();
	while (present_to < search_end) {
		const phys_addr_t middle =
			ROUND_DOWN(present_to + (search_end - present_to) / 2, PAGE_SIZE);
		const phys_addr_t word = unclaimed_word(middle);

		if (!word || word >= search_end) {
			search_end = middle;
		} else if (ram_answers(word)) {
			present_to = ROUND_DOWN(word, PAGE_SIZE) + PAGE_SIZE;
		} else {
			missing_from = ROUND_DOWN(word, PAGE_SIZE);
			search_end = middle;
		}
	}

	if (missing_from < VEXPRESS_DDR_END &&
	    memory_map_ram_in(present_to, missing_from - present_to))
		earlymem_log("RAM %s may be missing too; it is claimed, so it was not tested\n",
			     SPAN_TEXT(present_to, missing_from - present_to));
	/* Outside the DDR window are devices, which a test could upset. */
	drop(0, VEXPRESS_DDR_START);
	drop(missing_from, PHYS_ADDR_MAX);
}
