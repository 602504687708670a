/*
 * Finding free RAM in a map that no list holds yet.
 *
 * A map of thousands of ranges needs long lists before any of it is in a list, so memblock cannot
 * find the room. Instead, one survey after another looks at a few hundred pages, from the lowest
 * RAM up.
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

static noinline_for_stack void note_hosts_ranges(const struct scan *scan, struct survey *survey)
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

	note_hosts_ranges(scan, &survey);
	scan->survey(scan, &survey);
	return is_free(&survey, 0);
}

/* The lowest, so that sized regions, which go from the top down, land where they would anyway. */
static phys_addr_t find_lowest(const struct scan *scan, unsigned long pages,
			       struct pfn_range bounds, bool avoids_alloc_ranges)
{
	unsigned long run = 0; /* the free pages that end just below the next one */
	phys_addr_t pfn = MAX(bounds.start, 1);

	while (pfn < bounds.end) {
		unsigned long ram[SURVEY_PAGES / BITS_PER_LONG] = { 0 },
						 claimed[ARRAY_SIZE(ram)] = { 0 };
		struct survey survey = { pfn, SURVEY_PAGES, PAGE_SHIFT, ram, claimed, 0, 0 };

		note_hosts_ranges(scan, &survey);
		scan->survey(scan, &survey);
		if (avoids_alloc_ranges)
			scan->survey_wishes(scan, &survey);
		for (unsigned long page = 0; page < SURVEY_PAGES && pfn < bounds.end;
		     page++, pfn++) {
			const bool will_do =
				is_free(&survey, page) && earlymem_phys_to_virt(PFN_PHYS(pfn));

			run = will_do ? run + 1 : 0;
			if (run == pages)
				return PFN_PHYS(pfn + 1 - pages);
		}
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
	const phys_addr_t base = scan->survey_wishes ? find_lowest(scan, pages, bounds, true) : 0;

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
