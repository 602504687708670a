/* What the readers of images share. Each that returns false has set outcome->error. */
#ifndef DTMEM_READ_FORMATS_H
#define DTMEM_READ_FORMATS_H

#include <scripts/dtmem/read/internal.h>

/* A number of `width` bytes at any alignment. Bytes beyond the end count as 0. */
static inline uint64_t number_at(struct bytes bytes, uint64_t offset, int width, bool is_big_endian)
{
	uint64_t number = 0;

	for (int i = 0; i < width; i++) {
		const uint64_t at = offset + (is_big_endian ? i : width - 1 - i);

		number = number << 8 | (at < bytes.size ? (uint8_t)bytes.data[at] : 0);
	}
	return number;
}

static inline uint64_t little_endian(struct bytes bytes, uint64_t offset, int width)
{
	return number_at(bytes, offset, width, false);
}

/* Whether a file has `size` bytes at `offset`. */
static inline bool is_in_file(struct bytes file, uint64_t offset, uint64_t size)
{
	return offset <= file.size && size <= file.size - offset;
}

/* unpack.c: these fill in an image's size, and its format if the contents have a known header. */

bool describe_plain(struct bytes data, struct image *image, struct blob *outcome);
/* `method` is a value of a FIT's `compression`. */
bool describe_packed(struct bytes data, const char *method, bool is_kernel, struct image *image,
		     struct blob *outcome);
/* Describe a file that is no FIT or uImage, so that only its own first bytes tell what it is. */
bool describe_file(struct bytes file, struct image *image, struct blob *outcome);

/* elf.c */

/* Fill an empty list with an ELF file's loadable segments, in address order. */
bool read_segments(struct bytes file, struct images *images, struct blob *outcome);

/* fit.c */

struct fit {
	const void *fdt;      /* the FIT's tree, at an address that libfdt accepts */
	struct bytes file;    /* from the FIT's first byte on; external data lies behind the tree */
	const uint64_t *base; /* where the file is loaded; NULL if that is not known */
	int images;	      /* the offset of /images */
	/* The images that have been described, since many configurations share one kernel. */
	struct cached_image *cached;
	size_t cached_count;
};

/* Whether a blob might be a FIT. It may be damaged, and need not be aligned. */
bool mentions_images(struct bytes blob);
/* Whether libfdt can walk a blob of any size. Its header is sound. */
bool is_sound_blob(const void *fdt, size_t size);
/* `fdt` is a sound blob. False if it is no FIT. */
bool open_fit(struct fit *fit, const void *fdt, struct bytes file);
void close_fit(struct fit *fit);

/* The first string of a node's property; `otherwise` if there is none. */
const char *fit_text(const struct fit *fit, int node, const char *name, const char *otherwise);
/* Where in the file an image's data is said to lie. False if the node does not say. */
bool fit_data(const struct fit *fit, int image, uint64_t *offset, uint64_t *size);

/* Add the images of a configuration, which for NULL is the default one. */
bool fit_images_by_name(struct fit *fit, const char *choice, struct images *images,
			struct blob *outcome);
/* Add the images of the configuration that boots with the tree in this image node, if one does. */
bool fit_images_by_tree(struct fit *fit, int tree, struct images *images, struct blob *outcome);

#endif
