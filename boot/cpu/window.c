/* Choosing the image's window: a MiB of RAM that is fitted, and of which nobody claims a byte. */
#include <boot/cpu/early.h>
#include <drivers/init/init.h>
#include <drivers/vexpress.h>
#include <libfdt.h>
#include <mm/bitmap.h>

/* A bit for each MiB. */
struct ram_map {
	unsigned long ram[SECTIONS / BITS_PER_LONG];	 /* all of it is declared */
	unsigned long claimed[SECTIONS / BITS_PER_LONG]; /* some of it is */
	struct area source;
	struct area tree;
	bool tree_is_nomap;
};

static void note_range(const struct of_range *range, void *context)
{
	struct ram_map *const map = context;
	struct survey survey = { .pieces = SECTIONS,
				 .shift = __builtin_ctzl(MIB),
				 .ram = map->ram,
				 .claimed = map->claimed };

	if (range->claim == CLAIM_NOMAP &&
	    overlap(map->tree, (struct area){ range->base, range->size }))
		map->tree_is_nomap = true;
	earlymem_survey_range(range, &survey);
}

static void note_kernel(const struct of_tree *tree, struct ram_map *map)
{
	struct zimage kernel = { 0 };
	uint64_t address;

	if (number_option(tree, "linux", &address) <= 0 || address >= PHYS_ADDR_MAX)
		return;
	kernel.address = (phys_addr_t)address;
	note_range(&(struct of_range){ .kind = OF_RANGE_CLAIM,
				       .base = kernel.address,
				       .size = zimage_read_header(&kernel) ? 1 : kernel.size },
		   map);
}

static phys_addr_t find_ram_start(struct ram_map *map)
{
	unsigned long first;

	if (board.is_v2p_ca9) {
		/* Outside the DDR window are devices, which a test could upset. */
		bitmap_clear(map->ram, 0, VEXPRESS_DDR_START / MIB);
		bitmap_clear(map->ram, VEXPRESS_DDR_END / MIB, SECTIONS - VEXPRESS_DDR_END / MIB);
	}
	first = find_next_bit(map->ram, SECTIONS, 0);
	if (board.is_v2p_ca9 && (first == SECTIONS || test_bit(LINK_ADDRESS / MIB, map->ram)))
		return VEXPRESS_DDR_START;
	return first < SECTIONS ? first * MIB : ROUND_DOWN(window_start(), MIB);
}

/* What holds the image or the tree is there, and is not to be written for a test. */
static bool is_fitted(const struct ram_map *map, uintptr_t window)
{
	const struct area last_word = { window + WINDOW_SIZE - 4, 4 };

	return overlap(last_word, map->source) || overlap(last_word, map->tree) ||
	       ram_answers((uintptr_t)last_word.base);
}

/* The first window above `after` that is free as things lie, going round; `after` if none is. */
static uintptr_t next_free_window(const struct ram_map *map, uintptr_t after)
{
	for (uintptr_t window = after + MIB; window != after; window += MIB) {
		const struct area area = window_at(window);

		/* Not at 0, where a pointer to the image would be NULL. */
		if (window && test_bit(window / MIB, map->ram) &&
		    !test_bit(window / MIB, map->claimed) && !overlap(area, map->tree) &&
		    (window == map->source.base || !overlap(area, map->source)) &&
		    is_fitted(map, window))
			return window;
	}
	return after;
}

/* A memory controller may repeat its RAM. Each test of the copy would write to the original. */
static void look_for_mirror(const struct ram_map *map, uintptr_t window)
{
	const uintptr_t word = window + WINDOW_SIZE - 4;
	uint32_t saved, first, second;

	if (overlap((struct area){ word, 4 }, map->source) ||
	    overlap((struct area){ word, 4 }, map->tree) || !try_read(word, &saved))
		return;
	for (uint32_t size = 4 * MIB; size && size <= ~word && !board.mirror_start; size *= 2) {
		const uintptr_t other = word + size;

		if (size > window - board.ram_start && test_bit(other / MIB, map->ram) &&
		    !test_bit(other / MIB, map->claimed) && try_read(other, &first) &&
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

static struct plan plan_for(const struct ram_map *map, uintptr_t window, uintptr_t stopover,
			    bool can_park)
{
	look_for_mirror(map, window);
	return (struct plan){ window,
			      can_park &&
				      (map->tree_is_nomap || overlap(map->tree, window_at(window))),
			      stopover };
}

struct plan choose_window(const struct of_tree *tree, struct area source)
{
	const bool can_park = fdt_used_size(tree->fdt) <= PARKING_SIZE;
	struct ram_map map = { .source = source };
	uintptr_t usual, other;
	bool is_free, across;

	/* A tree made from ATAGS is part of the image. */
	if (!board.atags)
		map.tree = (struct area){ (uintptr_t)tree->fdt, fdt_totalsize(tree->fdt) };
	of_for_each_range(tree, note_range, &map);
	note_kernel(tree, &map);
	board.ram_start = find_ram_start(&map);
	usual = board.ram_start + WINDOW_OFFSET;

	/* In the usual window the tree can be moved aside, and so can the image itself. */
	is_free = !test_bit(usual / MIB, map.claimed) &&
		  (can_park || !overlap(map.tree, window_at(usual)));
	across = source.base != usual && overlap(source, window_at(usual));
	if (is_free && test_bit(usual / MIB, map.ram) && is_fitted(&map, usual)) {
		other = across ? next_free_window(&map, usual) : 0;
		if (other != usual)
			return plan_for(&map, usual, other, can_park);
	} else if ((other = next_free_window(&map, usual)) != usual) {
		return plan_for(&map, other, 0, can_park);
	} else if (is_free && !across && board.is_v2p_ca9 && is_fitted(&map, usual)) {
		/* This board's RAM is known. The stages will show what is wrong with the tree's. */
		return plan_for(&map, usual, 0, can_park);
	}
	panic("%s for the image's window %s%s",
	      is_free ? "too little RAM" : "no MiB of RAM is unclaimed",
	      SPAN_TEXT(usual, WINDOW_SIZE), ram_hint(tree).text);
}
