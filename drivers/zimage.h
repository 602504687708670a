/*
 * An arm zImage: its header, its table of sizes, and the RAM that it takes once it is started.
 * The boot image and dtmem both read a zImage with these functions. Assembly files include this
 * header for the magic number.
 *
 *	the kernel's start of RAM    + text offset
 *	|.....................[tables][inflated kernel][.bss]
 *	                                               [zImage][its stack and heap]
 *
 * A zImage that lies where the kernel will be first copies itself to the place in the second row.
 */
#ifndef DRIVERS_ZIMAGE_H
#define DRIVERS_ZIMAGE_H

#define ZIMAGE_MAGIC 0x016f2818

#ifndef __ASSEMBLER__

#include <stdint.h>

#define ZIMAGE_MAGIC_OFFSET 0x24
#define ZIMAGE_START_OFFSET 0x28
#define ZIMAGE_END_OFFSET 0x2c
#define ZIMAGE_TABLE_MAGIC_OFFSET 0x34
#define ZIMAGE_TABLE_OFFSET 0x38
#define ZIMAGE_HEADER_SIZE 0x3c

#define ZIMAGE_TABLE_MAGIC 0x45454545
#define ZIMAGE_TAG_SIZES 0x5a534c4b /* "KLSZ" */

#define ZIMAGE_FIRST_TABLES 0x5000 /* the kernel's page tables with LPAE; 0x4000 without */
#define ZIMAGE_LEAST_TEXT_OFFSET 0x8000
#define ZIMAGE_BSS_AND_STACK 0x10000 /* an upper bound for the decompressor's own */

/* Word numbers in the table's KLSZ entry. Words 0 and 1 of every entry are its length and its tag.
 */
enum {
	ZIMAGE_SIZES_INFLATED_AT = 2,
	ZIMAGE_SIZES_BSS,
	ZIMAGE_SIZES_TEXT_OFFSET,
	ZIMAGE_SIZES_HEAP,
	ZIMAGE_SIZES_WORDS,
};

struct zimage {
	uint32_t address;
	uint32_t size;
	/* The rest comes from the table of sizes. */
	uint32_t inflated; /* the size of the inflated kernel, with its .bss */
	uint32_t bss;
	uint32_t text_offset;
	uint32_t heap;
};

enum zimage_table {
	ZIMAGE_TABLE_READ,
	ZIMAGE_TABLE_ABSENT,  /* also an old kernel's entry with too few words */
	ZIMAGE_TABLE_CORRUPT, /* also a file that is cut short */
};

/* The file's size, from three words of its header; or 0 if it is not a zImage. */
static inline uint32_t zimage_size(uint32_t magic, uint32_t start, uint32_t end)
{
	if (magic != ZIMAGE_MAGIC || end < start || end - start < ZIMAGE_HEADER_SIZE)
		return 0;
	return end - start;
}

/* A little-endian word of the file, at any alignment. 0 beyond the file's end. */
static inline uint32_t zimage_word(const struct zimage *zimage, const volatile uint8_t *file,
				   uint64_t offset)
{
	if (offset > zimage->size - 4)
		return 0;
	file += offset;
	return file[0] | file[1] << 8 | file[2] << 16 | (uint32_t)file[3] << 24;
}

/* Fill in the sizes from `file`, which has zimage->size bytes. */
static inline enum zimage_table zimage_read_table(struct zimage *zimage,
						  const volatile uint8_t *file)
{
	uint64_t entry = zimage_word(zimage, file, ZIMAGE_TABLE_OFFSET);
	uint32_t words, sizes[ZIMAGE_SIZES_WORDS], without_bss;

	if (zimage_word(zimage, file, ZIMAGE_TABLE_MAGIC_OFFSET) != ZIMAGE_TABLE_MAGIC)
		return ZIMAGE_TABLE_ABSENT;
	while ((words = zimage_word(zimage, file, entry)) &&
	       zimage_word(zimage, file, entry + 4) != ZIMAGE_TAG_SIZES)
		entry += 4ULL * words;
	if (words < ZIMAGE_SIZES_WORDS)
		return ZIMAGE_TABLE_ABSENT;
	for (int i = 0; i < ZIMAGE_SIZES_WORDS; i++)
		sizes[i] = zimage_word(zimage, file, entry + 4 * i);

	without_bss = zimage_word(zimage, file, sizes[ZIMAGE_SIZES_INFLATED_AT]);
	zimage->bss = sizes[ZIMAGE_SIZES_BSS];
	zimage->inflated = without_bss + zimage->bss;
	zimage->text_offset = sizes[ZIMAGE_SIZES_TEXT_OFFSET];
	zimage->heap = sizes[ZIMAGE_SIZES_HEAP];
	/* The file ends with the inflated size, so zeros there mean that it was cut short. */
	if (!without_bss || zimage->inflated < without_bss ||
	    zimage->text_offset < ZIMAGE_LEAST_TEXT_OFFSET)
		return ZIMAGE_TABLE_CORRUPT;
	return ZIMAGE_TABLE_READ;
}

/* Where the kernel's first page tables begin and its .bss ends, if its RAM begins at ram_start. */
static inline uint64_t zimage_kernel_start(const struct zimage *zimage, uint64_t ram_start)
{
	return ram_start + zimage->text_offset - ZIMAGE_FIRST_TABLES;
}

static inline uint64_t zimage_kernel_end(const struct zimage *zimage, uint64_t ram_start)
{
	return ram_start + zimage->text_offset + zimage->inflated;
}

/* The bytes that the zImage itself takes while it runs. */
static inline uint64_t zimage_running_size(const struct zimage *zimage)
{
	return (uint64_t)zimage->size + ZIMAGE_BSS_AND_STACK + zimage->heap;
}

#endif
#endif
