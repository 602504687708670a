/*
 * ATAGS are what an older boot loader passes in place of a device tree: a list of tags, each with a
 * size, a kind and some words of data. The first tag is always ATAG_CORE.
 */
#ifndef BOOT_CPU_ATAGS_H
#define BOOT_CPU_ATAGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ATAG_CORE 0x54410001
#define ATAG_MEM 0x54410002	/* size, start */
#define ATAG_INITRD2 0x54420005 /* start, size */
#define ATAG_CMDLINE 0x54410009
#define ATAGS_MAX_SIZE 16384

struct atag {
	uint32_t words; /* the tag's length, with this header; 0 ends the list */
	uint32_t kind;
	uint32_t data[];
};

static inline bool is_atags(const void *boot_data)
{
	return ((const struct atag *)boot_data)->kind == ATAG_CORE;
}

static inline const struct atag *atag_next(const struct atag *tag)
{
	return (const struct atag *)((const uint32_t *)tag + tag->words);
}

/* Whether the tag is of this kind, and is long enough to hold two words of data. */
static inline bool atag_is_pair(const struct atag *tag, uint32_t kind)
{
	return tag->kind == kind && tag->words >= 4;
}

/* The size of the list with its end mark, or 0 if it is corrupt. Check this before walking it. */
static inline size_t atags_size(const struct atag *tag)
{
	size_t size = sizeof(*tag);

	for (; tag->words; tag = atag_next(tag)) {
		if (tag->words < 2 || tag->words > (ATAGS_MAX_SIZE - size) / 4)
			return 0;
		size += tag->words * 4;
	}
	return size;
}

/* Build a small device tree that says what the tags say. Panics if they do not fit in it. */
const void *atags_to_fdt(const struct atag *tags);
/* The tree that atags_to_fdt() built. It lies in the image, so it moves when the image does. */
const void *atags_tree(void);

#endif
