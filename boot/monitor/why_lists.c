/*
 * The line "why:" for an edit of a list, and for an allocation from memblock.
 * The allocators do not record what they do. So the explanation is worked out from how the range
 * met the regions before the call, and how it meets them afterwards.
 */
#include <boot/monitor/internal.h>

static phys_addr_t gap_below(next_run_fn *next_run, phys_addr_t address)
{
	phys_addr_t gap = PHYS_ADDR_MAX;
	struct run run = { 0 };

	while (run.end < address && next_run(run.end, address, &run) && run.start < address)
		gap = address - MIN(run.end, address);
	return gap;
}

static phys_addr_t gap_above(next_run_fn *next_run, phys_addr_t address)
{
	struct run run;

	if (!next_run(address, PHYS_ADDR_MAX, &run))
		return PHYS_ADDR_MAX;
	return MAX(run.start, address) - address;
}

struct meeting meeting_of(next_run_fn *next_run, phys_addr_t unit, struct phys_range range)
{
	/* Look one unit past each end of the range, to find the runs that only touch it. */
	const phys_addr_t limit = range_end(range.end, unit);
	struct meeting meeting = { .range = range };
	struct run run = { .end = range.base - MIN(unit, range.base) };

	meeting.gap_below = gap_below(next_run, range.base);
	meeting.gap_above = gap_above(next_run, range.end);
	while (next_run(run.end, limit, &run) && run.start <= range.end) {
		const struct phys_range shared =
			range_shared(range, (struct phys_range){ run.start, run.end });

		if (!meeting.met++)
			meeting.first = run;
		meeting.last = run;
		if (range_is_empty(shared))
			continue;
		if (!meeting.overlapped++)
			meeting.first_overlapped = run;
		meeting.shared += shared.end - shared.base;
	}
	return meeting;
}

/* The cases are named as the reserve walk and docs/memblock.md name them. */
static const char *case_with_none(const struct meeting *meeting)
{
	if (meeting->gap_above < meeting->gap_below)
		return "apart, a gap before a region";
	if (meeting->gap_below != PHYS_ADDR_MAX)
		return "apart, a gap after a region";
	return "the first region";
}

static const char *case_with_one(struct phys_range range, struct run region)
{
	if (range.base == region.end)
		return "touching a region's end";
	if (range.end == region.start)
		return "touching a region's start";
	if (range.base == region.start && range.end == region.end)
		return "identical";
	if (range.base == region.start)
		return range.end < region.end ? "inside, same base" : "same base, longer";
	if (range.base < region.start)
		return range.end < region.end ? "overlapping a region's start" :
						"covering a region";
	if (range.end == region.end)
		return "inside, same end";
	return range.end < region.end ? "inside a region" : "overlapping a region's end";
}

static const char *case_of(const struct meeting *meeting)
{
	if (!meeting->met)
		return case_with_none(meeting);
	if (meeting->met == 1)
		return case_with_one(meeting->range, meeting->first);
	if (meeting->range.base <= meeting->first.start && meeting->last.end <= meeting->range.end)
		return "covering several regions";
	return "bridging regions";
}

/*
 * If the checker has found the list broken, say that in place of an explanation, and return true.
 */
static bool explain_fault(void)
{
	if (list_fault)
		earlymem_log("the edit went wrong, and left the list %s; see the checker's lines "
			     "above\n",
			     list_fault);
	return list_fault;
}

void explain_taking(const struct meeting *before, next_run_fn *next_run, phys_addr_t unit)
{
	const struct meeting after = meeting_of(next_run, unit, before->range);

	earlymem_log("why: %s: ", case_of(before));
	if (explain_fault())
		return;
	if (after.shared == before->shared)
		earlymem_log("all of it was there, so nothing changes\n");
	else if (unit > 1)
		earlymem_log("every page that it touches is taken, and %s of them were free\n",
			     SIZE_TEXT(after.shared - before->shared));
	else if (!before->met)
		earlymem_log("it gets an entry of its own\n");
	else if (after.met > 1)
		earlymem_log("the gaps are filled, but regions with other flags do not merge\n");
	else if (before->met == 1)
		earlymem_log("that region grows by %s\n", SIZE_TEXT(after.shared - before->shared));
	else
		earlymem_log("the gaps are filled, and %lu regions merge into one\n", before->met);
}

void explain_cutting(const struct meeting *before, const char *outcome)
{
	const struct run region = before->first_overlapped;
	const int ends_left =
		(region.start < before->range.base) + (before->range.end < region.end);
	static const char *const cases[] = { "a whole region",
					     "an end of a region, which is cut there",
					     "the middle of a region, which is cut in two places" };

	earlymem_log("why: ");
	if (explain_fault())
		return;
	if (!before->overlapped)
		earlymem_log("no region has a byte of it, so no list changes\n");
	else
		earlymem_log("%s: %s %s\n",
			     before->overlapped > 1 ? "several regions" : cases[ends_left],
			     SIZE_TEXT(before->shared), outcome);
}

void explain_growth(const struct memblock_type *type, unsigned long max)
{
	if (type->max > max)
		earlymem_log("why: the %s list had no room left in its %lu entries, so it doubled "
			     "to %lu; memblock allocated the new array from itself, at %s\n",
			     type->name, max, type->max,
			     ADDR_TEXT(earlymem_virt_to_phys(type->array)));
}

/*
 * The free ranges that a search passed over for one reason. The log names the one that is nearest
 * to the block, and counts the others.
 */
struct passed {
	const char *reason;
	unsigned long count;
	struct phys_range nearest;
};

static void pass(struct passed *passed, struct phys_range gap)
{
	if (!passed->count++ || memblock_bottom_up())
		passed->nearest = gap;
}

static void log_passed(const struct passed *passed)
{
	if (!passed->count)
		return;
	earlymem_log("; passed over %s",
		     SPAN_TEXT(passed->nearest.base, passed->nearest.end - passed->nearest.base));
	if (passed->count > 1)
		earlymem_log(" and %lu more", passed->count - 1);
	earlymem_log(": %s", passed->reason);
}

void explain_memblock_alloc(struct phys_range block, phys_addr_t align)
{
	const phys_addr_t size = block.end - block.base, limit = memblock_get_current_limit();
	struct passed high = { .reason = "above the limit" }, small = { .reason = "too small" },
		      unaligned = { .reason = "too small once aligned" };
	struct phys_range chosen = block, gap;
	uint64_t i;

	/* The block is reserved by now, so what is left of its gap is the free ranges beside it. */
	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_NONE, &gap.base, &gap.end, NULL) {
		if (gap.end == block.base)
			chosen.base = gap.base;
		else if (gap.base == block.end)
			chosen.end = gap.end;
		else if ((gap.base < block.base) != memblock_bottom_up())
			continue; /* the search never got there */
		else if (gap.end - gap.base < size)
			pass(&small, gap);
		else if (gap.base >= limit || limit - gap.base < size)
			pass(&high, gap);
		else
			pass(&unaligned, gap);
	}
	earlymem_log(
		"why: %s, the first gap that holds it is %s; it gets the %s place there that is "
		"aligned to %s",
		memblock_bottom_up() ? "bottom-up" : "top-down",
		SPAN_TEXT(chosen.base, chosen.end - chosen.base),
		memblock_bottom_up() ? "lowest" : "highest",
		SIZE_TEXT(align ? align : SMP_CACHE_BYTES));
	if (chosen.end > limit)
		earlymem_log(" and under the limit %s", ADDR_TEXT(limit));
	log_passed(&high);
	log_passed(&small);
	log_passed(&unaligned);
	earlymem_log("\n");
}
