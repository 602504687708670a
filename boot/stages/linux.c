/*
 * The last stage: start the zImage of linux= on the map. It will inflate inside the 128 MiB window
 * that it is started in, and ignore the RAM below:
 *
 *	window      + text offset
 *	|......[tables][inflated kernel, .bss]......[zImage][its stack and heap][tree]......|
 *
 * A zImage that lies above the inflated kernel need not copy itself out of the way first. The
 * kernel may inflate over this image, which has finished by then.
 *
 * The window is chosen early, as soon as the fixed claims are in, because the sized regions must
 * keep out of the kernel's way. An initrd plays no part in that choice: it is a file, and can move.
 * So can the zImage's own file, which therefore takes no room from a pool or a sized region.
 */
#include <boot/stages/stages.h>
#include <drivers/of/linux.h>
#include <libfdt.h>
#include <mm/memory_map.h>

#define ZIMAGE_HEADER 0x40
#define IN_USE (CLAIM_ANY & ~CLAIM_MARKER)

static struct zimage kernel;

static void refuse_kernel(const char *fault)
{
	if (fault)
		panic("linux=: the file at %s %s", ADDR_TEXT(kernel.address), fault);
}

typedef bool claim_test(const struct claim *claim);

/* The first claim in a range that passes a test, or NULL. */
static const struct claim *first_claim(uint64_t base, uint64_t size, claim_test *test)
{
	const struct claim *claim = NULL;

	do
		claim = claims_find((phys_addr_t)base, (phys_addr_t)size, IN_USE, claim);
	while (claim && !test(claim));
	return claim;
}

static bool is_any(const struct claim *claim)
{
	(void)claim;
	return true;
}

static bool holds_data(const struct claim *claim)
{
	return !of_linux_starts_empty(claim);
}

static void require_unused(phys_addr_t size)
{
	const struct claim *const claim = first_claim(kernel.address, size, holds_data);

	if (claim)
		panic("linux=: the file at %s lies on %s %s", ADDR_TEXT(kernel.address),
		      OWNER_TEXT(claim->owner), SPAN_TEXT(claim->base, claim->size));
}

static void claim_file(void)
{
	if (claims_add_as(&(struct claim){ .base = kernel.address,
					   .size = kernel.size,
					   .owner.name = "linux=",
					   .kind = CLAIM_LOADED },
			  CLAIM_ROLE_KERNEL))
		refuse_kernel("cannot be claimed");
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
	require_unused(ZIMAGE_HEADER);
	refuse_kernel(zimage_read_header(&kernel));
	require_unused(kernel.size);
	claim_file();
}

/*
 * Whether a claim must stay intact, at its address, after Linux has started. The image's own claims
 * end then, and the initrd can be moved.
 */
static bool outlives_boot(const struct claim *claim)
{
	return !is_own_claim(claim) && !of_linux_is_initrd(claim);
}

static bool outlives_boot_and_holds_data(const struct claim *claim)
{
	return outlives_boot(claim) && holds_data(claim);
}

/*
 * Whether a claim must stay intact until the jump to Linux: one that outlives the boot stage, or
 * the image, the DTB and the tables that the image is still using.
 */
static bool is_needed(const struct claim *claim)
{
	return outlives_boot(claim) || claim->role == CLAIM_ROLE_IMAGE ||
	       claim->role == CLAIM_ROLE_DTB || claim->role == CLAIM_ROLE_HOST_TABLE;
}

static bool is_needed_or_kernel(const struct claim *claim)
{
	return is_needed(claim) || claim->role == CLAIM_ROLE_KERNEL;
}

static bool is_needed_or_initrd(const struct claim *claim)
{
	return is_needed(claim) || of_linux_is_initrd(claim);
}

static bool is_needed_and_holds_data(const struct claim *claim)
{
	return is_needed(claim) && holds_data(claim);
}

/* The first claim that kept the kernel out of a place, to name in the log. */
static struct claim obstacle;

static void note_obstacle(const struct claim *claim)
{
	if (claim && !obstacle.size && outlives_boot(claim))
		obstacle = *claim;
}

/*
 * Find the lowest `size` bytes of RAM in [start, end), in whole pages, that overlap no claim for
 * which `in_the_way` is true. 0 if there are none. memblock cannot do this search, because some
 * reserved ranges may be overwritten.
 */
static phys_addr_t find_room(uint64_t size, uint64_t start, uint64_t end, claim_test *in_the_way)
{
	size = ROUND_UP(size, PAGE_SIZE);
	end = MIN(end, PHYS_ADDR_MAX);
	for (start = ROUND_UP(start, PAGE_SIZE); start + size <= end;
	     start = ROUND_UP(start, PAGE_SIZE)) {
		const struct claim *const claim = first_claim(start, size, in_the_way);
		phys_addr_t bank, bank_end;

		if (!memory_map_next_bank((phys_addr_t)start, &bank, &bank_end))
			break;
		note_obstacle(claim);
		if (claim)
			start = claim_end(claim);
		else if (bank > start)
			start = bank;
		else if (bank_end < start + size)
			start = bank_end;
		else
			return (phys_addr_t)start;
	}
	return 0;
}

