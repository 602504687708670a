/*
 * What a file becomes in RAM once a loader has dealt with it: a list of images. A plain file is one
 * image. A FIT or a uImage, which are U-Boot's containers for kernels and other files, is the file
 * itself and each image that is unpacked from it. An ELF file is its segments. Nothing here knows a
 * board; view/pieces.c puts the images into a board's map.
 */
#ifndef DTMEM_READ_IMAGES_H
#define DTMEM_READ_IMAGES_H

#include <drivers/zimage.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum image_format {
	IMAGE_DATA,	 /* bytes that stay as they are, such as an initrd */
	IMAGE_PROGRAM,	 /* code that may be meant for an SRAM, or for a reserved region */
	IMAGE_CONTAINER, /* the file from which the images after it are taken */
	IMAGE_DTB,
	IMAGE_ZIMAGE,
	IMAGE_ARM64,
	IMAGE_RISCV,
};

struct image {
	char *part; /* its name in a FIT or a uImage; else NULL */
	enum image_format format;
	uint64_t base;
	uint64_t size;	    /* unpacked, as the loader writes it; 0 if its place is not known */
	bool was_packed;    /* the loader unpacks it */
	bool is_in_place;   /* it is used where it lies in its container */
	const char *caveat; /* NULL, or why `size` is not all that it takes; a constant */

	bool is_fit; /* for IMAGE_CONTAINER */
	/* For IMAGE_ZIMAGE; its address is not set. */
	struct zimage zimage;
	/* For IMAGE_ARM64 and IMAGE_RISCV, from the header. */
	uint64_t size_with_bss; /* 0 in kernels before 3.17 */
	uint64_t text_offset;
	bool runs_anywhere; /* not only at the start of RAM */
};

static inline uint64_t size_in_memory(const struct image *image)
{
	return image->size_with_bss > image->size ? image->size_with_bss : image->size;
}

struct images {
	struct image *items;
	size_t count;
};

struct bytes;
struct blob;

/*
 * The images of a file that is loaded at *base, which is NULL if the user gave none. `choice` names
 * a FIT's configuration, or is NULL. The file's bytes are aligned to 8, and need no NUL behind
 * them. False if it is cut short or damaged, with the cause in outcome->error.
 */
bool read_images(const struct bytes *file, const uint64_t *base, const char *choice,
		 struct images *images, struct blob *outcome);

/* The list takes image.part over. */
void add_image(struct images *images, struct image image);
void free_images(struct images *images);

#endif
