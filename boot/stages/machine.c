/* What the loader says about the machine: its name, console, options and RAM. */
#include <boot/stages/stages.h>
#include <drivers/of/linux.h>
#include <drivers/vexpress.h>
#include <mm/bootmem.h>

struct of_tree boot_tree;
struct of_tables boot_tables __attribute__((section(".noinit")));

/* A DTB may be parked in the image, and a loader may repeat it in a /memreserve/ entry. */
static void log_finding(const struct of_finding *finding, const char *format, va_list args)
{
	const struct claim *const *const pair = finding->claims;

	for (int i = 0; i < 2 && finding->kind == OF_OVERLAP; i++)
		if (pair[i]->owner.name == dtb_owner &&
		    (pair[!i]->owner.name == image_owner ||
		     (pair[!i]->kind == CLAIM_MEMRESERVE && pair[!i]->base == pair[i]->base)))
			return;
	of_log_finding(finding, format, args);
}

/* V2P-CA9 begins on UART0, and has four UARTs whatever its tree says. */
static void move_console(void)
{
	const uintptr_t offset = board.console.base - VEXPRESS_UART0;

	if (!board.is_v2p_ca9 || board.console.kind != UART_PL011 || !offset)
		return;
	earlymem_log("console: %s the UART at %s\n",
		     board.console_by_stdout_path ? "stdout-path names" : "moving to",
		     ADDR_TEXT(board.console.base));
	board.console.clock = VEXPRESS_UART_CLOCK;
	if (offset < VEXPRESS_UARTS * VEXPRESS_UART_STRIDE && offset % VEXPRESS_UART_STRIDE == 0)
		console_use(board.console);
	else
		earlymem_log("console: this board has none there; staying on UART0\n");
}

static uint64_t choose_cma_align(void)
{
	uint64_t value;
	const int given = number_option(&boot_tree, "cma_align", &value);

	if (given > 0 && IS_POWER_OF_2(value) && value >= PAGE_SIZE)
		return value;
	if (given)
		earlymem_log(
			"warning: cma_align= is ignored; it takes a power of two such as 4M\n");
	return number_option(&boot_tree, "linux", &value) ? OF_LINUX_CMA_ALIGN : 0;
}

void setup_machine_fdt(const void *fdt)
{
	static char paths[4096];

	boot_tree.report = log_finding;
	boot_tree.kernel.arch = OF_ARCH_ARM;
	of_use_paths(paths, sizeof(paths));
	if (of_tree_open(&boot_tree, fdt, 0 - (uintptr_t)fdt))
		panic("%s", boot_tree.error);
	move_console();
	earlymem_log("OF: fdt: Machine model: %s\n", SAFE_TEXT(boot_tree.model));
	if (*boot_tree.bootargs)
		earlymem_log("Kernel command line: %s\n", SAFE_TEXT(boot_tree.bootargs));
	boot_tree.cma_align = choose_cma_align();
	memblock_set_debug(boot_tree.options.memblock_debug);
	bootmem_debug = boot_tree.options.bootmem_debug;

	/* No list may grow until every fixed range is in, so a crowded tree gets room now. */
	claims_use_array(boot_tables.claims, ARRAY_SIZE(boot_tables.claims));
	if (boot_tree.ranges > OF_STATIC_RANGES)
		of_use_tables(&boot_tables);

	if (of_add_memory(&boot_tree))
		panic("the tree's RAM does not fit in memblock's lists");
	if (!memblock_phys_mem_size())
		panic("no RAM: neither the device tree nor mem= declares any%s",
		      ram_hint(&boot_tree).text);
}
