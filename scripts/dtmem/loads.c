/* --load and --firmware: NAME=SIZE@BASE, or NAME=FILE@BASE. */
#include <drivers/of/cmdline.h>
#include <endian.h>
#include <errno.h>
#include <mm/common/common.h>
#include <scripts/dtmem/dtmem.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The header that arm64's and RISC-V's Image share, in little-endian words. */
struct image_header {
	char code[8];
	uint64_t text_offset;
	uint64_t image_size; /* with .bss; 0 in kernels before 3.17 */
	char rest[32];
	char magic[4];
};

#define IMAGE_ALIGN (2 * MIB)
#define DTB_ALIGN 8

static void read_header(struct load *load, const struct image_header *header)
{
	const bool is_arm64 = !memcmp(header->magic, "ARM\x64", 4);

	if (is_arm64 || !memcmp(header->magic, "RSC\x05", 4)) {
		load->file_kind = is_arm64 ? "an arm64 Image" : "a RISC-V Image";
		load->size = MAX(load->size, le64toh(header->image_size));
		load->align = IMAGE_ALIGN;
		load->offset = is_arm64 ? le64toh(header->text_offset) % IMAGE_ALIGN : 0;
	} else if (!memcmp(header->code, "\xd0\x0d\xfe\xed", 4)) {
		load->file_kind = "a DTB";
		load->align = DTB_ALIGN;
	}
}

static const char *read_file(struct load *load, const char *path)
{
	struct image_header header = { 0 };
	struct stat status;
	FILE *file;

	if (stat(path, &status))
		return errno == ENOENT ? "it names no size and no file" : strerror(errno);
	if (!S_ISREG(status.st_mode))
		return "that is not a plain file";
	file = fopen(path, "rb");
	if (!file)
		return strerror(errno);
	load->size = status.st_size;
	if (fread(&header, 1, sizeof(header), file))
		read_header(load, &header);
	fclose(file);
	return NULL;
}

const char *parse_load(struct load *load, const char *text)
{
	const char *const at = strrchr(text, '@');
	const char *sign = at ? memrchr(text, '=', at - text) : NULL;
	const char *fault = NULL;

	if (!sign || *text == '=' || !cmdline_parse_size(at + 1, at + strlen(at), &load->base))
		return "a part is missing or no number";
	if (!cmdline_parse_size(sign + 1, at, &load->size)) {
		char *path;

		/* A file's name may hold a = too. */
		sign = strchr(text, '=');
		path = format_text("%.*s", (int)(at - sign - 1), sign + 1);
		fault = read_file(load, path);
		free(path);
	}
	if (!fault && (!load->size || load->size - 1 > ~load->base))
		fault = "it is empty, or runs past the end of all addresses";
	if (!fault)
		load->name = format_text("%.*s", (int)(sign - text), text);
	return fault;
}
