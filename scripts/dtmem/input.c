/* Reading a file and telling what it is, by its contents and never by its name. */
#define _GNU_SOURCE /* memmem() */
#include <drivers/of/tree.h>
#include <errno.h>
#include <mm/common/common.h>
#include <scripts/dtmem/dtmem.h>
#include <stdio.h>
#include <string.h>

#define MAX_SOURCE_MIB 16
#define VERSION_LINE "/dts-v1/"

static const struct {
	const char *magic;
	const char *cause;
} other_files[] = {
	{ "\x1f\x8b", "this is a gzip file: unpack it first, as in zcat FILE | dtmem -" },
	{ "\3757zXZ", "this is an xz file: unpack it first, as in xzcat FILE | dtmem -" },
	{ "\x28\xb5\x2f\xfd",
	  "this is a zstd file: unpack it first, as in zstdcat FILE | dtmem -" },
	{ "\177ELF", "this is an ELF file, not a device tree" },
	{ "\xd7\xb7\xab\x1e", "this is an Android table of trees: extract one with mkdtboimg" },
	{ "\xff\xfe", "this is UTF-16 text, which dtc cannot read: save it as UTF-8" },
	{ "\xfe\xff", "this is UTF-16 text, which dtc cannot read: save it as UTF-8" },
};

bool input_fails(struct input *input, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(input->error, sizeof(input->error), format, args);
	va_end(args);
	return false;
}

static void read_up_to(FILE *file, struct input *input, size_t limit)
{
	input->bytes = resize(input->bytes, limit);
	input->size += fread(input->bytes + input->size, 1, limit - input->size, file);
}

/* Even one that is cut short inside its magic number. */
static bool is_blob(const struct input *input)
{
	return !memcmp(input->bytes, "\xd0\x0d\xfe\xed", MIN(input->size, 4));
}

static bool is_text(const struct input *input)
{
	return !is_blob(input) && !memchr(input->bytes, '\0', input->size);
}

/* Never reads past the limits, so an endless or huge file costs nothing. */
static bool read_bytes(FILE *file, struct input *input)
{
	read_up_to(file, input, OF_MAX_BLOB_SIZE);
	if (input->size == OF_MAX_BLOB_SIZE && is_text(input))
		read_up_to(file, input, MAX_SOURCE_MIB * MIB + 1);
	if (ferror(file) && errno == EISDIR)
		return input_fails(input, "this is a directory; a running system's tree is the "
					  "file /sys/firmware/fdt");
	if (ferror(file))
		return input_fails(input, "%s", strerror(errno));
	if (input->size > MAX_SOURCE_MIB * MIB)
		return input_fails(input, "the text is larger than the limit of %d MiB",
				   MAX_SOURCE_MIB);
	input->bytes = resize(input->bytes, input->size);
	return input->size || input_fails(input, "the file is empty");
}

bool read_input(const char *path, struct input *input)
{
	FILE *file = strcmp(path, "-") != 0 ? fopen(path, "rb") : stdin;
	bool ok;

	if (!file)
		return input_fails(input, "%s", strerror(errno));
	ok = read_bytes(file, input);
	if (file != stdin)
		fclose(file);
	if (!ok)
		return false;

	for (size_t i = 0; i < ARRAY_SIZE(other_files); i++) {
		const size_t length = strlen(other_files[i].magic);

		if (input->size >= length && !memcmp(input->bytes, other_files[i].magic, length))
			return input_fails(input, "%s", other_files[i].cause);
	}
	if (!is_text(input) && !is_blob(input) &&
	    memmem(input->bytes, input->size, VERSION_LINE, strlen(VERSION_LINE)))
		return input_fails(input, "this source has a NUL byte, which dtc cannot read");
	return !is_text(input) || compile_source(path, input);
}
