/*
 * Reserving all that is in use, or that the tree sets aside, before the first allocation.
 * earlymem_reserve_all() does the work in two rounds. It first claims the ranges that have a fixed
 * address. It then places the sized regions, which have only a size, in what is left.
 */
#include <boot/stages/stages.h>
#include <drivers/of/linux.h>
#include <libfdt.h>
#include <mm/memory_map.h>

static void check_vmalloc(void)
{
	const uint64_t asked = boot_tree.options.vmalloc;

	if (asked && of_linux_vmalloc(&boot_tree) != asked)
		earlymem_log("warning: vmalloc= of %s is out of range; %s is used\n",
			     SIZE_TEXT(asked), SIZE_TEXT(of_linux_vmalloc(&boot_tree)));
}

/* Lowmem is the RAM that a 32-bit kernel keeps mapped. The boot's tables must lie in it. */
void adjust_lowmem_bounds(void)
{
	const phys_addr_t start = memblock_start_of_DRAM();
	const phys_addr_t size =
		(phys_addr_t)MIN(of_linux_lowmem_size(&boot_tree), memblock_end_of_DRAM() - start);

	memblock_set_current_limit(ROUND_DOWN(start + size, PAGE_SIZE));
}

/*
 * Most overlaps are only reported. This one ends the boot, which would unmap what it still reads.
 */
static void require_mappable(const char *what, phys_addr_t base, phys_addr_t size)
{
	const struct claim *claim = claims_find(base, size, CLAIM_NOMAP, NULL);

	if (claim)
		panic("the %s %s lies in the no-map region %s", what, SPAN_TEXT(base, size),
		      OWNER_TEXT(claim->owner));
}

/*
 * Runs between the two rounds. All fixed claims are known, so the probe can avoid writing to them.
 */
static void before_placing(void)
{
	claim_kernel();
	drop_missing_ram();
	check_kernel();
	lift_kernel();
	lift_test_regions();
}

static void after_placing(void)
{
	restore_kernel();
	restore_test_regions();
}

void reserve_memory(void)
{
	const phys_addr_t dtb = earlymem_virt_to_phys(boot_tree.fdt);
	const phys_addr_t dtb_size = fdt_totalsize(boot_tree.fdt);
	const struct earlymem_reservations own = {
		.image = phys_range(image_start(), SLOT_SIZE),
		/* A tree made from ATAGS is part of the image. */
		.dtb = board.atags ? NO_RANGE : phys_range(dtb, dtb_size),
		.before_placing = before_placing,
		.after_placing = after_placing,
	};
	const char *cause;

	if (earlymem_reserve_all(&boot_tree, &own, &cause))
		panic("%s", cause);
	memblock_dump_all();

	if (memory_map_ram_in(image_start(), SLOT_SIZE) < SLOT_SIZE)
		panic("too little RAM: the image %s is not inside it%s",
		      SPAN_TEXT(image_start(), SLOT_SIZE), ram_hint(&boot_tree).text);
	require_mappable("DTB", dtb, dtb_size);

	check_vmalloc();
	adjust_lowmem_bounds();
}
