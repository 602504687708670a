/* Getting the image into its window without destroying what else the loader brought. */
#include <boot/cpu/atags.h>
#include <boot/cpu/early.h>
#include <libfdt.h>

/* These travel with the image, so the tree is read once however many hops it takes. */
static EARLY_DATA struct plan plan;
static EARLY_DATA const void *fdt;

static void park_tree(void)
{
	void *const parking = (void *)(plan.window + PARKING_OFFSET);
	const uint32_t size = fdt_used_size(fdt);

	fdt = memmove(parking, fdt, size);
	fdt_set_totalsize(parking, size);
	plan.park_tree = false;
}

uintptr_t choose_next_hop(uintptr_t image, uint32_t image_size, const void **boot_data)
{
	const struct area source = { image, image_size };

	if (!plan.window) {
		struct of_tree tree;

		meet_board(*boot_data, &tree);
		plan = choose_window(&tree, source);
		fdt = tree.fdt;
	}

	/* A copy never overlaps its source. */
	if (image != plan.window && overlap(source, window_at(plan.window)))
		return plan.stopover;
	if (board.atags)
		fdt = atags_tree();
	else if (plan.park_tree)
		park_tree();
	*boot_data = fdt;
	return plan.window;
}
