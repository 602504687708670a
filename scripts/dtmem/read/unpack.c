/* Telling what one image is and how large it is unpacked, by the headers of kernels and packers. */
#include <scripts/dtmem/read/formats.h>
#include <zlib.h>

#define MAX_UNPACKED_MIB 1024

/* The header that arm64's and RISC-V's Image share. */
#define IMAGE_TEXT_OFFSET 8
#define IMAGE_SIZE 16
#define IMAGE_FLAGS 24
#define IMAGE_MAGIC 56
#define IMAGE_HEADER_SIZE 64
#define IMAGE_FLAG_ANYWHERE 8

#define ZSTD_MAGIC "\x28\xb5\x2f\xfd"
#define LZ4_MAGIC "\x04\x22\x4d\x18"
#define LZMA_MAGIC "\x5d\0\0"

static enum image_format image_format_of(struct bytes data)
{
	if (HAS_MAGIC(data, IMAGE_MAGIC, "ARM\x64"))
		return IMAGE_ARM64;
	return HAS_MAGIC(data, IMAGE_MAGIC, "RSC\x05") ? IMAGE_RISCV : IMAGE_DATA;
}

static bool describe_zimage(struct bytes data, struct image *image, struct blob *outcome)
{
	struct zimage *const zimage = &image->zimage;

	zimage->size = zimage_size(ZIMAGE_MAGIC, little_endian(data, ZIMAGE_START_OFFSET, 4),
				   little_endian(data, ZIMAGE_END_OFFSET, 4));
	if (!zimage->size)
		return fails(outcome, "this zImage is cut short, or its header is corrupt");
	if (zimage->size > data.size)
		return fails(outcome, "this zImage is cut short: it has %zu of its %u bytes",
			     data.size, zimage->size);
	if (HAS_MAGIC(data, ZIMAGE_TABLE_MAGIC_OFFSET, "EEEE") &&
	    little_endian(data, ZIMAGE_TABLE_OFFSET, 4) >= zimage->size)
		return fails(outcome, "this zImage is corrupt: its size table lies beyond its end");

	switch (zimage_read_table(zimage, (const uint8_t *)data.data)) {
	case ZIMAGE_TABLE_CORRUPT:
		return fails(outcome, "this zImage is cut short, or its size table is corrupt");
	case ZIMAGE_TABLE_ABSENT:
		image->caveat = "this zImage lacks the size table that says where it will inflate";
		return true;
	default:
		/* A tree that is appended to the zImage moves with it. */
		zimage->size = MIN(data.size, UINT32_MAX);
		image->format = IMAGE_ZIMAGE;
		return true;
	}
}

bool describe_plain(struct bytes data, struct image *image, struct blob *outcome)
{
	image->size = data.size;
	if (image_format_of(data) != IMAGE_DATA) {
		if (data.size < IMAGE_HEADER_SIZE)
			return fails(outcome, "this Image is cut short inside its header");
		image->format = image_format_of(data);
		image->size_with_bss = little_endian(data, IMAGE_SIZE, 8);
		image->text_offset = little_endian(data, IMAGE_TEXT_OFFSET, 8);
		image->runs_anywhere = little_endian(data, IMAGE_FLAGS, 8) & IMAGE_FLAG_ANYWHERE;
	} else if (little_endian(data, ZIMAGE_MAGIC_OFFSET, 4) == ZIMAGE_MAGIC) {
		return describe_zimage(data, image, outcome);
	} else if (HAS_MAGIC(data, 0, "\xd0\x0d\xfe\xed")) {
		image->format = IMAGE_DTB;
	} else if (HAS_MAGIC(data, 0, "MZ\0\0zimg")) {
		image->caveat =
			"this EFI kernel unpacks itself to a place that the firmware chooses";
	}
	return true;
}

