/* Getting the image into its slot without destroying what else the loader brought. */
#include <boot/cpu/atags.h>
#include <boot/cpu/early.h>
#include <libfdt.h>

/* These are in .data, which each hop copies, so the tree is read and the plan made only once. */
static EARLY_DATA struct plan plan;
static EARLY_DATA const void *fdt;

/* Move the tree to the end of the slot, where the image will not overwrite it. */
static void park_tree(void)
{
	void *const parking = (void *)(plan.slot + PARKING_OFFSET);
	const uint32_t size = fdt_used_size(fdt);

	fdt = memmove(parking, fdt, size);
	fdt_set_totalsize(parking, size);
	plan.park_tree = false;
}

uintptr_t choose_next_hop(uintptr_t image, uint32_t image_size, const void **boot_data)
{
	const struct phys_range source = phys_range(image, image_size);

	if (!plan.slot) {
		struct of_tree tree;

		early_board_init(*boot_data, &tree);
		plan = choose_slot(&tree, source);
		fdt = tree.fdt;
	}

	/* startup.S runs the code that it copies, so the new copy must not overlap the old one. */
	if (image != plan.slot && ranges_meet(source, slot_at(plan.slot)))
		return plan.temporary_slot;
	/* A tree made from ATAGS is inside the image, so each hop gives it a new address. */
	if (board.atags)
		fdt = atags_tree();
	else if (plan.park_tree)
		park_tree();
	*boot_data = fdt;
	return plan.slot;
}
