/*
 * Choosing the image's slot: a MiB of RAM that is present, and of which nobody claims a byte.
 * memblock cannot help yet, because its arrays are in .bss. So the tree's ranges are gathered in
 * two bitmaps on the stack. The usual slot is 3 MiB above the start of RAM. If that one will not
 * do, the next free MiB is taken.
 */
#include <boot/cpu/early.h>
#include <drivers/init/init.h>
#include <drivers/vexpress.h>
#include <libfdt.h>
#include <mm/bitmap.h>

/* What is known of the address space. Each bitmap has a bit for each MiB. */
struct ram_map {
	unsigned long ram[SECTIONS / BITS_PER_LONG];	 /* all of the MiB is declared as RAM */
	unsigned long claimed[SECTIONS / BITS_PER_LONG]; /* a byte of the MiB is claimed */
	struct phys_range source;			 /* the image, where the loader put it */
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

/* Keep the slot off the zImage of linux=. A bad one is reported later, by claim_kernel(). */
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

/* The first whole MiB of RAM. If the tree declares none, use what else is known of the board. */
static phys_addr_t find_ram_start(struct ram_map *map)
{
	unsigned long first;

	if (board.is_v2p_ca9) {
		/*
		 * This board has devices outside its range for RAM, and a test write could upset
		 * them.
		 */
		bitmap_clear(map->ram, 0, VEXPRESS_DDR_START / MIB);
		bitmap_clear(map->ram, VEXPRESS_DDR_END / MIB, SECTIONS - VEXPRESS_DDR_END / MIB);
	}
	first = find_next_bit(map->ram, SECTIONS, 0);
	if (board.is_v2p_ca9 && (first == SECTIONS || test_bit(LINK_ADDRESS / MIB, map->ram)))
		return VEXPRESS_DDR_START;
	return first < SECTIONS ? first * MIB : ROUND_DOWN(image_start(), MIB);
}

/*
 * Whether the machine really has the slot's RAM, judged by its last word. If that word belongs to
 * the loaded image or the tree, it is present, and must not be written for a test.
 */
static bool slot_is_present(const struct ram_map *map, uintptr_t slot)
{
	const struct phys_range last_word = phys_range(slot + SLOT_SIZE - 4, 4);

	return ranges_meet(last_word, map->source) || ranges_meet(last_word, map->tree) ||
	       ram_answers(last_word.base);
}

/*
 * The first slot above `after` that can be used without moving anything. The search wraps round at
 * the top of the address space, and returns `after` if there is no such slot.
 */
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

/*
 * A memory controller that ignores the high address bits shows the same RAM again above its end.
 * Such a mirror would pass the probe for missing RAM, so look for it here: change a word of the
 * slot, and see whether the word a power of two higher changes with it.
 */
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
	/* An old header does not give the structure's size, nor does any give the reserve map's. */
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

	/*
	 * The usual slot will do even if the tree or the loaded image is in it: the tree can be
	 * parked, and the image can go by way of a temporary slot.
	 */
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
		/*
		 * V2P-CA9 has RAM here whatever the tree says. Boot on, so that the stages can
		 * report what is wrong with the tree.
		 */
		return plan_for(&map, usual, 0, can_park);
	}
	panic("%s for the image's window %s%s",
	      is_free ? "too little RAM" : "no MiB of RAM is unclaimed",
	      SPAN_TEXT(usual, SLOT_SIZE), ram_hint(tree).text);
}
