/*
 * A tree or mem= can promise RAM that the machine lacks. Find it before anything is put there.
 * What is fitted of a bank is taken to begin at its start, and to have no holes.
 */
#include <boot/stages/stages.h>
#include <drivers/of/ranges.h>
#include <drivers/vexpress.h>
#include <mm/bitmap.h>
#include <mm/memory_map.h>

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

/* Test the first word in [from, end) that no claim of these kinds has. False if there is none. */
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

/* In steps that double, so that no test lands far beyond RAM, where devices may be. */
static void search_upwards(struct bounds *bounds, phys_addr_t start)
{
	for (phys_addr_t step = 8 * MIB; step && step < bounds->missing_from - start; step *= 2)
		if (start + step >= bounds->present_to)
			test_from(bounds, start + step, bounds->missing_from, CLAIM_ANY);
}

/* By halving. */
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

/* A claim may be read, unless it is no-map. Absent RAM aborts, or reads as all zeros or ones. */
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

struct tree_ram {
	phys_addr_t below;
	phys_addr_t end;
	bool any;
};

static void note_tree_bank(const struct of_range *range, void *context)
{
	struct tree_ram *const declared = context;

	if (range->kind != OF_RANGE_RAM || !range->owner.parent)
		return;
	declared->any = true;
	if (range->base < declared->below)
		declared->end = MAX(declared->end, range->base + range->size);
}

/* Untested RAM is kept on the tree's word, but not on that of a mem= which goes beyond the tree. */
static void limit_to_tree_ram(struct bounds *bounds, phys_addr_t untested)
{
	struct tree_ram declared = { bounds->missing_from, untested, false };
	struct of_tree quiet = boot_tree;

	quiet.report = of_ignore_finding;
	of_for_each_range(&quiet, note_tree_bank, &declared);
	if (declared.any)
		bounds->missing_from = MIN(bounds->missing_from, declared.end);
}

/* The declared RAM in [from, to), as one range. False if there is none. */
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

static void probe(phys_addr_t start, phys_addr_t end)
{
	struct bounds ram = { start, end };
	phys_addr_t from, to;

	while (ram.present_to < end && ram_is_tested(ram.present_to))
		ram.present_to = MIN(range_end(ROUND_DOWN(ram.present_to, MIB), MIB), end);
	if (board.mirror_start > start && board.mirror_start < end)
		ram.missing_from = board.mirror_start;
	search_upwards(&ram, start);
	bisect(&ram, CLAIM_ANY);
	/* A test region holds nothing, and is probed only if RAM may end inside it. */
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
		/* Outside the DDR range are devices, which a test could upset. */
		drop(0, VEXPRESS_DDR_START);
		probe(VEXPRESS_DDR_START, VEXPRESS_DDR_END);
		drop(VEXPRESS_DDR_END, PHYS_ADDR_MAX);
		return;
	}
	while (memory_map_next_bank(end, &start, &end)) {
		const phys_addr_t word = unclaimed_word(start, end, CLAIM_ANY & ~CLAIM_MARKER);

		/*
		 * A bank that starts too low: the image has settled in its first MiB that answers.
		 */
		if (word && word < image_start() && image_start() < end && !ram_answers(word)) {
			drop(start, image_start());
			start = image_start();
		}
		probe(start, end);
	}
}
