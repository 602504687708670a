/* Finding the blobs in a file: alone, in a row, behind a kernel, or in a FIT image. */
#include <libfdt.h>
#include <scripts/dtmem/read/internal.h>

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

/* A FIT can be larger than of_blob_fault() allows. libfdt 1.6 loops on a negative length. */
static bool is_sound(const void *fdt, size_t size)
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

static bool read_cell(const void *fit, int image, const char *name, size_t *value)
{
	int length;
	const fdt32_t *const cell = fdt_getprop(fit, image, name, &length);

	if (!cell || length != sizeof(*cell))
		return false;
	*value = fdt32_ld(cell);
	return true;
}

static bool says(const void *fit, int image, const char *name, const char *value)
{
	return fdt_stringlist_search(fit, image, name, value) == 0;
}

/* `file` is the FIT with what follows it, where external data lies. Returns where the data ends. */
static size_t read_image(struct finder *finder, const void *fit, int image, struct bytes file)
{
	int length = 0;
	const char *data = fdt_getprop(fit, image, "data", &length);
	size_t size = data ? length : 0, start = 0;
	bool packed;

	if (!data && read_cell(fit, image, "data-size", &size)) {
		if (read_cell(fit, image, "data-offset", &start))
			start += ROUND_UP(fdt_totalsize(fit), 4);
		else
			read_cell(fit, image, "data-position", &start);
		start = MIN(start, file.size);
		size = MIN(size, file.size - start);
		data = file.data + start;
	}
	if (!data || !(says(fit, image, "type", "flat_dt") ||
		       (size >= MAGIC_BYTES && !memcmp(data, MAGIC, MAGIC_BYTES))))
		return start + size;
	packed = says(fit, image, "compression", "gzip");
	if (packed || says(fit, image, "compression", "none") ||
	    !fdt_getprop(fit, image, "compression", NULL))
		keep(finder, data, size, packed);
	else
		fails(add_blob(finder->input),
		      "this tree is packed otherwise than with gzip: extract it with dumpimage");
	return start + size;
}

/* If a FIT with trees starts here, keep those and return how far it reaches. Else 0. */
static size_t read_fit(struct finder *finder, struct bytes rest, size_t size)
{
	static const char images_tag[] = "\0\0\0\1images";
	const size_t before = finder->input->count;
	struct bytes fit = { NULL, 0 };
	size_t reach = size;
	int images, image;

	if (size > rest.size || !memmem(rest.data, size, images_tag, sizeof(images_tag)))
		return 0;
	append_bytes(&fit, rest.data, size); /* to align it */
	images = is_sound(fit.data, size) && !fdt_getprop(fit.data, 0, "compatible", NULL) ?
			 fdt_subnode_offset(fit.data, 0, "images") :
			 -1;
	if (images >= 0) {
		fdt_for_each_subnode(image, fit.data, images) {
			const size_t end =
				is_full(finder) ? 0 : read_image(finder, fit.data, image, rest);

			reach = MAX(reach, end);
		}
	}
	free(fit.data);
	return finder->input->count > before ? reach : 0;
}

void find_blobs(struct bytes file, struct input *input)
{
	struct finder finder = { input, 0 };
	/* At the start, and right behind a blob, even a broken one is meant as one. */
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
