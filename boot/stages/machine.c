/* What the loader says about the machine: its name, console, options and RAM. */
#include <boot/stages/atags.h>
#include <boot/stages/stages.h>
#include <drivers/serial/serial.h>
#include <drivers/vexpress.h>
#include <libfdt.h>
#include <mm/bootmem.h>

struct of_tree boot_tree;
struct of_tables boot_tables __attribute__((section(".noinit")));

static const void *find_tree(const void *boot_data)
{
	if (fdt_magic(boot_data) == FDT_MAGIC)
		return boot_data;
	if (!is_atags(boot_data))
		panic("no device tree or ATAGS at %s: bad magic number",
		      ADDR_TEXT((uintptr_t)boot_data));
	earlymem_log("ATAGS at %s\n", ADDR_TEXT((uintptr_t)boot_data));
	return atags_to_fdt(boot_data);
}

static void choose_console(void)
{
	uint64_t address;

	if (!of_stdout_pl011(&boot_tree, &address) || address == VEXPRESS_UART0)
		return;
	earlymem_log("console: stdout-path names the UART at %s\n", ADDR_TEXT(address));
	if (!console_use(address))
		earlymem_log("console: this board has none there; staying on UART0\n");
}

void setup_machine(const void *boot_data)
{
	const void *fdt = find_tree(boot_data);

	if (of_tree_open(&boot_tree, fdt, 0 - (uintptr_t)fdt))
		panic("%s", boot_tree.error);
	choose_console();
	earlymem_log("OF: fdt: Machine model: %s\n", SAFE_TEXT(boot_tree.model));
	if (*boot_tree.bootargs)
		earlymem_log("Kernel command line: %s\n", SAFE_TEXT(boot_tree.bootargs));
	memblock_set_debug(boot_tree.options.memblock_debug);
	bootmem_debug = boot_tree.options.bootmem_debug;

	/* No list may grow until every fixed range is in, so a crowded tree gets room now. */
	claims_use_array(boot_tables.claims, ARRAY_SIZE(boot_tables.claims));
	if (boot_tree.ranges > OF_STATIC_RANGES)
		of_use_tables(&boot_tables);

	if (of_add_memory(&boot_tree))
		panic("the tree's RAM does not fit in memblock's lists");
	if (!memblock_phys_mem_size())
		panic("no RAM: neither the device tree nor mem= declares any");
}
