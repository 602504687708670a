/*
 * U-Boot's Flattened Image Tree: a blob whose /images hold kernels, trees and other files, and
 * whose /configurations say which of them boot together.
 */
#include <libfdt.h>
#include <scripts/dtmem/read/formats.h>

#define MAX_IMAGES 128 /* in one configuration */

/* An image that has been described before, which saves unpacking it again. */
struct cached_image {
	int node;
	struct image image; /* without its name */
};

/* One configuration's images, as they are collected. */
struct selection {
	int nodes[MAX_IMAGES];
	size_t count;
};

bool mentions_images(struct bytes blob)
{
	static const char tag[] = "\0\0\0\1images";

	return memmem(blob.data, blob.size, tag, sizeof(tag));
}

/*
 * The library's of_blob_fault() cannot be used, since a FIT may be larger than it allows. The tags
 * are walked first, because libfdt 1.6 loops for ever on a property of negative length.
 */
bool is_sound_blob(const void *fdt, size_t size)
{
	int offset = 0, next, length;

	if (fdt_version(fdt) < 17 || fdt_off_dt_struct(fdt) % 4 || fdt_off_mem_rsvmap(fdt) % 8)
		return false;
	for (uint32_t tag; (tag = fdt_next_tag(fdt, offset, &next)) != FDT_END; offset = next)
		if (next <= offset ||
		    (tag == FDT_PROP &&
		     (!fdt_getprop_by_offset(fdt, offset, NULL, &length) || length < 0)))
			return false;
	return next > offset && fdt_get_name(fdt, 0, NULL) && !fdt_check_full(fdt, size);
}

bool open_fit(struct fit *fit, const void *fdt, struct bytes file)
{
	*fit = (struct fit){ fdt, file, .images = fdt_subnode_offset(fdt, 0, "images") };
	/* A board's tree may have a node /images too, but it also has a root compatible. */
	return fit->images >= 0 && !fdt_getprop(fdt, 0, "compatible", NULL);
}

void close_fit(struct fit *fit)
{
	free(fit->cached);
}

const char *fit_text(const struct fit *fit, int node, const char *name, const char *otherwise)
{
	const char *const text = fdt_stringlist_get(fit->fdt, node, name, 0, NULL);

	return text ? text : otherwise;
}

/* Read a property of one cell or two. False if it is absent or has another length. */
static bool read_number(const struct fit *fit, int node, const char *name, uint64_t *value)
{
	int length;
	const char *const cells = fdt_getprop(fit->fdt, node, name, &length);

	if (!cells || (length != 4 && length != 8))
		return false;
	*value = number_at((struct bytes){ (char *)cells, length }, 0, length, true);
	return true;
}

bool fit_data(const struct fit *fit, int image, uint64_t *offset, uint64_t *size)
{
	int length;
	const char *const data = fdt_getprop(fit->fdt, image, "data", &length);

	if (data) {
		*offset = data - (const char *)fit->fdt;
		*size = length;
		return true;
	}
	if (!read_number(fit, image, "data-size", size))
		return false;
	if (!read_number(fit, image, "data-offset", offset))
		return read_number(fit, image, "data-position", offset);
	*offset = MIN(*offset, fit->file.size) + ROUND_UP((uint64_t)fdt_totalsize(fit->fdt), 4);
	return true;
}

static const char *name_of(const struct fit *fit, int node)
{
	return fdt_get_name(fit->fdt, node, NULL);
}

static bool has_type(const struct fit *fit, int image, const char *type)
{
	return !strcmp(fit_text(fit, image, "type", ""), type);
}

static bool is_program(const struct fit *fit, int image)
{
	return has_type(fit, image, "firmware") || has_type(fit, image, "standalone") ||
	       has_type(fit, image, "tee") || has_type(fit, image, "tfa-bl31") ||
	       has_type(fit, image, "copro");
}

/*
 * Work out an image's address, size and format. One that U-Boot leaves in the file, or moves to a
 * safe place of its own choice, keeps the size 0.
 */
static bool describe(const struct fit *fit, int node, struct image *image, struct blob *outcome)
{
	const bool is_noload = has_type(fit, node, "kernel_noload");
	const bool is_kernel = is_noload || has_type(fit, node, "kernel");
	const bool has_load = read_number(fit, node, "load", &image->base);
	uint64_t offset, size;
	struct bytes data;

	if (!fit_data(fit, node, &offset, &size))
		return fails(outcome, "it has no data");
	if (!is_in_file(fit->file, offset, size))
		return fails(outcome, "the file is cut short, and its data lies beyond the end");
	if (!has_load && fdt_getprop(fit->fdt, node, "load", NULL))
		return fails(outcome, "its load address is not one cell or two");
	if (!has_load || is_noload) {
		if (is_kernel)
			image->caveat = "it has no load address, so the loader chooses its place";
		return true;
	}

	data = (struct bytes){ fit->file.data + offset, size };
	if (has_type(fit, node, "ramdisk")) {
		/* Linux unpacks an initrd, whatever the FIT says. The address 0 stands for none. */
		image->size = image->base ? size : 0;
	} else {
		image->format = is_program(fit, node) ? IMAGE_PROGRAM : IMAGE_DATA;
		if (!describe_packed(data, fit_text(fit, node, "compression", "none"), is_kernel,
				     image, outcome))
			return false;
	}
	image->is_in_place = fit->base && !image->was_packed && image->base == *fit->base + offset;
	return true;
}

