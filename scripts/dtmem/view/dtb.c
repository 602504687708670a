/* --dtb: the tree written back. */
#include <libfdt.h>
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>

bool show_dtb(const struct report *report)
{
	struct claim *claim;
	size_t size;
	void *blob;
	bool ok;

	for (size_t i = 0; i < report->finding_count; i++)
		put_finding(stderr, &report->findings[i], "", NULL);
	/*
	 * The writer leaves out claims of the kind CLAIM_LOADED, such as the boot image itself.
	 * What --load names must stay reserved, so it gets another kind.
	 */
	for_each_claim(claim)
		if (is_load(claim))
			claim->kind = CLAIM_RESERVED;

	size = of_write_tree_size(report->tree);
	blob = resize(NULL, size);
	ok = !of_write_tree(report->tree, blob, size);
	if (ok)
		fwrite(blob, 1, fdt_totalsize(blob), stdout);
	free(blob);
	return ok;
}
