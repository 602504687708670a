/* Applying overlays with libfdt, and saying which target is absent when that fails. */
#include <libfdt.h>
#include <scripts/dtmem/read/internal.h>
#include <unistd.h>

#define MAX_DEPTH 64 /* libfdt merges by recursion */

/* NULL, or why a file cannot be used as an overlay. */
static const char *overlay_fault(const struct input *overlay)
{
	const struct bytes bytes = overlay->blobs->bytes;
	const char *const fault = *overlay->blobs->error ? overlay->blobs->error :
							   of_blob_fault(bytes.data, bytes.size);
	bool has_fragment = false;

	if (strpbrk(base_name(overlay->path), ",:") && access(overlay->path, F_OK))
		return "no file has that name, and parameters as in a Raspberry Pi's config.txt "
		       "are not applied: merge it with the Pi's dtmerge first";
	if (overlay->count > 1)
		return "it holds more than one tree";
	if (fault)
		return fault;
	for (int node = 0, depth = 0; node >= 0 && depth >= 0;
	     node = fdt_next_node(bytes.data, node, &depth)) {
		if (depth > MAX_DEPTH)
			return "its nodes are nested too deeply";
		has_fragment |=
			depth == 2 && !strcmp(fdt_get_name(bytes.data, node, NULL), "__overlay__");
	}
	return has_fragment ? NULL :
			      "it is not an overlay: it has no fragment, as /plugin/ would give it";
}

/* A label or a path that the overlay needs and the base lacks; NULL if there is none. */
static const char *absent_target(const void *base, const void *overlay)
{
	const int symbols = fdt_subnode_offset(base, 0, "__symbols__"),
		  fixups = fdt_subnode_offset(overlay, 0, "__fixups__");
	const char *name;
	int offset;

	if (fixups >= 0)
		fdt_for_each_property_offset(offset, overlay, fixups)
			if (fdt_getprop_by_offset(overlay, offset, &name, NULL) &&
			    !fdt_getprop(base, symbols, name, NULL))
				return name;
	fdt_for_each_subnode(offset, overlay, 0) {
		name = fdt_stringlist_get(overlay, offset, "target-path", 0, NULL);
		if (name && *name == '/' && fdt_path_offset(base, name) < 0)
			return name;
	}
	return NULL;
}

static void apply(struct blob *base, const struct input *overlay)
{
	const struct bytes patch = overlay->blobs->bytes;
	const char *fault = overlay_fault(overlay);
	int error = -FDT_ERR_NOSPACE;

	if (fault) {
		fails(base, "the overlay %s: %.240s", SAFE_TEXT(overlay->path), fault);
		return;
	}
	/*
	 * How much room the result needs is not known, so each try doubles it. A failure damages
	 * both trees, so each try works on copies.
	 */
	for (size_t room = base->bytes.size + 2 * patch.size;
	     error == -FDT_ERR_NOSPACE && room < 16 * OF_MAX_BLOB_SIZE; room *= 2) {
		struct bytes merged = { resize(NULL, room + 1), 0 }, copy = { NULL, 0 };

		append_bytes(&copy, patch.data, patch.size);
		keep_base_phandles(base->bytes.data, copy.data);
		error = fdt_open_into(base->bytes.data, merged.data, (int)room);
		error = error ? error : fdt_overlay_apply(merged.data, copy.data);
		error = error ? error : fdt_pack(merged.data);
		free(copy.data);
		free(error ? merged.data : base->bytes.data);
		if (!error)
			base->bytes = (struct bytes){ merged.data, fdt_totalsize(merged.data) };
	}
	if (!error)
		return;
	fault = absent_target(base->bytes.data, patch.data);
	if (!fault)
		fails(base, "the overlay %s does not apply: %s", SAFE_TEXT(overlay->path),
		      fdt_strerror(error));
	else
		fails(base, "the overlay %s does not apply: its target %.100s is absent%s",
		      SAFE_TEXT(overlay->path), SAFE_TEXT(fault),
		      *fault != '/' && fdt_subnode_offset(base->bytes.data, 0, "__symbols__") < 0 ?
			      ", as the base has no labels: give its source, or compile it with "
			      "dtc -@" :
			      "");
}

void apply_overlays(struct input *input, const struct input *overlays, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		for (struct blob *base = input->blobs; base < input->blobs + input->count; base++)
			if (!*base->error && !of_blob_fault(base->bytes.data, base->bytes.size))
				apply(base, &overlays[i]);
		if (overlays[i].listing_count)
			add_listing(input, overlays[i].path, overlays[i].listings->text,
				    overlays[i].listings->source);
	}
}
