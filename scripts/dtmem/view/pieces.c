/*
 * Where each image of <read/images.h> ends up on one board. An image becomes one or two pieces (see
 * pieces.h), each with the name under which it will be claimed.
 */
#include <scripts/dtmem/view/pieces.h>
#include <stdlib.h>
#include <string.h>

#define IMAGE_ALIGN (2 * MIB)
/* What U-Boot's booti command assumes of an arm64 Image whose header is too old to give these. */
#define OLD_IMAGE_SIZE (16 * MIB)
#define OLD_IMAGE_OFFSET 0x80000

/*
 * Add a piece. If it touches the previous piece of the same name, the two are joined, so that one
 * mistake gives one finding.
 */
static void add_piece(struct report *report, struct piece piece, uint64_t base, uint64_t size)
{
	struct piece *const last =
		report->piece_count ? &report->pieces[report->piece_count - 1] : NULL;
	const struct phys_range range = range_of(base, size);

	if (last && last->name == piece.name && last->lifetime == piece.lifetime &&
	    base < PHYS_ADDR_MAX && range.base <= range_of(last->base, last->size).end &&
	    last->base <= range.end) {
		const uint64_t end = MAX(range.end, range_of(last->base, last->size).end);

		last->base = MIN(last->base, base);
		last->size = end - last->base;
		return;
	}
	piece.base = base;
	piece.size = size;
	report->pieces = resize(report->pieces, (report->piece_count + 1) * sizeof(piece));
	report->pieces[report->piece_count++] = piece;
}

/*
 * A zImage is a compressed arm kernel that inflates itself. It takes RAM to start at the 128 MiB
 * window that it lies in, and puts the kernel near that start. If the zImage lies in the kernel's
 * way, it first copies itself behind the kernel.
 */
static void add_zimage(struct report *report, struct of_tree *tree, struct piece piece)
{
	const struct zimage *const zimage = &piece.image->zimage;
	const uint64_t base = piece.image->base, window = ROUND_DOWN(base, OF_LINUX_WINDOW);
	const uint64_t running = zimage_running_size(zimage);
	uint64_t ram_start = window, start, end;
	phys_addr_t lost;

	if (memblock_phys_mem_size())
		of_linux_ram_start(window, &ram_start);
	tree->kernel.ram_start = ram_start;
	start = zimage_kernel_start(zimage, ram_start);
	end = zimage_kernel_end(zimage, ram_start);

	piece.remark = "inflated";
	if (base < end - zimage->bss && base + running > start) {
		piece.remark = "inflated, with the zImage's copy of itself behind it";
		end = MAX(end, end - zimage->bss + running);
	}
	add_piece(report, piece, start, end - start);
	piece.remark = "the zImage, with its stack and heap";
	add_piece(report, piece, base, running);

	lost = memory_map_ram_in(0, range_of(MIN(window, ram_start), 0).base);
	if (lost)
		of_report(tree, OF_LINUX_IGNORES, owner_of(&piece),
			  BYTES(memblock_start_of_DRAM(), ram_start - memblock_start_of_DRAM()),
			  FACT("a zImage at %s takes RAM to start at %s", ADDR_TEXT(base),
			       ADDR_TEXT(ram_start)),
			  ADVICE("Linux ignores the %s below that", SHORT_SIZE_TEXT(lost)),
			  CURE("load it below %s",
			       ADDR_TEXT(ROUND_DOWN((uint64_t)memblock_start_of_DRAM(),
						    OF_LINUX_WINDOW) +
					 OF_LINUX_WINDOW)));
}

/* U-Boot's bootm moves only an arm64 Image; booti, which takes a bare file, moves both kinds. */
static bool is_moved_by_loader(const struct report *report, const struct image *image)
{
	return report->job->loader == LOADER_U_BOOT &&
	       (image->format == IMAGE_ARM64 || (image->format == IMAGE_RISCV && !image->part));
}

/* Add an Image where U-Boot moves it, and also where it lies until then. */
static void add_moved_image(struct report *report, struct piece piece)
{
	const struct image *const image = piece.image;
	const bool is_arm64 = image->format == IMAGE_ARM64;
	const bool is_old = is_arm64 && !image->size_with_bss;
	const uint64_t offset = is_old ? OLD_IMAGE_OFFSET : image->text_offset;
	uint64_t base = image->base;

	if (is_arm64 && image->runs_anywhere)
		base = ROUND_UP(base - offset, IMAGE_ALIGN) + offset;
	else if (memblock_phys_mem_size())
		base = ROUND_UP((uint64_t)memblock_start_of_DRAM(), is_arm64 ? IMAGE_ALIGN : 1) +
		       offset;
	else
		of_report(report->tree, OF_UNCHECKED, owner_of(&piece),
			  FACT("U-Boot moves this Image to the start of RAM, which is not known"),
			  ADVICE("it is checked where it is loaded"), CURE("give mem=SIZE@BASE"));

	piece.remark = base == image->base ? NULL : "where U-Boot moves it";
	add_piece(report, piece, base, MAX(size_in_memory(image), is_old ? OLD_IMAGE_SIZE : 0));
	if (base == image->base)
		return;
	piece.lifetime = LIFE_TEMPORARY;
	piece.remark = "before U-Boot moves it";
	add_piece(report, piece, image->base, image->size);
}

