/*
 * The probe for missing RAM. A tree or mem= can declare RAM that the machine lacks, and that must
 * be found before anything is put there.
 * A test writes a word, reads it back and restores it. Only words that nobody has claimed are
 * written. The RAM that is fitted, which means really there, is taken to begin at the start of its
 * bank and to have no holes. So the probe only has to find where it ends:
 *
 *	declared  [==============================================]
 *	           present         | not known yet |      missing
 *	                      present_to     missing_from
 *
 * Each test moves one of the two bounds towards the other.
 */
#include <boot/stages/stages.h>
#include <drivers/of/ranges.h>
#include <drivers/vexpress.h>
#include <mm/bitmap.h>
#include <mm/memory_map.h>

/* A bit for each MiB in which the probe has found RAM. */
static unsigned long tested_sections[SECTIONS / BITS_PER_LONG];

bool ram_is_tested(phys_addr_t address)
{
	return test_bit(address / SECTION_SIZE, tested_sections);
}

/*
 * The first word in [address, limit) that is declared as RAM and in no claim of these kinds; 0 if
 * there is none. The ledger is sorted.
 */
static phys_addr_t unclaimed_word(phys_addr_t address, phys_addr_t limit, enum claim_kind kinds)
{
	const struct claim *claim = claims_ledger.entries;
	const struct claim *const stop = claim + claims_ledger.cnt;
	phys_addr_t start, end;

	address = MAX(address, 4);
	limit = ROUND_DOWN(limit, 4);
	while (memory_map_next_bank(address, &start, &end) && start < limit) {
		const phys_addr_t word = ROUND_UP(start, 4);

		if (word == limit)
			break;
		address = word + 4 > end ? MAX(word, end) : word;
		for (; claim < stop && claim->base < word + 4; claim++)
			if (claim->kind & kinds)
				address = MAX(address, claim_end(claim));
		if (address == word && word + 4 <= end)
			return word;
	}
	return 0;
}

/* Take the declared RAM in [from, to) out of memblock, and say so. */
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

/* RAM is present below present_to, and missing from missing_from on; it ends between the two. */
struct bounds {
	phys_addr_t present_to;
	phys_addr_t missing_from;
};

/*
 * Test the first word in [from, end) that is in no claim of these kinds, and move a bound to its
 * page. False if there is no such word.
 */
static bool test_from(struct bounds *bounds, phys_addr_t from, phys_addr_t end,
		      enum claim_kind kinds)
{
	const phys_addr_t word = unclaimed_word(from, end, kinds);

	if (word && ram_answers(word))
		bounds->present_to = MIN(range_end(ROUND_DOWN(word, PAGE_SIZE), PAGE_SIZE),
					 bounds->missing_from);
	else if (word)
		bounds->missing_from = MAX(ROUND_DOWN(word, PAGE_SIZE), bounds->present_to);
	return word;
}

/* Test upwards in steps that double, so that no test lands far beyond RAM, where devices may be. */
static void search_upwards(struct bounds *bounds, phys_addr_t start)
{
	for (phys_addr_t step = 8 * MIB; step && step < bounds->missing_from - start; step *= 2)
		if (start + step >= bounds->present_to)
			test_from(bounds, start + step, bounds->missing_from, CLAIM_ANY);
}

/* Close in on the end of RAM by a binary search. Claims of these kinds are not written to. */
static void bisect(struct bounds *bounds, enum claim_kind kinds)
{
	for (phys_addr_t end = bounds->missing_from; bounds->present_to < end;) {
		const phys_addr_t middle = MAX(
			ROUND_DOWN(bounds->present_to + (end - bounds->present_to) / 2, PAGE_SIZE),
			bounds->present_to);

		if (!test_from(bounds, middle, end, kinds) || bounds->present_to <= middle)
			end = middle;
	}
}

/*
 * What still lies between the bounds is claimed, so it must not be written. It may be read, unless
 * it is no-map. An abort shows that RAM is missing. Missing RAM may also read as all zeros or all
 * ones, so only another value shows that it is present.
 */
static void read_claimed(struct bounds *bounds)
{
	for (uint64_t at = ROUND_UP((uint64_t)bounds->present_to, MIB); at < bounds->missing_from;
	     at += MIB) {
		uint32_t value;

		if (!memblock_is_memory((phys_addr_t)at) ||
		    claims_find((phys_addr_t)at, sizeof(value), CLAIM_NOMAP, NULL))
			continue;
		if (!try_read((uintptr_t)at, &value))
			bounds->missing_from = (phys_addr_t)at;
		else if (value && ~value)
			bounds->present_to = (phys_addr_t)at + PAGE_SIZE;
	}
}

