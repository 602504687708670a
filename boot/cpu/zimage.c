/* Reading a zImage's header and its table of sizes. */
#include <boot/cpu/cpu.h>

#define MAGIC_OFFSET 0x24
#define START_OFFSET 0x28
#define END_OFFSET 0x2c
#define TABLE_MAGIC_OFFSET 0x34
#define TABLE_OFFSET 0x38
#define HEADER_SIZE 0x3c

#define TABLE_MAGIC 0x45454545
#define TAG_SIZES 0x5a534c4b /* "KLSZ" */

/* A table entry starts with its length in words and its tag. */
enum {
	SIZES_INFLATED_AT = 2,
	SIZES_BSS,
	SIZES_TEXT_OFFSET,
	SIZES_HEAP,
	SIZES_WORDS,
};

int number_option(const struct of_tree *tree, const char *name, uint64_t *value)
{
	struct of_cursor cursor = { 0 };
	struct cmdline_word word;
	int result = 0;

	while (of_next_word(tree, &cursor, &word)) {
		if (!cmdline_word_is(&word, name))
			continue;
		result = word.value && cmdline_parse_size(word.value, word.value_end, value) ? 1 :
											       -1;
	}
	return result;
}

const char *zimage_read_header(struct zimage *zimage)
{
	uint32_t magic, start, end;

	if (zimage->address % 4)
		return "is not aligned to 4 bytes";
	if (!try_read(zimage->address + MAGIC_OFFSET, &magic) ||
	    !try_read(zimage->address + START_OFFSET, &start) ||
	    !try_read(zimage->address + END_OFFSET, &end))
		return "is not in RAM";
	if (magic != ZIMAGE_MAGIC || end < start || end - start < HEADER_SIZE)
		return "is no zImage: bad magic number";
	zimage->size = end - start;
	return zimage->size > PHYS_ADDR_MAX - zimage->address ? "is cut by the end of RAM" : NULL;
}

/* Little-endian, at any alignment. 0 beyond the file's end. */
static uint32_t word_at(const struct zimage *zimage, uint64_t offset)
{
	const volatile uint8_t *bytes;

	if (offset > zimage->size - 4)
		return 0;
	bytes = earlymem_phys_to_virt(zimage->address + (phys_addr_t)offset);
	return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

const char *zimage_read_sizes(struct zimage *zimage)
{
	uint64_t entry = word_at(zimage, TABLE_OFFSET), inflated;
	uint32_t words = 0;

	if (word_at(zimage, TABLE_MAGIC_OFFSET) == TABLE_MAGIC)
		while ((words = word_at(zimage, entry)) && word_at(zimage, entry + 4) != TAG_SIZES)
			entry += 4ULL * words;
	if (words < SIZES_WORDS)
		return "lacks the size table that says where it will inflate";

	inflated = word_at(zimage, word_at(zimage, entry + 4 * SIZES_INFLATED_AT));
	zimage->inflated = (uint32_t)(inflated + word_at(zimage, entry + 4 * SIZES_BSS));
	zimage->text_offset = word_at(zimage, entry + 4 * SIZES_TEXT_OFFSET);
	zimage->heap = word_at(zimage, entry + 4 * SIZES_HEAP);
	/* The file ends with the inflated size, so zeros there mean that it was cut short. */
	if (!inflated || zimage->inflated < inflated || zimage->text_offset < 0x8000)
		return "is cut short, or its size table is corrupt";
	return NULL;
}
