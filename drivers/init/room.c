/*
 * Finding free RAM before the memory map is in memblock.
 *
 * A map of thousands of ranges needs larger arrays for memblock's lists. memblock cannot allocate
 * them, because it does not know the map yet. Instead, surveys (see init.h) look at 512 pages at a
 * time, from low addresses up, until one finds enough free pages.
 */
#include <drivers/init/kernel.h>
#include <mm/bitmap.h>

#define SURVEY_PAGES 512

static void note(struct survey *survey, enum of_range_kind kind, struct phys_range range)
{
	const struct of_range noted = { .kind = kind,
					.base = range.base,
					.size = range.end - range.base };

	earlymem_survey_range(&noted, survey);
}

/* Record the ranges that do not come from the source: the host's, the image and the stack. */
static noinline_for_stack void note_known_ranges(const struct scan *scan, struct survey *survey)
{
	const struct phys_range image = { (phys_addr_t)scan->config->image_start,
					  (phys_addr_t)scan->config->image_end };
	const struct memblock_region *region;
	const struct claim *claim;

	for_each_mem_region(region)
		note(survey, memblock_is_nomap(region) ? OF_RANGE_CLAIM : OF_RANGE_RAM,
		     phys_range(region->base, region->size));
	for_each_reserved_mem_region(region)
		note(survey, OF_RANGE_CLAIM, phys_range(region->base, region->size));
	for_each_claim(claim)
		note(survey, OF_RANGE_CLAIM, claim_range(claim));
	note(survey, OF_RANGE_CLAIM, image);
	note(survey, OF_RANGE_CLAIM, scan->source_bytes);
	note(survey, OF_RANGE_CLAIM, scan->stack);
}

static bool is_free(const struct survey *survey, unsigned long piece)
{
	return test_bit(piece, survey->ram) && !test_bit(piece, survey->claimed);
}

bool earlymem_byte_would_be_free(const struct scan *scan, phys_addr_t address)
{
	unsigned long ram = 0, claimed = 0;
	struct survey survey = { .first = address, .pieces = 1, .ram = &ram, .claimed = &claimed };

	note_known_ranges(scan, &survey);
	scan->survey(scan, &survey);
	return is_free(&survey, 0);
}

/*
 * Find the lowest run of free pages. Regions that give only a size are placed from the top down, so
 * a low table is the least likely to be in their way. Result: the address, or 0.
 */
static phys_addr_t find_lowest(const struct scan *scan, unsigned long pages,
			       struct pfn_range bounds, bool avoids_alloc_ranges)
{
	unsigned long run = 0; /* how many free pages lie directly below `pfn` */
	phys_addr_t pfn = MAX(bounds.start, 1);

	while (pfn < bounds.end) {
		unsigned long ram[SURVEY_PAGES / BITS_PER_LONG] = { 0 };
		unsigned long claimed[ARRAY_SIZE(ram)] = { 0 };
		struct survey survey = { pfn, SURVEY_PAGES, PAGE_SHIFT, ram, claimed, 0, 0 };

		note_known_ranges(scan, &survey);
		scan->survey(scan, &survey);
		if (avoids_alloc_ranges)
			scan->survey_alloc_ranges(scan, &survey);
		for (unsigned long page = 0; page < SURVEY_PAGES && pfn < bounds.end;
		     page++, pfn++) {
			const bool is_usable =
				is_free(&survey, page) && earlymem_phys_to_virt(PFN_PHYS(pfn));

			run = is_usable ? run + 1 : 0;
			if (run == pages)
				return PFN_PHYS(pfn + 1 - pages);
		}
		/* Skip a hole or a long claim, instead of surveying it. */
		if (!survey.next_ram)
			break;
		if (MAX(survey.next_ram, survey.claimed_to) > pfn) {
			pfn = MAX(survey.next_ram, survey.claimed_to);
			run = 0;
		}
	}
	return 0;
}

/* Keep out of the sized regions' alloc-ranges, unless there is no room elsewhere. */
static phys_addr_t find_between(const struct scan *scan, unsigned long pages,
				struct pfn_range bounds)
{
	const phys_addr_t base =
		scan->survey_alloc_ranges ? find_lowest(scan, pages, bounds, true) : 0;

	return base ? base : find_lowest(scan, pages, bounds, false);
}

phys_addr_t earlymem_find_room(const struct scan *scan, phys_addr_t size, phys_addr_t limit)
{
	struct pfn_range bounds = { pfn_up(table_floor(scan->config)), pfn_down(limit) };
	const phys_addr_t base = find_between(scan, pfn_up(size), bounds);

	if (base || !bounds.start)
		return base;
	bounds.start = 0;
	return find_between(scan, pfn_up(size), bounds);
}
