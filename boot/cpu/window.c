/* Choosing the image's window: a MiB of RAM that is fitted, and of which nobody claims a byte. */
#include <boot/cpu/early.h>
#include <drivers/of/ranges.h>
#include <drivers/vexpress.h>
#include <libfdt.h>
#include <mm/bitmap.h>

/* A bit for each MiB. */
struct survey {
	unsigned long ram[SECTIONS / BITS_PER_LONG];	 /* all of it is declared */
	unsigned long claimed[SECTIONS / BITS_PER_LONG]; /* some of it is */
	struct area source;
	struct area tree;
	bool tree_is_nomap;
};

static void note_range(const struct of_range *range, void *context)
{
	struct survey *const survey = context;
	const uint32_t last = range->base + (range->size - 1);
	const uint32_t first_touched = range->base / MIB, touched = last / MIB + 1 - first_touched;
	/* The very last byte is never managed, but it is there. */
	const uint32_t first_whole = first_touched + (range->base % MIB != 0);
	const uint32_t whole_end =
		last / MIB + (last % MIB == MIB - 1 || last == PHYS_ADDR_MAX - 1);

	if (range->claim == CLAIM_NOMAP &&
	    overlap(survey->tree, (struct area){ range->base, range->size }))
		survey->tree_is_nomap = true;
	if (range->kind == OF_RANGE_RAM && first_whole < whole_end)
		bitmap_set(survey->ram, first_whole, whole_end - first_whole);
	else if (range->kind == OF_RANGE_NOT_RAM)
		bitmap_clear(survey->ram, first_touched, touched);
	else if (range->kind != OF_RANGE_RAM)
		bitmap_set(survey->claimed, first_touched, touched);
}

static void note_kernel(const struct of_tree *tree, struct survey *survey)
{
	struct zimage kernel = { 0 };
	uint64_t address;

	if (number_option(tree, "linux", &address) <= 0 || address >= PHYS_ADDR_MAX)
		return;
	kernel.address = (phys_addr_t)address;
	note_range(&(struct of_range){ .kind = OF_RANGE_CLAIM,
				       .base = kernel.address,
				       .size = zimage_read_header(&kernel) ? 1 : kernel.size },
		   survey);
}

static phys_addr_t find_ram_start(struct survey *survey)
{
	unsigned long first;

	if (board.is_v2p_ca9) {
		/* Outside the DDR window are devices, which a test could upset. */
		bitmap_clear(survey->ram, 0, VEXPRESS_DDR_START / MIB);
		bitmap_clear(survey->ram, VEXPRESS_DDR_END / MIB,
			     SECTIONS - VEXPRESS_DDR_END / MIB);
	}
	first = find_next_bit(survey->ram, SECTIONS, 0);
	if (board.is_v2p_ca9 && (first == SECTIONS || test_bit(LINK_ADDRESS / MIB, survey->ram)))
		return VEXPRESS_DDR_START;
	return first < SECTIONS ? first * MIB : ROUND_DOWN(window_start(), MIB);
}

/* What holds the image or the tree is there, and is not to be written for a test. */
static bool is_fitted(const struct survey *survey, uintptr_t window)
{
	const struct area last_word = { window + WINDOW_SIZE - 4, 4 };

	return overlap(last_word, survey->source) || overlap(last_word, survey->tree) ||
	       ram_answers((uintptr_t)last_word.base);
}

/* The first window above `after` that is free as things lie, going round; `after` if none is. */
static uintptr_t next_free_window(const struct survey *survey, uintptr_t after)
{
	for (uintptr_t window = after + MIB; window != after; window += MIB) {
		const struct area area = window_at(window);

		/* Not at 0, where a pointer to the image would be NULL. */
		if (window && test_bit(window / MIB, survey->ram) &&
		    !test_bit(window / MIB, survey->claimed) && !overlap(area, survey->tree) &&
		    (window == survey->source.base || !overlap(area, survey->source)) &&
		    is_fitted(survey, window))
			return window;
	}
	return after;
}

/* A memory controller may repeat its RAM. Each test of the copy would write to the original. */
static void look_for_mirror(const struct survey *survey, uintptr_t window)
{
	const uintptr_t word = window + WINDOW_SIZE - 4;
	uint32_t saved, first, second;

	if (overlap((struct area){ word, 4 }, survey->source) ||
	    overlap((struct area){ word, 4 }, survey->tree) || !try_read(word, &saved))
		return;
	for (uint32_t size = 4 * MIB; size && size <= ~word && !board.mirror_start; size *= 2) {
		const uintptr_t other = word + size;

		if (size > window - board.ram_start && test_bit(other / MIB, survey->ram) &&
		    !test_bit(other / MIB, survey->claimed) && try_read(other, &first) &&
		    first == saved && try_write(word, ~saved) && try_read(other, &second) &&
		    second == ~saved)
			board.mirror_start = board.ram_start + size;
		try_write(word, saved);
	}
}

uint32_t fdt_used_size(const void *fdt)
{
	if (fdt_version(fdt) < 17 || fdt_off_mem_rsvmap(fdt) > fdt_off_dt_struct(fdt))
		return fdt_totalsize(fdt);
	return MAX(fdt_off_dt_struct(fdt) + fdt_size_dt_struct(fdt),
		   fdt_off_dt_strings(fdt) + fdt_size_dt_strings(fdt));
}

static struct plan plan_for(const struct survey *survey, uintptr_t window, uintptr_t stopover,
			    bool can_park)
{
	look_for_mirror(survey, window);
	return (struct plan){ window,
			      can_park && (survey->tree_is_nomap ||
					   overlap(survey->tree, window_at(window))),
			      stopover };
}

struct plan choose_window(const struct of_tree *tree, struct area source)
{
	const bool can_park = fdt_used_size(tree->fdt) <= PARKING_SIZE;
	struct survey survey = { .source = source };
	uintptr_t usual, other;
	bool is_free, across;

	/* A tree made from ATAGS is part of the image. */
	if (!board.atags)
		survey.tree = (struct area){ (uintptr_t)tree->fdt, fdt_totalsize(tree->fdt) };
	of_for_each_range(tree, note_range, &survey);
	note_kernel(tree, &survey);
	board.ram_start = find_ram_start(&survey);
	usual = board.ram_start + WINDOW_OFFSET;

	/* In the usual window the tree can be moved aside, and so can the image itself. */
	is_free = !test_bit(usual / MIB, survey.claimed) &&
		  (can_park || !overlap(survey.tree, window_at(usual)));
	across = source.base != usual && overlap(source, window_at(usual));
	if (is_free && test_bit(usual / MIB, survey.ram) && is_fitted(&survey, usual)) {
		other = across ? next_free_window(&survey, usual) : 0;
		if (other != usual)
			return plan_for(&survey, usual, other, can_park);
	} else if ((other = next_free_window(&survey, usual)) != usual) {
		return plan_for(&survey, other, 0, can_park);
	} else if (is_free && !across && board.is_v2p_ca9 && is_fitted(&survey, usual)) {
		/* This board's RAM is known. The stages will show what is wrong with the tree's. */
		return plan_for(&survey, usual, 0, can_park);
	}
	panic("%s for the image's window %s%s",
	      is_free ? "too little RAM" : "no MiB of RAM is unclaimed",
	      SPAN_TEXT(usual, WINDOW_SIZE), ram_hint(tree).text);
}
