/*
 * The last stage: start the zImage of linux= on the map. It will inflate inside the 128 MiB window
 * that it is started in, and ignore the RAM below:
 *
 *	window      + text offset
 *	|......[tables][inflated kernel, .bss]......[zImage][its stack and heap][tree]......|
 *
 * Up there it has no need to copy itself. It may inflate over what is ours: we have finished.
 */
#include <boot/stages/stages.h>
#include <libfdt.h>
#include <mm/memory_map.h>

#define KERNEL_WINDOW (128 * MIB)
#define FIRST_TABLES 0x5000 /* with LPAE; 0x4000 without */
#define INFLATER_BSS_AND_STACK (64 * KIB)
#define ZIMAGE_HEADER 0x40
#define IN_USE (CLAIM_ANY & ~CLAIM_MARKER)

const char kernel_owner[] = "linux=";

static struct zimage kernel;

static void refuse_kernel(const char *fault)
{
	if (fault)
		panic("linux=: the file at %s %s", ADDR_TEXT(kernel.address), fault);
}

static void require_unclaimed(phys_addr_t size)
{
	const struct claim *const claim = claims_find(kernel.address, size, IN_USE, NULL);

	if (claim)
		panic("linux=: the file at %s lies on %s %s", ADDR_TEXT(kernel.address),
		      OWNER_TEXT(claim->owner), SPAN_TEXT(claim->base, claim->size));
}

void claim_kernel(void)
{
	uint64_t address;
	const int given = number_option(&boot_tree, "linux", &address);

	if (!given)
		return;
	if (given < 0 || address >= PHYS_ADDR_MAX)
		panic("linux= takes the address of a zImage, as in linux=0x62000000");
	kernel.address = (phys_addr_t)address;
	if (!memblock_is_memory(kernel.address))
		refuse_kernel("is not in RAM");
	require_unclaimed(ZIMAGE_HEADER);
	refuse_kernel(zimage_read_header(&kernel));
	require_unclaimed(kernel.size);
	if (memblock_claim(kernel.address, kernel.size, kernel_owner, CLAIM_LOADED))
		refuse_kernel("cannot be claimed");
}

void check_kernel(void)
{
	if (!kernel.size)
		return;
	if (memory_map_ram_in(kernel.address, kernel.size) < kernel.size)
		refuse_kernel("is cut by the end of RAM");
	refuse_kernel(zimage_read_sizes(&kernel));
}

/* The first claim in a range that must outlive the boot stage. */
static const struct claim *foreign_claim(phys_addr_t base, phys_addr_t size)
{
	const struct claim *claim = NULL;

	while ((claim = claims_find(base, size, IN_USE, claim)) && is_own_claim(claim))
		;
	return claim;
}

/* The lowest whole pages in [start, end) that are RAM and not in use; 0 if there are none. */
static phys_addr_t find_room(uint64_t size, uint64_t start, uint64_t end,
			     const struct claim **obstacle)
{
	size = ROUND_UP(size, PAGE_SIZE);
	end = MIN(end, PHYS_ADDR_MAX);
	for (start = ROUND_UP(start, PAGE_SIZE); start + size <= end;
	     start = ROUND_UP(start, PAGE_SIZE)) {
		const struct claim *const claim =
			claims_find((phys_addr_t)start, (phys_addr_t)size, IN_USE, NULL);
		phys_addr_t bank, bank_end;

		if (!memory_map_next_bank((phys_addr_t)start, &bank, &bank_end))
			break;
		if (claim && !*obstacle && !is_own_claim(claim))
			*obstacle = claim;
		if (claim)
			start = claim_end(claim);
		else if (bank > start || bank_end < start + size)
			start = bank > start ? bank : bank_end;
		else
			return (phys_addr_t)start;
	}
	return 0;
}

struct launch {
	phys_addr_t window;
	phys_addr_t zimage;
	phys_addr_t tree;
	size_t tree_size;
};

static bool fits_in_window(struct launch *launch, const struct claim **obstacle)
{
	const uint64_t start = (uint64_t)launch->window + kernel.text_offset - FIRST_TABLES;
	const uint64_t size = (uint64_t)FIRST_TABLES + kernel.inflated;
	const uint64_t zimage_room =
		ROUND_UP((uint64_t)kernel.size + kernel.heap + INFLATER_BSS_AND_STACK, PAGE_SIZE);
	const struct claim *claim;

	/* A kernel believes in its window only if that starts in RAM. */
	if (start + size > PHYS_ADDR_MAX || !memblock_is_memory(launch->window))
		return false;
	claim = foreign_claim((phys_addr_t)start, (phys_addr_t)size);
	*obstacle = *obstacle ? *obstacle : claim;
	if (claim || memory_map_ram_in((phys_addr_t)start, (phys_addr_t)size) < size)
		return false;
	launch->zimage = find_room(zimage_room + launch->tree_size, ROUND_UP(start + size, MIB),
				   (uint64_t)launch->window + KERNEL_WINDOW, obstacle);
	launch->tree = launch->zimage + (phys_addr_t)zimage_room;
	return launch->zimage;
}

