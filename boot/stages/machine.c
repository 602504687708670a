/* What the loader says about the machine: its name, console, options and RAM. */
#include <boot/stages/stages.h>
#include <drivers/of/linux.h>
#include <drivers/vexpress.h>
#include <mm/bootmem.h>
#include <mm/memory_map.h>

struct of_tree boot_tree;
struct of_tables boot_tables __attribute__((section(".noinit")));

/*
 * A finding is a mistake in the tree. It is none if the DTB overlaps the image, which has parked
 * it, or a /memreserve/ entry for the DTB itself.
 */
static void log_finding(const struct of_finding *finding, const char *format, va_list args)
{
	if (!earlymem_is_expected_dtb_overlap(finding))
		of_log_finding(finding, format, args);
}

/*
 * On V2P-CA9 the log begins on UART0. Move it to the UART that the tree chooses, but only if that
 * is one of the board's four: the tree may have been written for another board.
 */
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

/* How CMA pools are aligned: by cma_align=, else as Linux needs if one is to start, else 0. */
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
	static struct map_caller callers[128];
	static char paths[4096];
	const char *cause;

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
	memory_map_note_callers(callers, ARRAY_SIZE(callers));
	memblock_set_debug(boot_tree.options.memblock_debug);
	bootmem_debug = boot_tree.options.bootmem_debug;

	/*
	 * A list cannot grow by allocating until every fixed range is reserved, as the new array
	 * could land on one of them. So a tree with many ranges gets larger static arrays now.
	 */
	claims_use_array(boot_tables.claims, ARRAY_SIZE(boot_tables.claims));
	if (boot_tree.ranges > OF_STATIC_RANGES)
		of_use_tables(&boot_tables);

	if (earlymem_find_ram(&boot_tree, &cause))
		panic("%s%s", cause, ram_hint(&boot_tree).text);
}
