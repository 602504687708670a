/* Twelve reservations that show each way in which a new range can meet the regions of a list. */
#include <boot/stages/stages.h>

#define WALK_SPAN (48 * MIB)

static const struct {
	phys_addr_t offset; /* from the start of RAM */
	phys_addr_t size;
	const char *shows;
} steps[] = {
	{ 0x00000000, 0x200000, "the first region" },
	{ 0x02000000, 0x200000, "a gap after a region" },
	{ 0x02200000, 0x200000, "touching a region's end" },
	{ 0x02300000, 0x200000, "overlapping a region's end" },
	{ 0x02000000, 0x600000, "same base, longer" },
	{ 0x01000000, 0x2000000, "covering a region" },
	{ 0x02000000, 0x1000000, "inside, same end" },
	{ 0x01000000, 0x1000000, "inside, same base" },
	{ 0x01000000, 0x2000000, "identical" },
	{ 0x00f00000, 0x200000, "overlapping a region's start" },
	{ 0x00e00000, 0x100000, "touching a region's start" },
	{ 0x00a00000, 0x100000, "a gap before a region" },
};

/* The test regions: what the steps leave reserved, each as a claim. */
static struct claim regions[ARRAY_SIZE(steps)];
static size_t region_count;

static void print_regions(void)
{
	const struct memblock_region *region;

	for_each_memblock(reserved, region)
		earlymem_log("Region [%s -- %s]\n", HEX_TEXT(region->base),
			     HEX_TEXT(memblock_region_end(region)));
}

/*
 * The next run of bytes that the steps cover, at or above the offset `from`; empty if there is
 * none. The list cannot tell, because an experiment may have put reservations of its own into it.
 */
static struct phys_range covered_above(phys_addr_t from)
{
	struct phys_range run = { WALK_SPAN, WALK_SPAN };
	phys_addr_t end_before;

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
		if (steps[i].offset >= from && steps[i].offset < run.base)
			run = phys_range(steps[i].offset, steps[i].size);
	do {
		end_before = run.end;
		for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
			if (steps[i].offset <= run.end)
				run.end = MAX(run.end, steps[i].offset + steps[i].size);
	} while (run.end > end_before);
	return run;
}

void reserve_walk(void)
{
	if (!boot_tree.options.test_regions || board.ram_start > PHYS_ADDR_MAX - WALK_SPAN)
		return;
	earlymem_log("Scan the empty list:\n");
	print_regions();
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		const phys_addr_t base = board.ram_start + steps[i].offset;

		memblock_reserve(base, steps[i].size);
		earlymem_log("Scan %s, after reserving %s at %s:\n", steps[i].shows,
			     SIZE_TEXT(steps[i].size), HEX_TEXT(base));
		print_regions();
	}
	for (struct phys_range run = covered_above(0); !range_is_empty(run);
	     run = covered_above(run.end)) {
		regions[region_count] = (struct claim){ .base = board.ram_start + run.base,
							.size = run.end - run.base,
							.owner.name = "test region",
							.kind = CLAIM_MARKER };
		claims_record(&regions[region_count++]);
	}
}

/*
 * Lifting and restoring change nothing in the end, so both stay out of the log of memblock=debug.
 */
void lift_test_regions(void)
{
	memblock_set_debug(false);
	for (size_t i = 0; i < region_count; i++) {
		/*
		 * A free ends the newest claim of its range, and spares the bytes of other claims.
		 * So record the test region again, to make it the newest, before freeing it.
		 */
		claims_forget(regions[i].base, regions[i].size, CLAIM_MARKER);
		claims_record(&regions[i]);
		memblock_phys_free(regions[i].base, regions[i].size);
	}
	memblock_set_debug(boot_tree.options.memblock_debug);
}

void restore_test_regions(void)
{
	memblock_set_debug(false);
	for (size_t i = 0; i < region_count; i++)
		claims_add(&regions[i]);
	memblock_set_debug(boot_tree.options.memblock_debug);
}
