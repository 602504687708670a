/* Reading a file and telling what it is by its contents. */
#include <endian.h>
#include <errno.h>
#include <libfdt.h>
#include <scripts/dtmem/read/internal.h>
#include <sys/stat.h>

static const struct {
	const char *magic;
	const char *cause;
} other_files[] = {
	{ "\x1f\x8b", "this is gzip data inside a gzip file: unpack it first" },
	{ "\3757zXZ", "this is an xz file: unpack it first, as in xzcat FILE | dtmem -" },
	{ "\x28\xb5\x2f\xfd",
	  "this is a zstd file: unpack it first, as in zstdcat FILE | dtmem -" },
	{ "\177ELF", "this is an ELF file, and it holds no device tree" },
	{ "\xd7\xb7\xab\x1e",
	  "this Android table holds no plain tree: extract one with mkdtboimg" },
};

#define TAR_MAGIC_AT 257

/* The command line in an Android image's header. The first three versions have it in two pieces. */
struct android_layout {
	size_t at, size;
	size_t rest_at, rest_size;
};

#define ANDROID_VERSION_AT 40
static const struct android_layout android_boot_v0 = { 64, 512, 608, 1024 };
static const struct android_layout android_boot_v3 = { 44, 1536, 0, 0 };
static const struct android_layout android_vendor_boot = { 28, 2048, 0, 0 };

/*
 * Show an Android image's command line in a remark, and do not use it. A loader joins that line
 * with the tree's and its own, so which words count is not known here.
 */
static void remark_on_android(struct input *input, struct bytes file)
{
	const bool is_boot = HAS_MAGIC(file, 0, "ANDROID!");
	struct android_layout line = android_vendor_boot;
	uint32_t version;

	if ((!is_boot && !HAS_MAGIC(file, 0, "VNDRBOOT")) || file.size <= line.at + line.size)
		return;
	memcpy(&version, file.data + ANDROID_VERSION_AT, sizeof(version));
	/* Before there were versions, some makers kept a size in that word. */
	if (is_boot)
		line = le32toh(version) == 3 || le32toh(version) == 4 ? android_boot_v3 :
									android_boot_v0;
	if (file.data[line.at])
		input->remark = format_text("this Android image's command line is not used; to "
					    "check with it, add --append \"%.*s%.*s\"",
					    (int)line.size, file.data + line.at,
					    (int)line.rest_size, file.data + line.rest_at);
}

/* Whether the bytes start as a blob does, even one that is cut short inside its magic number. */
static bool starts_as_blob(struct bytes bytes)
{
	return !memcmp(bytes.data, "\xd0\x0d\xfe\xed", MIN(bytes.size, 4));
}

/* Whether another blob might start in the bytes that were read, or in the rest of the file. */
static bool may_hold_more(FILE *file, struct bytes start)
{
	enum {
		MAGIC_BYTES = 4
	};
	char chunk[64 * KIB];
	struct stat status;
	size_t size;

	/* A pipe may never end. */
	if (fstat(fileno(file), &status) || !S_ISREG(status.st_mode) ||
	    memmem(start.data + MAGIC_BYTES, start.size - MAGIC_BYTES, start.data, MAGIC_BYTES))
		return true;
	/* Each chunk begins with the end of the one before. */
	memcpy(chunk, start.data + start.size - MAGIC_BYTES, MAGIC_BYTES);
	while ((size = fread(chunk + MAGIC_BYTES, 1, sizeof(chunk) - MAGIC_BYTES, file))) {
		if (memmem(chunk, size + MAGIC_BYTES, start.data, MAGIC_BYTES))
			return true;
		memmove(chunk, chunk + size, MAGIC_BYTES);
	}
	return ferror(file);
}

/* Read a file, but never more than the limit, so that an endless or huge one costs little. */
static bool read_bytes(FILE *file, struct blob *blob)
{
	const size_t limit = MAX_FILE_MIB * MIB;

	read_up_to(file, &blob->bytes, limit + 1);
	if (ferror(file))
		return fails(blob, "%s", strerror(errno));
	/*
	 * A larger file may be a dump of a partition or of RAM. Take it if its only blob is at its
	 * start.
	 */
	if (blob->bytes.size > limit && starts_as_blob(blob->bytes) &&
	    fdt_totalsize(blob->bytes.data) <= limit && !may_hold_more(file, blob->bytes))
		return true;
	if (blob->bytes.size > limit)
		return fails(blob, "the file is larger than the limit of %d MiB", MAX_FILE_MIB);
	return blob->bytes.size || fails(blob, "the file is empty");
}

static void read_binary(struct input *input)
{
	const struct bytes file = input->blobs->bytes;
	struct blob *blob;

	input->count = 0;
	find_blobs(file, input);
	if (input->count) {
		remark_on_android(input, file);
		free(file.data);
		return;
	}
	/*
	 * No tree was found. Name the file's format if it is a known one; otherwise the library
	 * will say why this is no tree.
	 */
	blob = add_blob(input);
	blob->bytes = file;
	if (memmem(file.data, file.size, "/dts-v1/", strlen("/dts-v1/")))
		fails(blob, "this source has a NUL byte, which dtc cannot read");
	for (size_t i = 0; i < ARRAY_SIZE(other_files); i++)
		if (!strncmp(file.data, other_files[i].magic, strlen(other_files[i].magic)))
			fails(blob, "%s", other_files[i].cause);
	if (HAS_MAGIC(file, TAR_MAGIC_AT, "ustar"))
		fails(blob,
		      "this is a tar archive: unpack it first, and give the folder or the file");
}

static void read_source(struct input *input, const struct read_options *options)
{
	const char *const text = input->blobs->bytes.data;
	const bool may_be_log = !strstr(text, "/dts-v1/") &&
				(strstr(text, " : System RAM") || strstr(text, "K available ("));

	if (!compile_source(input, options) && may_be_log)
		fails(input->blobs,
		      "this is a kernel's log or /proc/iomem, and no tree: give it as in "
		      "dtmem --boot-log FILE board.dts");
}

void read_input(const char *path, const struct read_options *options, struct input *input)
{
	FILE *const file = strcmp(path, "-") != 0 ? fopen(path, "rb") : stdin;
	struct blob *blob;
	struct stat status;
	bool ok;

	*input = (struct input){ .path = path };
	if (!file) {
		const int error = errno;

		fails(add_blob(input), "%s", strerror(error));
		return;
	}
	blob = add_blob(input);
	ok = !fstat(fileno(file), &status) && S_ISDIR(status.st_mode) ? compile_folder(input) :
									read_bytes(file, blob);
	if (file != stdin)
		fclose(file);
	if (!ok || (is_gzip(blob->bytes) && !inflate_gzip(blob, MAX_FILE_MIB)) ||
	    !decode_text(blob))
		return;

	if (!blob->bytes.size)
		fails(blob, "the file is empty");
	else if (starts_as_blob(blob->bytes) || memchr(blob->bytes.data, '\0', blob->bytes.size))
		read_binary(input);
	else if (blob->bytes.size > MAX_SOURCE_MIB * MIB)
		fails(blob, "the text is larger than the limit of %d MiB", MAX_SOURCE_MIB);
	else
		read_source(input, options);
}
