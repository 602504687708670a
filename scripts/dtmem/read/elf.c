/* The segments of an ELF file of either width and byte order. */
#include <elf.h>
#include <scripts/dtmem/read/formats.h>

struct elf {
	struct bytes file;
	bool is_wide;
	bool is_big_endian;
};

/* The size of Elf32_TYPE or Elf64_TYPE, and a member of the one that lies at `offset`. */
#define SIZE_OF(elf, type) ((elf).is_wide ? sizeof(Elf64_##type) : sizeof(Elf32_##type))
#define FIELD(elf, offset, type, member)                             \
	((elf).is_wide ? MEMBER(elf, offset, Elf64_##type, member) : \
			 MEMBER(elf, offset, Elf32_##type, member))
#define MEMBER(elf, offset, type, member)                                                     \
	number_at((elf).file, (offset) + offsetof(type, member), sizeof(((type *)0)->member), \
		  (elf).is_big_endian)

static bool read_segment(struct elf elf, uint64_t header, struct images *images,
			 struct blob *outcome)
{
	const uint64_t in_file = FIELD(elf, header, Phdr, p_filesz);
	const struct image segment = { .format = IMAGE_PROGRAM,
				       .base = FIELD(elf, header, Phdr, p_paddr),
				       .size = FIELD(elf, header, Phdr, p_memsz) };

	if (FIELD(elf, header, Phdr, p_type) != PT_LOAD || !segment.size)
		return true;
	if (in_file && !is_in_file(elf.file, FIELD(elf, header, Phdr, p_offset), in_file))
		return fails(outcome, "this ELF file is cut short: a segment lies beyond its end");
	if (in_file > segment.size)
		return fails(outcome, "this ELF file is corrupt: a segment is larger in the file "
				      "than in memory");
	add_image(images, segment);
	return true;
}

static int compare_bases(const void *a, const void *b)
{
	const struct image *const first = a, *const second = b;

	return (first->base > second->base) - (first->base < second->base);
}

bool read_segments(struct bytes file, struct images *images, struct blob *outcome)
{
	const uint64_t class = little_endian(file, EI_CLASS, 1);
	const uint64_t order = little_endian(file, EI_DATA, 1);
	const struct elf elf = { file, class == ELFCLASS64, order == ELFDATA2MSB };
	const uint64_t table = FIELD(elf, 0, Ehdr, e_phoff), count = FIELD(elf, 0, Ehdr, e_phnum);
	const uint64_t step = FIELD(elf, 0, Ehdr, e_phentsize);

	if (file.size < SIZE_OF(elf, Ehdr))
		return fails(outcome, "this ELF file is cut short inside its header");
	if ((class != ELFCLASS32 && !elf.is_wide) || (order != ELFDATA2LSB && !elf.is_big_endian) ||
	    (count && step < SIZE_OF(elf, Phdr)))
		return fails(outcome, "this ELF file's header is corrupt");
	if (!is_in_file(file, table, count * step))
		return fails(outcome,
			     "this ELF file is cut short: its program headers lie beyond its end");
	for (uint64_t i = 0; i < count; i++)
		if (!read_segment(elf, table + i * step, images, outcome))
			return false;
	if (!images->count)
		return fails(outcome, "this ELF file has no segment to load");
	qsort(images->items, images->count, sizeof(*images->items), compare_bases);
	return true;
}