static uint64_t zimage_room(void)
{
	return ROUND_UP(zimage_running_size(&kernel), PAGE_SIZE);
}

/* Where the zImage runs, and where its tree is written. */
struct launch {
	struct phys_range zimage;
	struct phys_range tree;
};

/* The zImage must run between the inflated kernel and the end of its window. */
static phys_addr_t find_in_window(uint64_t size, uint64_t start, claim_test *in_the_way)
{
	const struct of_kernel *const plan = &boot_tree.kernel;

	return find_room(size, MAX(start, ROUND_UP(plan->image_end, MIB)),
			 ROUND_DOWN(plan->ram_start, OF_LINUX_WINDOW) + OF_LINUX_WINDOW,
			 in_the_way);
}

/*
 * Choose where the zImage runs and where the new tree goes. The first choice is side by side in the
 * window, clear of the initrd. The second is the same over the initrd, which then has to move.
 */
static bool find_launch(size_t tree_size, struct launch *launch)
{
	const phys_addr_t room = (phys_addr_t)zimage_room();
	phys_addr_t zimage = find_in_window(zimage_room() + tree_size, 0, is_needed_or_initrd);
	phys_addr_t tree;

	if (!zimage)
		zimage = find_in_window(zimage_room() + tree_size, 0, is_needed);
	tree = zimage + room;
	/*
	 * The last choice is to run the zImage inside a pool, since it has finished before Linux
	 * uses the pool. Linux keeps reading the tree, so the tree must lie elsewhere.
	 */
	if (!zimage) {
		tree = find_room(tree_size, boot_tree.kernel.image_end,
				 of_linux_lowmem_end(&boot_tree), is_needed);
		zimage = find_in_window(zimage_room(), 0, is_needed_and_holds_data);
		if (ranges_meet(phys_range(zimage, room), phys_range(tree, tree_size)))
			zimage = find_in_window(zimage_room(), (uint64_t)tree + tree_size,
						is_needed_and_holds_data);
	}
	*launch = (struct launch){ phys_range(zimage, room), phys_range(tree, tree_size) };
	return zimage && tree;
}

/* Record in boot_tree.kernel where the kernel would lie in a window. Result: whether it fits. */
static bool try_window(uint64_t window)
{
	struct of_kernel *const plan = &boot_tree.kernel;
	const uint64_t size = (uint64_t)ZIMAGE_FIRST_TABLES + kernel.inflated;
	const struct claim *claim;
	struct launch launch;

	if (!of_linux_ram_start(window, &plan->ram_start))
		return false;
	plan->image_start = zimage_kernel_start(&kernel, plan->ram_start);
	plan->image_end = zimage_kernel_end(&kernel, plan->ram_start);
	if (plan->image_end > PHYS_ADDR_MAX)
		return false;
	/*
	 * A pool does not count as an obstacle. Linux would lose it with a higher window too,
	 * because it ignores the RAM below its window.
	 */
	claim = first_claim(plan->image_start, size, outlives_boot_and_holds_data);
	note_obstacle(claim);
	return !claim &&
	       memory_map_ram_in((phys_addr_t)plan->image_start, (phys_addr_t)size) == size &&
	       find_launch(fdt_totalsize(boot_tree.fdt), &launch);
}

static _Noreturn void refuse_windows(void)
{
	if (obstacle.size)
		panic("linux=: no window of 128 MiB has room for the kernel: %s %s is in the way",
		      OWNER_TEXT(obstacle.owner), SPAN_TEXT(obstacle.base, obstacle.size));
	panic("linux=: no window of 128 MiB has enough RAM for a kernel that inflates to %s",
	      SHORT_SIZE_TEXT(kernel.inflated));
}

/* Choose the lowest window, from this one up, in which the kernel fits. Panic if there is none. */
static void choose_window_from(uint64_t window)
{
	claims_sort();
	for (; window < memblock_end_of_DRAM(); window += OF_LINUX_WINDOW)
		if (try_window(window))
			return;
	refuse_windows();
}

void check_kernel(void)
{
	if (!kernel.size)
		return;
	if (memory_map_ram_in(kernel.address, kernel.size) < kernel.size)
		refuse_kernel("is cut by the end of RAM");
	refuse_kernel(zimage_read_sizes(&kernel));
	choose_window_from(ROUND_DOWN(memblock_start_of_DRAM(), OF_LINUX_WINDOW));
}

void lift_kernel(void)
{
	/*
	 * The zImage's claim is the newest in its range, so freeing the range ends that claim only.
	 * A pool around the file stays reserved.
	 */
	if (kernel.size)
		memblock_phys_free(kernel.address, kernel.size);
}