static struct launch plan_launch(void)
{
	struct launch launch = { .window = ROUND_DOWN(memblock_start_of_DRAM(), KERNEL_WINDOW),
				 .tree_size = of_write_tree_size(&boot_tree) };
	const struct claim *obstacle = NULL;

	while (!fits_in_window(&launch, &obstacle)) {
		if (memblock_end_of_DRAM() - launch.window > KERNEL_WINDOW)
			launch.window += KERNEL_WINDOW;
		else if (obstacle)
			panic("linux=: no window of 128 MiB has room for the kernel: %s %s is in "
			      "the way",
			      OWNER_TEXT(obstacle->owner),
			      SPAN_TEXT(obstacle->base, obstacle->size));
		else
			panic("linux=: no window of 128 MiB has enough RAM for a kernel that "
			      "inflates to %s",
			      SHORT_SIZE_TEXT(kernel.inflated));
	}
	if (memory_map_ram_in(0, launch.window))
		earlymem_log("linux=: Linux loses the %s of RAM below %s%s%s%s\n",
			     SHORT_SIZE_TEXT(memory_map_ram_in(0, launch.window)),
			     ADDR_TEXT(launch.window), obstacle ? ", because " : "",
			     obstacle ? OWNER_TEXT(obstacle->owner) : "",
			     obstacle ? " is in the way" : "");
	return launch;
}

/* A bound of the initrd, in /chosen: one cell or two. Adds `shift` to it, and returns it. */
static phys_addr_t shift_bound(void *tree, const char *name, phys_addr_t shift)
{
	int length;
	fdt32_t *cell = fdt_getprop_w(tree, fdt_subnode_offset(tree, 0, "chosen"), name, &length);

	if (!cell || (length != 4 && length != 8))
		return 0;
	cell += length / 4 - 1;
	*cell = cpu_to_fdt32(fdt32_to_cpu(*cell) + shift);
	return fdt32_to_cpu(*cell);
}

/* Linux cannot read an initrd in RAM that it ignores, or that it does not map. */
static void rescue_initrd(const struct launch *launch, void *tree)
{
	const phys_addr_t start = shift_bound(tree, "linux,initrd-start", 0),
			  end = shift_bound(tree, "linux,initrd-end", 0);
	const struct claim *obstacle = claims_find(start, end - start, CLAIM_NOMAP, NULL);
	phys_addr_t to;

	if (start >= end || memory_map_ram_in(start, end - start) < end - start)
		return;
	if (obstacle)
		panic("linux=: the initrd lies in the no-map region %s",
		      OWNER_TEXT(obstacle->owner));
	if (start >= launch->window)
		return;
	to = find_room(end - start, (uint64_t)launch->tree + launch->tree_size, PHYS_ADDR_MAX,
		       &obstacle);
	if (!to)
		panic("linux=: no room for the initrd (%s) above the kernel",
		      SHORT_SIZE_TEXT(end - start));
	memcpy(earlymem_phys_to_virt(to), earlymem_phys_to_virt(start), end - start);
	shift_bound(tree, "linux,initrd-start", to - start);
	shift_bound(tree, "linux,initrd-end", to - start);
	earlymem_log("linux=: the initrd has moved to %s\n", ADDR_TEXT(to));
}

void start_linux(void)
{
	struct launch launch;
	char *zimage;

	if (!kernel.size)
		return;
	claims_sort();
	launch = plan_launch();
	if (of_write_tree(&boot_tree, earlymem_phys_to_virt(launch.tree), launch.tree_size))
		panic("linux=: the tree cannot be written");
	rescue_initrd(&launch, earlymem_phys_to_virt(launch.tree));

	zimage = memcpy(earlymem_phys_to_virt(launch.zimage), earlymem_phys_to_virt(kernel.address),
			kernel.size);
	/* It would take what is behind it for an appended tree, if that looked like one. */
	memset(zimage + kernel.size, 0, sizeof(struct fdt_header));
	earlymem_log("earlymem: starting Linux at %s\n", ADDR_TEXT(launch.zimage));
	console_flush();
	enter_kernel(launch.zimage, launch.tree);
}