/* How far the tree's own memory nodes reach, whatever mem= says. */
struct tree_ram {
	phys_addr_t below; /* only banks that start below this count */
	phys_addr_t end;   /* the highest end of such a bank */
	bool any;	   /* whether the tree has a bank at all */
};

static void note_tree_bank(const struct of_range *range, void *context)
{
	struct tree_ram *const declared = context;

	/* A bank from mem= belongs to no node, so its owner has no parent. */
	if (range->kind != OF_RANGE_RAM || !range->owner.parent)
		return;
	declared->any = true;
	if (range->base < declared->below)
		declared->end = MAX(declared->end, range->base + range->size);
}

/*
 * The RAM from `untested` on could not be tested. It is kept if the tree declares it, and counts as
 * missing if only mem= does. A tree without any RAM leaves mem= to be believed.
 */
static void limit_to_tree_ram(struct bounds *bounds, phys_addr_t untested)
{
	struct tree_ram declared = { bounds->missing_from, untested, false };
	struct of_tree quiet = boot_tree;

	quiet.report = of_ignore_finding;
	of_for_each_range(&quiet, note_tree_bank, &declared);
	if (declared.any)
		bounds->missing_from = MIN(bounds->missing_from, declared.end);
}

/* Shrink [*from, *to) to its first and last byte of declared RAM. False if it has none. */
static bool declared_in(phys_addr_t *from, phys_addr_t *to)
{
	phys_addr_t start, end = *from, first = 0, last = 0;

	while (end < *to && memory_map_next_bank(end, &start, &end) && start < *to) {
		first = last ? first : start;
		last = MIN(end, *to);
	}
	*from = first;
	*to = last;
	return last;
}

/* Find where the RAM of [start, end) really ends, and drop the rest. */
static void probe(phys_addr_t start, phys_addr_t end)
{
	struct bounds ram = { start, end };
	phys_addr_t from, to;

	/* The probe runs again after the monitor. What it has found before needs no new test. */
	while (ram.present_to < end && ram_is_tested(ram.present_to))
		ram.present_to = MIN(range_end(ROUND_DOWN(ram.present_to, MIB), MIB), end);
	if (board.mirror_start > start && board.mirror_start < end)
		ram.missing_from = board.mirror_start;
	search_upwards(&ram, start);
	bisect(&ram, CLAIM_ANY);
	/* The reserve walk's regions hold nothing, so they may be written if RAM ends in one. */
	bisect(&ram, CLAIM_ANY & ~CLAIM_MARKER);
	read_claimed(&ram);
	if (ram.present_to > start)
		bitmap_set(tested_sections, start / MIB,
			   (ram.present_to - 1) / MIB + 1 - start / MIB);

	/* RAM is fitted in whole MiB, so the rest of one that answered is there too. */
	from = ram.present_to > start ? range_end((ram.present_to - 1) | (MIB - 1), 1) : start;
	to = ram.missing_from;
	if (declared_in(&from, &to))
		limit_to_tree_ram(&ram, from);
	to = MIN(to, ram.missing_from);
	if (from < to)
		earlymem_log("RAM %s is claimed, so it was not tested; it may not be fitted\n",
			     SPAN_TEXT(from, to - from));
	drop(ram.missing_from, end);
}

void drop_missing_ram(void)
{
	phys_addr_t start, end = 0;

	claims_sort();
	if (board.is_v2p_ca9) {
		/*
		 * This board has devices outside its range for RAM, and a test write could upset
		 * them.
		 */
		drop(0, VEXPRESS_DDR_START);
		probe(VEXPRESS_DDR_START, VEXPRESS_DDR_END);
		drop(VEXPRESS_DDR_END, PHYS_ADDR_MAX);
		return;
	}
	while (memory_map_next_bank(end, &start, &end)) {
		const phys_addr_t word = unclaimed_word(start, end, CLAIM_ANY & ~CLAIM_MARKER);

		/*
		 * The bank may be declared to start below the real RAM. The image found its slot by
		 * testing, so if the bank's first word is missing, keep the bank from the slot on.
		 */
		if (word && word < image_start() && image_start() < end && !ram_answers(word)) {
			drop(start, image_start());
			start = image_start();
		}
		probe(start, end);
	}
}