void restore_kernel(void)
{
	if (!kernel.size)
		return;
	claims_sort();
	if (first_claim(kernel.address, kernel.size, is_any)) {
		/* Nothing is placed where the kernel will inflate, so the search starts there. */
		const phys_addr_t to = find_room(kernel.size, boot_tree.kernel.image_start,
						 memblock_end_of_DRAM(), is_any);

		if (!to)
			refuse_kernel("lies in a region, and there is no room to move it");
		memmove(earlymem_phys_to_virt(to), earlymem_phys_to_virt(kernel.address),
			kernel.size);
		kernel.address = to;
		earlymem_log("linux=: the zImage has moved to %s\n", ADDR_TEXT(to));
	}
	claim_file();
}

static void report_lost_ram(void)
{
	const phys_addr_t window =
		(phys_addr_t)ROUND_DOWN(boot_tree.kernel.ram_start, OF_LINUX_WINDOW);
	const phys_addr_t lost = memory_map_ram_in(0, window);

	if (!lost)
		return;
	earlymem_log("linux=: Linux loses the %s of RAM below %s", SHORT_SIZE_TEXT(lost),
		     ADDR_TEXT(window));
	if (obstacle.size)
		earlymem_log(", because %s is in the way", OWNER_TEXT(obstacle.owner));
	earlymem_log("\n");
}

/* Whether the kernel could not read the initrd where it is, or would write over it. */
static bool initrd_must_move(const struct claim *initrd, const struct launch *launch)
{
	const struct phys_range file = phys_range(initrd->base, initrd->size);
	const struct phys_range image = { (phys_addr_t)boot_tree.kernel.image_start,
					  (phys_addr_t)boot_tree.kernel.image_end };
	const struct claim *const nomap =
		claims_find(initrd->base, initrd->size, CLAIM_NOMAP, NULL);
	const enum of_fault fault = of_linux_initrd_fault(&boot_tree, initrd);

	if (fault == OF_NOT_IN_RAM)
		return false;
	if (nomap)
		panic("linux=: the initrd lies in the no-map region %s", OWNER_TEXT(nomap->owner));
	return fault != OF_SOUND || ranges_meet(file, image) || ranges_meet(file, launch->zimage) ||
	       ranges_meet(file, launch->tree);
}

/*
 * Move the initrd to the lowest room above the zImage and the tree. That leaves the top of lowmem
 * to the kernel's own first allocations.
 */
static void move_initrd(const struct claim *initrd, const struct launch *launch)
{
	const struct claim file = *initrd;
	const phys_addr_t to = find_room(file.size, MAX(launch->zimage.end, launch->tree.end),
					 of_linux_lowmem_end(&boot_tree), is_needed_or_kernel);
	struct claim *claim;

	if (!to)
		panic("linux=: no room for the initrd (%s) between the kernel and the end of "
		      "lowmem",
		      SHORT_SIZE_TEXT(file.size));
	memmove(earlymem_phys_to_virt(to), earlymem_phys_to_virt(file.base), file.size);
	/*
	 * Move each /memreserve/ entry that covers the initrd. Do that first, while the initrd's
	 * claim still has the old address to compare with.
	 */
	for_each_claim(claim)
		if (claim != initrd && of_linux_is_initrd(claim))
			claim->base += to - file.base;
	claims_ledger.entries[initrd - claims_ledger.entries].base = to;
	claims_ledger.unsorted = true;
	boot_tree.kernel.initrd_from = file.base;
	boot_tree.kernel.initrd_to = to;
	earlymem_log("linux=: the initrd has moved to %s\n", ADDR_TEXT(to));
}

/*
 * Choose the window again, because sized regions and the monitor may have claimed RAM since
 * check_kernel() chose it.
 */
static void choose_launch(struct launch *launch)
{
	uint64_t window = ROUND_DOWN(boot_tree.kernel.ram_start, OF_LINUX_WINDOW);

	/* A moved initrd can make the tree a little longer. */
	do {
		choose_window_from(window);
		window += OF_LINUX_WINDOW;
	} while (!find_launch(of_write_tree_size(&boot_tree) + PAGE_SIZE, launch));
}

void start_linux(void)
{
	const struct claim *initrd;
	struct launch launch;
	char *zimage;

	if (!kernel.size)
		return;
	choose_launch(&launch);
	report_lost_ram();
	initrd = of_linux_initrd();
	if (initrd && initrd_must_move(initrd, &launch))
		move_initrd(initrd, &launch);

	zimage = memmove(earlymem_phys_to_virt(launch.zimage.base),
			 earlymem_phys_to_virt(kernel.address), kernel.size);
	/*
	 * Clear the bytes behind the zImage, so that it cannot mistake them for an appended tree.
	 */
	memset(zimage + kernel.size, 0, sizeof(struct fdt_header));
	if (of_write_tree(&boot_tree, earlymem_phys_to_virt(launch.tree.base),
			  launch.tree.end - launch.tree.base))
		panic("linux=: the tree cannot be written");
	earlymem_log("earlymem: starting Linux at %s\n", ADDR_TEXT(launch.zimage.base));
	console_flush();
	enter_kernel(launch.zimage.base, launch.tree.base);
}
