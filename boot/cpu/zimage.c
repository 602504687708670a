/* Finding the zImage of linux= in RAM. <drivers/zimage.h> knows its format. */
#include <boot/cpu/cpu.h>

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
	if (!try_read(zimage->address + ZIMAGE_MAGIC_OFFSET, &magic) ||
	    !try_read(zimage->address + ZIMAGE_START_OFFSET, &start) ||
	    !try_read(zimage->address + ZIMAGE_END_OFFSET, &end))
		return "is not in RAM";
	zimage->size = zimage_size(magic, start, end);
	if (!zimage->size)
		return "is no zImage: bad magic number";
	return zimage->size > PHYS_ADDR_MAX - zimage->address ? "is cut by the end of RAM" : NULL;
}

const char *zimage_read_sizes(struct zimage *zimage)
{
	switch (zimage_read_table(zimage, earlymem_phys_to_virt(zimage->address))) {
	case ZIMAGE_TABLE_ABSENT:
		return "lacks the size table that says where it will inflate";
	case ZIMAGE_TABLE_CORRUPT:
		return "is cut short, or its size table is corrupt";
	default:
		return NULL;
	}
}
