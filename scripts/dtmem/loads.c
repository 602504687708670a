/* The arguments of --load and --firmware: NAME=SIZE@BASE, or NAME=FILE[#CONFIGURATION][@BASE]. */
#include <drivers/of/cmdline.h>
#include <errno.h>
#include <fcntl.h>
#include <scripts/dtmem/dtmem.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static const char part_missing[] = "a part is missing or no number";
static const char no_bytes[] = "it is empty, or runs past the end of all addresses";

/*
 * Map a file into memory, since it may be a whole disk's image of which only the header is read.
 * Returns NULL, or why the file cannot be used.
 */
static const char *map_file(const char *path, struct bytes *file)
{
	struct stat status;
	int descriptor, error;

	if (stat(path, &status))
		return errno == ENOENT ? "it names no size and no file" : strerror(errno);
	if (!S_ISREG(status.st_mode))
		return "that is not a plain file";
	if (!status.st_size)
		return no_bytes;
	descriptor = open(path, O_RDONLY);
	if (descriptor < 0)
		return strerror(errno);
	file->size = status.st_size;
	file->data = mmap(NULL, file->size, PROT_READ, MAP_PRIVATE, descriptor, 0);
	error = errno;
	close(descriptor);
	return file->data == MAP_FAILED ? strerror(error) : NULL;
}

/*
 * An ELF file says where its segments go, so @BASE cannot move them. For --load, BASE is where the
 * loader keeps the file while it copies the segments. For --firmware it only earns a note.
 */
static void note_base_of_elf(struct load *load, uint64_t base, size_t file_size)
{
	struct image *const lowest = load->images.items;

	if (lowest->format != IMAGE_PROGRAM || lowest->base == base)
		return;
	if (load->is_firmware)
		lowest->caveat = "this ELF file is checked at its own addresses, and not at BASE";
	else
		add_image(&load->images, (struct image){ .part = format_text("file"),
							 .format = IMAGE_CONTAINER,
							 .base = base,
							 .size = file_size });
}

/* Read a load's images from "FILE" or "FILE#CONFIGURATION". Returns NULL, or what is wrong. */
static const char *read_file(struct load *load, char *path, const uint64_t *base)
{
	static struct blob outcome;
	char *choice = access(path, F_OK) ? strrchr(path, '#') : NULL;
	struct bytes file = { NULL, 0 };
	const char *fault;

	if (choice)
		*choice++ = '\0';
	fault = map_file(path, &file);
	if (fault)
		return base || !access(path, F_OK) ? fault : part_missing;
	if (!read_images(&file, base, choice, &load->images, &outcome)) {
		load->is_bad_file = true;
		fault = outcome.error;
	} else if (base) {
		note_base_of_elf(load, *base, file.size);
	}
	munmap(file.data, file.size);
	return fault;
}

const char *parse_load(struct load *load, const char *text)
{
	const char *const end = text + strlen(text), *const at = strrchr(text, '@');
	uint64_t base, size;
	const bool has_base = at && cmdline_parse_size(at + 1, end, &base);
	const char *const value_end = has_base ? at : end;
	const char *sign = memrchr(text, '=', value_end - text);
	const char *fault = NULL;

	if (!sign || *text == '=')
		return part_missing;
	if (has_base && cmdline_parse_size(sign + 1, at, &size)) {
		if (!size)
			return no_bytes;
		add_image(&load->images, (struct image){ .base = base, .size = size });
	} else {
		char *path;

		/* A file's name may hold a = too. */
		sign = strchr(text, '=');
		path = format_text("%.*s", (int)(value_end - sign - 1), sign + 1);
		fault = read_file(load, path, has_base ? &base : NULL);
		free(path);
	}
	for (size_t i = 0; !fault && i < load->images.count; i++) {
		const struct image *const image = &load->images.items[i];

		if (image->size && size_in_memory(image) - 1 > ~image->base)
			fault = no_bytes;
	}
	load->has_decimal_base = has_base && at[1] != '0' && !at[1 + strspn(at + 1, "0123456789")];
	load->name = format_text("%.*s", (int)(sign - text), text);
	return fault;
}