static bool describe_gzip(struct bytes data, struct image *image, struct blob *outcome)
{
	struct blob plain = { 0 };
	bool ok;

	append_bytes(&plain.bytes, data.data, data.size);
	ok = inflate_gzip(&plain, MAX_UNPACKED_MIB) ? describe_plain(plain.bytes, image, outcome) :
						      fails(outcome, "%s", plain.error);
	free(plain.bytes.data);
	return ok;
}

/* RFC 8878: a byte of flags says which fields come before the size, and how wide that is. */
static uint64_t zstd_size(struct bytes data)
{
	static const int dictionary_widths[] = { 0, 1, 2, 4 };
	const unsigned int flags = little_endian(data, 4, 1);
	const bool is_single_segment = flags & 0x20;
	const int width = 1 << (flags >> 6);
	const uint64_t size =
		little_endian(data, 5 + !is_single_segment + dictionary_widths[flags & 3], width);

	if (width == 1 && !is_single_segment)
		return 0;
	return width == 2 ? size + 256 : size;
}

/* The unpacked size, if the packer has put it into its header; else 0. */
static uint64_t stated_size(struct bytes data, const char *method)
{
	const unsigned int lz4_has_size = 8;

	if (!strcmp(method, "zstd") && HAS_MAGIC(data, 0, ZSTD_MAGIC))
		return zstd_size(data);
	if (!strcmp(method, "lz4") && HAS_MAGIC(data, 0, LZ4_MAGIC) &&
	    (little_endian(data, 4, 1) & lz4_has_size))
		return little_endian(data, 6, 8);
	if (!strcmp(method, "lzma") && HAS_MAGIC(data, 0, LZMA_MAGIC) &&
	    little_endian(data, 5, 8) != UINT64_MAX)
		return little_endian(data, 5, 8);
	return 0;
}

bool describe_packed(struct bytes data, const char *method, bool is_kernel, struct image *image,
		     struct blob *outcome)
{
	if (!strcmp(method, "none"))
		return describe_plain(data, image, outcome);
	image->was_packed = true;
	if (!strcmp(method, "gzip"))
		return describe_gzip(data, image, outcome);
	image->size = stated_size(data, method);
	if (!image->size) {
		image->size = data.size;
		image->caveat = "it is packed, and does not say how large it is unpacked";
	} else if (is_kernel) {
		image->caveat =
			"this kernel's header is packed, so the size of its .bss is not known";
	}
	return true;
}

/*
 * Whether a file is a gzipped kernel Image. Only its start is inflated, since most gzip files are
 * initrds, which the loader leaves packed.
 */
static bool is_gzipped_image(struct bytes file)
{
	char start[IMAGE_HEADER_SIZE] = "";
	z_stream stream = { .next_in = (Bytef *)file.data,
			    .avail_in = (uInt)MIN(file.size, MIB),
			    .next_out = (Bytef *)start,
			    .avail_out = sizeof(start) };

	if (!is_gzip(file) || inflateInit2(&stream, GZIP_FORMAT) != Z_OK)
		return false;
	inflate(&stream, Z_SYNC_FLUSH);
	inflateEnd(&stream);
	return image_format_of((struct bytes){ start, sizeof(start) }) != IMAGE_DATA;
}

static bool is_packed_otherwise(struct bytes file)
{
	return HAS_MAGIC(file, 0, ZSTD_MAGIC) || HAS_MAGIC(file, 0, LZ4_MAGIC) ||
	       HAS_MAGIC(file, 0, LZMA_MAGIC) || HAS_MAGIC(file, 0, "\3757zXZ") ||
	       HAS_MAGIC(file, 0, "\x02\x21\x4c\x18") || HAS_MAGIC(file, 0, "\x89LZO") ||
	       HAS_MAGIC(file, 0, "BZh");
}

bool describe_file(struct bytes file, struct image *image, struct blob *outcome)
{
	if (is_gzipped_image(file))
		return describe_packed(file, "gzip", true, image, outcome);
	if (is_packed_otherwise(file))
		image->caveat = "it is packed, and takes more if it is a kernel and no initrd";
	return describe_plain(file, image, outcome);
}
