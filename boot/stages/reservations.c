/* Reserving all that is in use or spoken for, before the first allocation. */
#include <boot/stages/stages.h>
#include <drivers/of/linux.h>
#include <libfdt.h>
#include <mm/memory_map.h>

const char image_owner[] = "image", dtb_owner[] = "DTB";

static void check_vmalloc(void)
{
	const uint64_t asked = boot_tree.options.vmalloc;

	if (asked && of_linux_vmalloc(&boot_tree) != asked)
		earlymem_log("warning: vmalloc= of %s is out of range; %s is used\n",
			     SIZE_TEXT(asked), SIZE_TEXT(of_linux_vmalloc(&boot_tree)));
}

void adjust_lowmem_bounds(void)
{
	const phys_addr_t start = memblock_start_of_DRAM();
	const phys_addr_t size =
		(phys_addr_t)MIN(of_linux_lowmem_size(&boot_tree), memblock_end_of_DRAM() - start);

	memblock_set_current_limit(ROUND_DOWN(start + size, PAGE_SIZE));
}

/* Other conflicts are findings, but the boot cannot unmap what it reads. */
static void require_mappable(const char *what, phys_addr_t base, phys_addr_t size)
{
	const struct claim *claim = claims_find(base, size, CLAIM_NOMAP, NULL);

	if (claim)
		panic("the %s %s lies in the no-map region %s", what, SPAN_TEXT(base, size),
		      OWNER_TEXT(claim->owner));
}

void arm_memblock_init(void)
{
	const phys_addr_t dtb = earlymem_virt_to_phys(boot_tree.fdt);
	const phys_addr_t dtb_size = fdt_totalsize(boot_tree.fdt);

	memblock_claim(window_start(), WINDOW_SIZE, image_owner, CLAIM_LOADED);
	/* A tree made from ATAGS is part of the image. */
	if (!board.atags)
		memblock_claim(dtb, dtb_size, dtb_owner, CLAIM_LOADED);
	of_reserve_fixed(&boot_tree);
	claim_kernel();
	drop_missing_ram();
	check_kernel();
	lift_test_regions();
	if (of_reserve_sized(&boot_tree))
		panic("the tree's reservations do not fit in memblock's lists");
	restore_test_regions();
	of_check_claims(&boot_tree);
	memblock_dump_all();

	if (memory_map_ram_in(window_start(), WINDOW_SIZE) < WINDOW_SIZE)
		panic("too little RAM: the image %s is not inside it%s",
		      SPAN_TEXT(window_start(), WINDOW_SIZE), ram_hint(&boot_tree).text);
	require_mappable("DTB", dtb, dtb_size);

	check_vmalloc();
	adjust_lowmem_bounds();
	memblock_allow_resize();
}
