/*
 * Recording ranges in a survey, which init.h describes. The boot image calls this before its .bss
 * is usable, so this file has no variables.
 */
#include <drivers/init/init.h>
#include <mm/bitmap.h>

/*
 * The pieces from `first` to `last`, both included. An exclusive end would overflow if RAM reaches
 * the top of the address space.
 */
struct pieces {
	phys_addr_t first;
	phys_addr_t last;
};

static void mark(const struct survey *survey, unsigned long *map, struct pieces pieces, bool set)
{
	const phys_addr_t first = MAX(pieces.first, survey->first);
	const phys_addr_t last = MIN(pieces.last, survey->first + (survey->pieces - 1));

	if (first > last)
		return;
	if (set)
		bitmap_set(map, (unsigned long)(first - survey->first),
			   (unsigned long)(last - first) + 1);
	else
		bitmap_clear(map, (unsigned long)(first - survey->first),
			     (unsigned long)(last - first) + 1);
}

static void note_ram(struct survey *survey, struct phys_range ram)
{
	const phys_addr_t mask = ((phys_addr_t)1 << survey->shift) - 1;
	const phys_addr_t beyond = survey->first + survey->pieces;
	struct pieces whole = { (ram.base >> survey->shift) + ((ram.base & mask) != 0),
				ram.end >> survey->shift };

	/*
	 * whole.last is the piece that holds the exclusive end, so step back by one. But a range
	 * that reaches the top of the address space is cut at PHYS_ADDR_MAX, and that piece is
	 * whole.
	 */
	if (ram.end != PHYS_ADDR_MAX) {
		if (!whole.last)
			return;
		whole.last--;
	}
	mark(survey, survey->ram, whole, true);
	whole.first = MAX(whole.first, beyond);
	if (whole.first <= whole.last && (!survey->next_ram || whole.first < survey->next_ram))
		survey->next_ram = whole.first;
}

void earlymem_survey_range(const struct of_range *range, void *context)
{
	struct survey *const survey = context;
	const struct phys_range bytes = phys_range(range->base, range->size);
	const struct pieces touched = { bytes.base >> survey->shift,
					(bytes.end - 1) >> survey->shift };
	const phys_addr_t beyond = survey->first + survey->pieces;

	if (range_is_empty(bytes))
		return;
	if (range->kind == OF_RANGE_RAM) {
		note_ram(survey, bytes);
	} else if (range->kind == OF_RANGE_NOT_RAM) {
		mark(survey, survey->ram, touched, false);
	} else {
		mark(survey, survey->claimed, touched, true);
		if (touched.first <= beyond && touched.last >= beyond)
			survey->claimed_to = MAX(survey->claimed_to, touched.last + 1);
	}
}
