/*
 * A node of an overlay that has a label gets a phandle of its own. Where it is merged into a node
 * that has one already, libfdt before 1.7.1 writes the new over the old, and every reference to the
 * old one breaks. So before the merge, such a node gives its phandle up for the base's.
 */
#include <libfdt.h>
#include <scripts/dtmem/read/internal.h>

/*
 * Change each reference to the phandle `from` into `to`, in a node and below it. `fixups` is the
 * node's counterpart under __local_fixups__, which lists where its properties hold phandles.
 * overlay.c has limited the depth of the recursion.
 */
static void redirect(void *overlay, int node, int fixups, uint32_t from, uint32_t to)
{
	int offset;

	fdt_for_each_property_offset(offset, overlay, fixups) {
		const char *name;
		int bytes, length;
		const fdt32_t *const places = fdt_getprop_by_offset(overlay, offset, &name, &bytes);
		char *const value = fdt_getprop_w(overlay, node, name, &length);

		for (int i = 0; value && length >= 4 && i < bytes / 4; i++) {
			const uint32_t at = fdt32_ld(&places[i]);

			if (at <= (uint32_t)length - 4 && fdt32_ld((fdt32_t *)(value + at)) == from)
				fdt32_st(value + at, to);
		}
	}
	fdt_for_each_subnode(offset, overlay, fixups) {
		const int child =
			fdt_subnode_offset(overlay, node, fdt_get_name(overlay, offset, NULL));

		if (child >= 0)
			redirect(overlay, child, offset, from, to);
	}
}

static void keep_phandles(const void *base, int target, void *overlay, int node, uint32_t delta)
{
	const uint32_t old = fdt_get_phandle(base, target), own = fdt_get_phandle(overlay, node);
	const int fixups = fdt_subnode_offset(overlay, 0, "__local_fixups__");
	int child;

	if (old && own) {
		/* libfdt will add `delta` to each reference. */
		if (fixups >= 0)
			redirect(overlay, 0, fixups, own, old - delta);
		fdt_nop_property(overlay, node, "phandle");
		fdt_nop_property(overlay, node, "linux,phandle");
	}
	fdt_for_each_subnode(child, overlay, node) {
		const int in_base =
			fdt_subnode_offset(base, target, fdt_get_name(overlay, child, NULL));

		if (in_base >= 0)
			keep_phandles(base, in_base, overlay, child, delta);
	}
}

/*
 * The base's node that a fragment applies to, by its target-path or by the label that __fixups__
 * has for it. Negative if there is none.
 */
static int target_of(const void *base, const void *overlay, int fragment)
{
	const char *path = fdt_stringlist_get(overlay, fragment, "target-path", 0, NULL);
	const int fixups = fdt_subnode_offset(overlay, 0, "__fixups__");
	char *const place = format_text("/%s:target:0", fdt_get_name(overlay, fragment, NULL));
	int offset;

	fdt_for_each_property_offset(offset, overlay, fixups) {
		const char *label;
		int length;
		const char *const places = fdt_getprop_by_offset(overlay, offset, &label, &length);

		if (fdt_stringlist_contains(places, length, place))
			path = fdt_stringlist_get(base, fdt_subnode_offset(base, 0, "__symbols__"),
						  label, 0, NULL);
	}
	free(place);
	return path && *path == '/' ? fdt_path_offset(base, path) : -1;
}

void keep_base_phandles(const void *base, void *overlay)
{
	uint32_t delta;
	int fragment;

	if (fdt_find_max_phandle(base, &delta))
		return;
	fdt_for_each_subnode(fragment, overlay, 0) {
		const int node = fdt_subnode_offset(overlay, fragment, "__overlay__");
		const int target = node < 0 ? -1 : target_of(base, overlay, fragment);

		if (target >= 0)
			keep_phandles(base, target, overlay, node, delta);
	}
}