/* What each boot protocol asks of the address. */
static const struct {
	const char *name;
	uint64_t align;
} protocols[] = {
	[IMAGE_DTB] = { "a DTB", 8 },
	[IMAGE_ZIMAGE] = { "a zImage", 4 },
	[IMAGE_ARM64] = { "an arm64 Image", IMAGE_ALIGN },
	[IMAGE_RISCV] = { "a RISC-V Image", IMAGE_ALIGN },
};

static void check_alignment(const struct report *report, const struct piece *piece)
{
	const struct image *const image = piece->image;
	const uint64_t align = protocols[image->format].align;
	const uint64_t offset = image->format == IMAGE_ARM64 ? image->text_offset % IMAGE_ALIGN : 0;
	/*
	 * A loader chooses where to unpack a file such as Image.gz, so its BASE need not be
	 * aligned. In a FIT, the load address is binding.
	 */
	const bool has_own_place = image->part || !image->was_packed;

	if (!align || image->base % align == offset || !has_own_place ||
	    is_moved_by_loader(report, image))
		return;
	of_report(report->tree, OF_UNUSABLE, owner_of(piece),
		  BYTES(image->base, size_in_memory(image)),
		  FACT("%s must lie %s%sat a multiple of %s, and %s does not",
		       protocols[image->format].name, offset ? SIZE_TEXT(offset) : "",
		       offset ? " past a place " : "", SIZE_TEXT(align), ADDR_TEXT(image->base)),
		  ADVICE("Linux will not start"),
		  CURE("move it%s", align == IMAGE_ALIGN && !report->job->loader ?
					    ", or give --loader u-boot if U-Boot does that" :
					    ""));
}

/* An arm64 core may run a zImage, but no other kernel runs outside its own architecture. */
static void check_architecture(const struct of_tree *tree, const struct piece *piece)
{
	const enum of_arch arch = tree->kernel.arch ? tree->kernel.arch : tree->index.cpu_arch;
	const enum image_format format = piece->image->format;
	const bool is_arm = arch == OF_ARCH_ARM || arch == OF_ARCH_ARM64;

	if ((format == IMAGE_RISCV && is_arm) ||
	    (format == IMAGE_ARM64 && (arch == OF_ARCH_ARM || arch == OF_ARCH_RISCV)) ||
	    (format == IMAGE_ZIMAGE && arch == OF_ARCH_RISCV))
		of_report(tree, OF_UNUSABLE, owner_of(piece),
			  FACT("it is %s, and the board has another architecture",
			       protocols[format].name),
			  ADVICE("Linux will not start"),
			  CURE("load the board's own kernel, or give --arch"));
}

static void add_image_pieces(struct report *report, struct of_tree *tree, struct piece piece)
{
	const struct image *const image = piece.image;

	if (image->caveat)
		of_report(tree, OF_UNCHECKED, owner_of(&piece), BYTES(image->base, image->size),
			  FACT("%s", image->caveat),
			  image->size ?
				  ADVICE("only %s at %s is checked", SHORT_SIZE_TEXT(image->size),
					 ADDR_TEXT(image->base)) :
				  ADVICE("it is not checked"),
			  CURE("give what it takes as NAME=SIZE@BASE"));
	if (!image->size)
		return;
	check_alignment(report, &piece);
	if (!piece.load->is_firmware)
		check_architecture(tree, &piece);
	if (piece.load->is_firmware && image->format != IMAGE_CONTAINER)
		piece.lifetime = LIFE_RESIDENT;
	else if (piece.load->is_firmware || image->format == IMAGE_PROGRAM)
		piece.lifetime = LIFE_PROGRAM;

	if (piece.lifetime == LIFE_LOADED && image->format == IMAGE_ZIMAGE)
		add_zimage(report, tree, piece);
	else if (piece.lifetime == LIFE_LOADED && is_moved_by_loader(report, image))
		add_moved_image(report, piece);
	else
		add_piece(report, piece, image->base, size_in_memory(image));
}

static void add_load_pieces(struct report *report, struct of_tree *tree, const struct load *load)
{
	char *const own_name = format_text("%s", load->name);

	add_word(&report->piece_names, own_name);
	for (size_t i = 0; i < load->images.count; i++) {
		struct piece piece = { load, &load->images.items[i], own_name,
				       .lifetime = LIFE_LOADED };

		if (piece.image->part) {
			piece.name = format_text("%s (%s)", load->name, piece.image->part);
			add_word(&report->piece_names, piece.name);
		}
		add_image_pieces(report, tree, piece);
	}
}

/* If --load names a FIT, that is the one that boots, and most likely the input itself. */
static bool loads_a_fit(const struct job *job)
{
	for (const struct load *load = job->loads; load < job->loads + job->load_count; load++)
		if (!load->is_firmware && load->images.items->is_fit)
			return true;
	return false;
}

bool place_loads(struct report *report, struct of_tree *tree, const struct blob *blob)
{
	const struct job *const job = report->job;

	for (size_t i = 0; i < job->load_count; i++)
		add_load_pieces(report, tree, &job->loads[i]);
	for_each_piece(piece, report)
		if (piece->base >= PHYS_ADDR_MAX)
			return false;
	report->own_fit = (struct load){ .name = "FIT", .images = blob->images };
	if (!loads_a_fit(job))
		add_load_pieces(report, tree, &report->own_fit);
	return true;
}
