/*
 * Room for a crowded tree.
 *
 * A tree of thousands of ranges needs long lists before any of it is in a list, so memblock cannot
 * find the room. Instead a pass over the tree marks, in a small bitmap, which pieces of a stretch
 * of addresses are RAM and which are claimed. If no run of pieces is free, the next stretch is
 * tried.
 */
#include <drivers/init/kernel.h>
#include <drivers/of/ranges.h>
#include <mm/bitmap.h>

#define PIECES 512
#define PIECE_SHIFT 16 /* a multiple of every page size */

struct survey {
	phys_addr_t start;    /* of the stretch, in pieces */
	phys_addr_t next_ram; /* the first piece of RAM above the stretch; 0 if there is none */
	unsigned long ram[PIECES / BITS_PER_LONG];
	unsigned long claimed[PIECES / BITS_PER_LONG];
};

static phys_addr_t piece_above(phys_addr_t address)
{
	return (address >> PIECE_SHIFT) + (address % (1UL << PIECE_SHIFT) != 0);
}

/* Set or clear the bits that a map has for the pieces [first, stop). */
static void mark(const struct survey *survey, unsigned long *map, phys_addr_t first,
		 phys_addr_t stop, bool set)
{
	first = MAX(first, survey->start);
	stop = MIN(stop, survey->start + PIECES);
	if (first < stop)
		(set ? bitmap_set : bitmap_clear)(map, (unsigned long)(first - survey->start),
						  (unsigned long)(stop - first));
}

static void mark_claimed(struct survey *survey, struct phys_range range)
{
	mark(survey, survey->claimed, range.base >> PIECE_SHIFT, piece_above(range.end), true);
}

static void note_range(const struct of_range *range, void *context)
{
	struct survey *const survey = context;
	const phys_addr_t end = range->base + range->size;
	/* Stretches overlap by half, so that no run is lost at their edges. */
	const phys_addr_t next = MAX(range->base >> PIECE_SHIFT, survey->start + PIECES / 2);

	if (range->kind == OF_RANGE_NOT_RAM) {
		mark(survey, survey->ram, range->base >> PIECE_SHIFT, piece_above(end), false);
	} else if (range->kind != OF_RANGE_RAM) {
		mark_claimed(survey, phys_range(range->base, range->size));
	} else {
		mark(survey, survey->ram, piece_above(range->base), end >> PIECE_SHIFT, true);
		if (next < end >> PIECE_SHIFT && (!survey->next_ram || next < survey->next_ram))
			survey->next_ram = next;
	}
}

/* The host may have reserved something before its call, and no table may have a NULL pointer. */
static bool is_free(const struct survey *survey, unsigned long bit, phys_addr_t limit)
{
	const phys_addr_t piece = survey->start + bit;

	return piece && piece < limit >> PIECE_SHIFT && test_bit(bit, survey->ram) &&
	       !test_bit(bit, survey->claimed) && earlymem_phys_to_virt(piece << PIECE_SHIFT) &&
	       !memblock_is_region_reserved(piece << PIECE_SHIFT, 1UL << PIECE_SHIFT) &&
	       !claims_find(piece << PIECE_SHIFT, 1UL << PIECE_SHIFT, CLAIM_ANY, NULL);
}

/*
 * The lowest place, so that sized regions, which go from the top down, land where they would
 * anyway.
 */
static phys_addr_t find_room(const struct of_tree *tree, const struct earlymem_reservations *own,
			     phys_addr_t size, phys_addr_t limit)
{
	struct survey survey = { .next_ram = 0 };

	do {
		unsigned long run = 0;

		survey = (struct survey){ .start = survey.next_ram };
		of_for_each_range(tree, note_range, &survey);
		mark_claimed(&survey, own->image);
		mark_claimed(&survey, own->dtb);
		for (unsigned long bit = 0; bit < PIECES; bit++) {
			run = is_free(&survey, bit, limit) ? run + 1 : 0;
			if (run == piece_above(size))
				return (survey.start + bit + 1 - run) << PIECE_SHIFT;
		}
	} while (survey.next_ram && survey.next_ram < limit >> PIECE_SHIFT);
	return 0;
}

struct phys_range earlymem_place_tables(struct of_tree *tree,
					const struct earlymem_reservations *own, phys_addr_t limit)
{
	/*
	 * As in struct of_tables: a no-map range splits a bank in three, so `memory` gets two
	 * shares.
	 */
	const unsigned long share = tree->ranges + OF_SPARE_RANGES;
	const phys_addr_t size =
		PAGE_ALIGN(share * (4 * sizeof(struct memblock_region) + sizeof(struct claim)));
	of_report_fn *const report = tree->report;
	struct memblock_region *regions;
	phys_addr_t base;

	tree->report = of_ignore_finding;
	base = find_room(tree, own, size, limit);
	tree->report = report;
	if (!base)
		return NO_RANGE;
	regions = earlymem_phys_to_virt(base);
	memblock_use_array(&memblock.memory, regions, 2 * share);
	memblock_use_array(&memblock.reserved, regions + 2 * share, share);
	memblock_use_array(&memblock.physmem, regions + 3 * share, share);
	claims_use_array((struct claim *)(regions + 4 * share), share);
	return phys_range(base, size);
}
