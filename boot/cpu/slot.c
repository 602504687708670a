/* Choosing the image's slot: a MiB of RAM that is fitted, and of which nobody claims a byte. */
#include <boot/cpu/early.h>
#include <drivers/init/init.h>
#include <drivers/vexpress.h>
#include <libfdt.h>
#include <mm/bitmap.h>

/* A bit for each MiB. */
struct ram_map {
	unsigned long ram[SECTIONS / BITS_PER_LONG];	 /* all of it is declared */
	unsigned long claimed[SECTIONS / BITS_PER_LONG]; /* some of it is */
	struct phys_range source;
	struct phys_range tree;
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
	    ranges_meet(map->tree, phys_range(range->base, range->size)))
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
		/* Outside the DDR range are devices, which a test could upset. */
		bitmap_clear(map->ram, 0, VEXPRESS_DDR_START / MIB);
		bitmap_clear(map->ram, VEXPRESS_DDR_END / MIB, SECTIONS - VEXPRESS_DDR_END / MIB);
	}
	first = find_next_bit(map->ram, SECTIONS, 0);
	if (board.is_v2p_ca9 && (first == SECTIONS || test_bit(LINK_ADDRESS / MIB, map->ram)))
		return VEXPRESS_DDR_START;
	return first < SECTIONS ? first * MIB : ROUND_DOWN(image_start(), MIB);
}

/* What holds the image or the tree is there, and is not to be written for a test. */
static bool slot_is_present(const struct ram_map *map, uintptr_t slot)
{
	const struct phys_range last_word = phys_range(slot + SLOT_SIZE - 4, 4);

	return ranges_meet(last_word, map->source) || ranges_meet(last_word, map->tree) ||
	       ram_answers(last_word.base);
}

/* The first slot above `after` that is free as things lie, going round; `after` if none is. */
static uintptr_t next_free_slot(const struct ram_map *map, uintptr_t after)
{
	for (uintptr_t slot = after + MIB; slot != after; slot += MIB) {
		const struct phys_range range = slot_at(slot);

		/* Not at 0, where a pointer to the image would be NULL. */
		if (slot && test_bit(slot / MIB, map->ram) && !test_bit(slot / MIB, map->claimed) &&
		    !ranges_meet(range, map->tree) &&
		    (slot == map->source.base || !ranges_meet(range, map->source)) &&
		    slot_is_present(map, slot))
			return slot;
	}
	return after;
}

/* A memory controller may repeat its RAM. Each test of the copy would write to the original. */
static void look_for_mirror(const struct ram_map *map, uintptr_t slot)
{
	const uintptr_t word = slot + SLOT_SIZE - 4;
	uint32_t saved, first, second;

	if (ranges_meet(phys_range(word, 4), map->source) ||
	    ranges_meet(phys_range(word, 4), map->tree) || !try_read(word, &saved))
		return;
	for (uint32_t size = 4 * MIB; size && size <= ~word && !board.mirror_start; size *= 2) {
		const uintptr_t other = word + size;

		if (size > slot - board.ram_start && test_bit(other / MIB, map->ram) &&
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

static struct plan plan_for(const struct ram_map *map, uintptr_t slot, uintptr_t temporary_slot,
			    bool can_park)
{
	look_for_mirror(map, slot);
	return (struct plan){ slot,
			      can_park &&
				      (map->tree_is_nomap || ranges_meet(map->tree, slot_at(slot))),
			      temporary_slot };
}

struct plan choose_slot(const struct of_tree *tree, struct phys_range source)
{
	const bool can_park = fdt_used_size(tree->fdt) <= PARKING_SIZE;
	struct ram_map map = { .source = source };
	uintptr_t usual, other;
	bool is_free, straddles_usual;

	/* A tree made from ATAGS is part of the image. */
	if (!board.atags)
		map.tree = phys_range((uintptr_t)tree->fdt, fdt_totalsize(tree->fdt));
	of_for_each_range(tree, note_range, &map);
	note_kernel(tree, &map);
	board.ram_start = find_ram_start(&map);
	usual = board.ram_start + SLOT_OFFSET;

	/* In the usual slot the tree can be moved aside, and so can the image itself. */
	is_free = !test_bit(usual / MIB, map.claimed) &&
		  (can_park || !ranges_meet(map.tree, slot_at(usual)));
	straddles_usual = source.base != usual && ranges_meet(source, slot_at(usual));
	if (is_free && test_bit(usual / MIB, map.ram) && slot_is_present(&map, usual)) {
		other = straddles_usual ? next_free_slot(&map, usual) : 0;
		if (other != usual)
			return plan_for(&map, usual, other, can_park);
	} else if ((other = next_free_slot(&map, usual)) != usual) {
		return plan_for(&map, other, 0, can_park);
	} else if (is_free && !straddles_usual && board.is_v2p_ca9 &&
		   slot_is_present(&map, usual)) {
		/* This board's RAM is known. The stages will show what is wrong with the tree's. */
		return plan_for(&map, usual, 0, can_park);
	}
	panic("%s for the image's window %s%s",
	      is_free ? "too little RAM" : "no MiB of RAM is unclaimed",
	      SPAN_TEXT(usual, SLOT_SIZE), ram_hint(tree).text);
}