static bool add_node(struct fit *fit, int node, struct images *images, struct blob *outcome)
{
	struct image image = { 0 };
	struct blob fault = { 0 };
	size_t i = 0;

	while (i < fit->cached_count && fit->cached[i].node != node)
		i++;
	if (i == fit->cached_count) {
		if (!describe(fit, node, &image, &fault))
			return fails(outcome, "the FIT's image %s: %s",
				     SAFE_TEXT(name_of(fit, node)), fault.error);
		fit->cached = resize(fit->cached, (i + 1) * sizeof(*fit->cached));
		fit->cached[fit->cached_count++] = (struct cached_image){ node, image };
	}
	image = fit->cached[i].image;
	if (image.size || image.caveat) {
		image.part = format_text("%s", name_of(fit, node));
		add_image(images, image);
	}
	return true;
}

static bool select_node(struct selection *selection, int node, struct blob *outcome)
{
	for (size_t i = 0; i < selection->count; i++)
		if (selection->nodes[i] == node)
			return true;
	if (selection->count == MAX_IMAGES)
		return fails(outcome, "the FIT boots more than the limit of %d images at once",
			     MAX_IMAGES);
	selection->nodes[selection->count++] = node;
	return true;
}

/* Select up to `most` of the images that a configuration's property names. */
static bool select_named(const struct fit *fit, int configuration, const char *property, int most,
			 struct selection *selection, struct blob *outcome)
{
	for (int i = 0; i < most; i++) {
		const char *const name =
			fdt_stringlist_get(fit->fdt, configuration, property, i, NULL);
		const int node = name ? fdt_subnode_offset(fit->fdt, fit->images, name) : 0;

		if (!name)
			break;
		if (node < 0)
			return fails(outcome, "the FIT's configuration %s names %s, which it lacks",
				     SAFE_TEXT(name_of(fit, configuration)), SAFE_TEXT(name));
		if (!select_node(selection, node, outcome))
			return false;
	}
	return true;
}

static bool select_configuration(const struct fit *fit, int configuration,
				 struct selection *selection, struct blob *outcome)
{
	/* Further trees are overlays. They are applied in turn, so they may share one address. */
	static const char *const single[] = { "kernel", "firmware", "standalone", "ramdisk",
					      "fdt",	"fpga",	    "setup" };

	for (size_t i = 0; i < ARRAY_SIZE(single); i++)
		if (!select_named(fit, configuration, single[i], 1, selection, outcome))
			return false;
	return select_named(fit, configuration, "loadables", MAX_IMAGES + 1, selection, outcome);
}

/* Without configurations, the first image of each type is taken to boot. */
static bool select_one_of_each_type(const struct fit *fit, struct selection *selection,
				    struct blob *outcome)
{
	int node;

	fdt_for_each_subnode(node, fit->fdt, fit->images) {
		const char *const type = fit_text(fit, node, "type", "");
		bool is_first = *type;

		for (size_t i = 0; i < selection->count; i++)
			is_first &= !has_type(fit, selection->nodes[i], type);
		if (is_first && !select_node(selection, node, outcome))
			return false;
	}
	return true;
}

/*
 * Add the images of a configuration. `configuration` is negative if the FIT has none. `tree` is the
 * node of a device tree that must be among them, or negative.
 */
static bool add_images(struct fit *fit, int configuration, int tree, struct images *images,
		       struct blob *outcome)
{
	struct selection selection = { { tree }, tree >= 0 };
	bool ok = configuration >= 0 ?
			  select_configuration(fit, configuration, &selection, outcome) :
			  select_one_of_each_type(fit, &selection, outcome);

	for (size_t i = 0; ok && i < selection.count; i++)
		ok = add_node(fit, selection.nodes[i], images, outcome);
	return ok;
}

static int configurations_of(const struct fit *fit)
{
	return fdt_subnode_offset(fit->fdt, 0, "configurations");
}

/*
 * The node of a configuration; negative if there is none. NULL asks for the default one, or for the
 * first if the FIT names no default.
 */
static int find_configuration(const struct fit *fit, const char *name)
{
	const int all = configurations_of(fit);

	if (all < 0)
		return all;
	if (!name)
		name = fit_text(fit, all, "default", NULL);
	return name ? fdt_subnode_offset(fit->fdt, all, name) : fdt_first_subnode(fit->fdt, all);
}

bool fit_images_by_name(struct fit *fit, const char *choice, struct images *images,
			struct blob *outcome)
{
	const char *const name =
		choice ? choice : fit_text(fit, configurations_of(fit), "default", NULL);
	const int configuration = find_configuration(fit, name);

	if (name && configuration < 0)
		return fails(outcome, "the FIT has no configuration %s", SAFE_TEXT(name));
	return add_images(fit, configuration, -1, images, outcome);
}

static bool boots_with(const struct fit *fit, int configuration, int tree)
{
	return !strcmp(fit_text(fit, configuration, "fdt", ""), name_of(fit, tree));
}

bool fit_images_by_tree(struct fit *fit, int tree, struct images *images, struct blob *outcome)
{
	const int all = configurations_of(fit);
	int configuration = find_configuration(fit, NULL);

	if (all < 0 || (configuration >= 0 && boots_with(fit, configuration, tree)))
		return add_images(fit, configuration, tree, images, outcome);
	fdt_for_each_subnode(configuration, fit->fdt, all)
		if (boots_with(fit, configuration, tree))
			return add_images(fit, configuration, tree, images, outcome);
	return true;
}
