/* From a file that is loaded to its images: the choice of a reader, and U-Boot's uImage. */
#include <elf.h>
#include <libfdt.h>
#include <scripts/dtmem/read/formats.h>
#include <zlib.h>

/* The header of a uImage, which mkimage wrote before there were FITs. Its words are big-endian. */
#define UIMAGE_HEADER_CRC 4
#define UIMAGE_SIZE 12
#define UIMAGE_LOAD 16
#define UIMAGE_DATA_CRC 24
#define UIMAGE_TYPE 30
#define UIMAGE_METHOD 31
#define UIMAGE_HEADER_SIZE 64

enum uimage_type {
	UIMAGE_STANDALONE = 1,
	UIMAGE_KERNEL = 2,
	UIMAGE_MULTI = 4,
	UIMAGE_FIRMWARE = 5,
	UIMAGE_KERNEL_NOLOAD = 14,
};

static void add_container(struct bytes file, uint64_t base, struct images *images)
{
	add_image(images,
		  (struct image){ .format = IMAGE_CONTAINER, .base = base, .size = file.size });
}

static bool has_sound_checksums(struct bytes file, struct bytes data)
{
	Bytef header[UIMAGE_HEADER_SIZE];

	memcpy(header, file.data, sizeof(header));
	memset(header + UIMAGE_HEADER_CRC, 0, 4);
	return crc32(0, header, sizeof(header)) == number_at(file, UIMAGE_HEADER_CRC, 4, true) &&
	       crc32(0, (Bytef *)data.data, data.size) == number_at(file, UIMAGE_DATA_CRC, 4, true);
}

static bool read_uimage(struct bytes file, uint64_t base, struct images *images,
			struct blob *outcome)
{
	static const char *const methods[] = {
		"none", "gzip", "bzip2", "lzma", "lzo", "lz4", "zstd",
	};
	const uint64_t size = number_at(file, UIMAGE_SIZE, 4, true);
	const uint64_t type = little_endian(file, UIMAGE_TYPE, 1);
	const uint64_t method = little_endian(file, UIMAGE_METHOD, 1);
	struct image image = { .format = type == UIMAGE_KERNEL ? IMAGE_DATA : IMAGE_PROGRAM,
			       .base = number_at(file, UIMAGE_LOAD, 4, true) };
	struct bytes data;

	if (!is_in_file(file, UIMAGE_HEADER_SIZE, size))
		return fails(outcome, "this uImage is cut short");
	data = (struct bytes){ file.data + UIMAGE_HEADER_SIZE, size };
	if (!has_sound_checksums(file, data))
		return fails(outcome, "this uImage is corrupt: a checksum is wrong");
	add_container(file, base, images);

	if (type == UIMAGE_KERNEL_NOLOAD || type == UIMAGE_MULTI)
		image.caveat = "where the kernel of this type of uImage goes is not worked out";
	else if (type != UIMAGE_KERNEL && type != UIMAGE_STANDALONE && type != UIMAGE_FIRMWARE)
		return true; /* an initrd, a tree or a script is used where it lies */
	else if (!describe_packed(data, method < ARRAY_SIZE(methods) ? methods[method] : "",
				  type == UIMAGE_KERNEL, &image, outcome))
		return false;
	/* U-Boot also leaves the data in place if the load address is that of the header. */
	if (!image.was_packed && image.base == base)
		image.base += UIMAGE_HEADER_SIZE;
	image.is_in_place = !image.was_packed && image.base == base + UIMAGE_HEADER_SIZE;
	image.part = format_text("contents");
	add_image(images, image);
	return true;
}

static bool read_one_image(struct bytes file, uint64_t base, struct images *images,
			   struct blob *outcome)
{
	struct image image = { .base = base };

	if (!describe_file(file, &image, outcome))
		return false;
	add_image(images, image);
	return true;
}

static bool read_fit_or_dtb(struct bytes file, const uint64_t *base, const char *choice,
			    struct images *images, struct blob *outcome)
{
	struct fit fit;
	bool ok;

	if (file.size < sizeof(struct fdt_header) || fdt_totalsize(file.data) > file.size)
		return fails(outcome, "this FIT or DTB is cut short");
	/* A damaged header tells nothing, so then only a file that looks like a FIT is refused. */
	if (!mentions_images(file) && (fdt_check_header(file.data) || fdt_version(file.data) < 17))
		return read_one_image(file, *base, images, outcome);
	if (fdt_check_header(file.data) || !is_sound_blob(file.data, file.size))
		return fails(outcome, "this FIT or DTB is corrupt");
	if (!open_fit(&fit, file.data, file))
		return read_one_image(file, *base, images, outcome);
	fit.base = base;
	add_container(file, *base, images);
	images->items->is_fit = true;
	ok = fit_images_by_name(&fit, choice, images, outcome);
	close_fit(&fit);
	return ok;
}

static bool read_by_magic(struct bytes file, const uint64_t *base, const char *choice,
			  struct images *images, struct blob *outcome)
{
	if (HAS_MAGIC(file, 0, ELFMAG))
		return read_segments(file, images, outcome);
	if (!base)
		return fails(outcome, "@BASE is missing, and only an ELF file can do without it");
	if (HAS_MAGIC(file, 0, "\xd0\x0d\xfe\xed"))
		return read_fit_or_dtb(file, base, choice, images, outcome);
	if (HAS_MAGIC(file, 0, "\x27\x05\x19\x56"))
		return read_uimage(file, *base, images, outcome);
	return read_one_image(file, *base, images, outcome);
}

bool read_images(const struct bytes *file, const uint64_t *base, const char *choice,
		 struct images *images, struct blob *outcome)
{
	if (!read_by_magic(*file, base, choice, images, outcome))
		return false;
	if (choice && !images->items->is_fit)
		return fails(outcome, "only a FIT has configurations to name after a #");
	return true;
}
