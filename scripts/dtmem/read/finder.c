/* Finding the blobs in a file: alone, in a row, behind a kernel, or in a FIT image. */
#include <libfdt.h>
#include <scripts/dtmem/read/formats.h>

#define MAGIC "\xd0\x0d\xfe\xed"
#define MAGIC_BYTES 4
#define MAX_BLOBS 4096
#define MAX_TOTAL_MIB 256

struct finder {
	struct input *input;
	size_t total;
};

static bool is_full(const struct finder *finder)
{
	return finder->input->count > MAX_BLOBS || finder->total > MAX_TOTAL_MIB * MIB;
}

/* Add a copy of these bytes to the input's blobs. */
static void keep(struct finder *finder, const char *data, size_t size, bool packed)
{
	struct blob *const blob = add_blob(finder->input);

	append_bytes(&blob->bytes, data, size);
	if (packed)
		inflate_gzip(blob, OF_MAX_BLOB_SIZE / MIB);
	finder->total += blob->bytes.size;
	if (is_full(finder))
		fails(blob,
		      "the file passes the limit of %d trees or %d MiB of them; the rest is not "
		      "read",
		      MAX_BLOBS, MAX_TOTAL_MIB);
}

/* The size of the blob that starts here; 0 if the four bytes only happen to be its magic. */
static size_t size_by_header(const char *data, size_t left)
{
	_Alignas(8) struct fdt_header header;

	if (left < sizeof(header))
		return 0;
	memcpy(&header, data, sizeof(header));
	return fdt_check_header(&header) || fdt_totalsize(&header) < sizeof(header) ?
		       0 :
		       fdt_totalsize(&header);
}

/* Keep an image of a FIT if it is a device tree. Returns where in the file its data ends. */
static size_t read_image(struct finder *finder, struct fit *fit, int image)
{
	const char *const method = fit_text(fit, image, "compression", "none");
	uint64_t start, size;
	struct bytes data;
	struct blob *blob;

	if (!fit_data(fit, image, &start, &size))
		return 0;
	start = MIN(start, fit->file.size);
	data = (struct bytes){ fit->file.data + start, MIN(size, fit->file.size - start) };
	if (strcmp(fit_text(fit, image, "type", ""), "flat_dt") != 0 && !HAS_MAGIC(data, 0, MAGIC))
		return start + data.size;

	if (!strcmp(method, "none") || !strcmp(method, "gzip"))
		keep(finder, data.data, data.size, !strcmp(method, "gzip"));
	else
		fails(add_blob(finder->input),
		      "this tree is packed otherwise than with gzip: extract it with dumpimage");
	blob = &finder->input->blobs[finder->input->count - 1];
	if (!*blob->error)
		fit_images_by_tree(fit, image, &blob->images, blob);
	return start + data.size;
}

/* If a FIT with device trees starts here, keep those and return the FIT's length. Else 0. */
static size_t read_fit(struct finder *finder, struct bytes rest, size_t size)
{
	const size_t before = finder->input->count;
	struct bytes aligned = { NULL, 0 };
	size_t reach = size;
	struct fit fit;
	int image;

	if (size > rest.size || !mentions_images((struct bytes){ rest.data, size }))
		return 0;
	append_bytes(&aligned, rest.data, size);
	if (is_sound_blob(aligned.data, size) && open_fit(&fit, aligned.data, rest)) {
		fdt_for_each_subnode(image, fit.fdt, fit.images) {
			const size_t end = is_full(finder) ? 0 : read_image(finder, &fit, image);

			reach = MAX(reach, end);
		}
		close_fit(&fit);
	}
	free(aligned.data);
	return finder->input->count > before ? reach : 0;
}

void find_blobs(struct bytes file, struct input *input)
{
	struct finder finder = { input, 0 };
	/*
	 * A magic number with a broken header is mostly chance, and is passed over. At this offset,
	 * the file's start or the end of the last blob, it is reported.
	 */
	size_t expected = 0;

	for (size_t at = 0; at < file.size && !is_full(&finder);) {
		char *const data = memmem(file.data + at, file.size - at, MAGIC, MAGIC_BYTES);
		size_t left, size, reach;

		if (!data)
			break;
		at = data - file.data;
		left = file.size - at;
		size = size_by_header(data, left);
		reach = size ? read_fit(&finder, (struct bytes){ data, left }, size) : 0;
		if (!reach && (size || at == expected))
			keep(&finder, data, size ? MIN(size, left) : left, false);
		at += reach ? reach : size ? MIN(size, left) : MAGIC_BYTES;
		if (size)
			expected = at;
	}
}
