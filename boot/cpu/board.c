/*
 * The first C code of the boot: it finds the device tree, the console and a way to power off.
 * This runs before the image has moved, so that a failure to move can be reported. If the tree is
 * missing or broken, the devices of V2P-CA9 are tried, as nothing else is known.
 */
#include <boot/cpu/atags.h>
#include <boot/cpu/early.h>
#include <boot/cpu/registers.h>
#include <drivers/power/power.h>
#include <drivers/vexpress.h>
#include <libfdt.h>

EARLY_DATA struct board board;

void log_banner(void)
{
	const uint32_t id = read_cp15(MIDR);

	earlymem_log("earlymem %s\n", EARLYMEM_VERSION);
	earlymem_log("CPU: ARMv7 Processor [%08x] revision %u (ARMv7), cr=%08x\n", (unsigned int)id,
		     (unsigned int)id & 0xf, (unsigned int)read_cp15(SCTLR));
	if (board.atags)
		earlymem_log("ATAGS at %s\n", ADDR_TEXT(board.atags));
}

/* Nobody boots in less than 64 KiB, so such a mem= has most likely lost its M. */
struct safe_text ram_hint(const struct of_tree *tree)
{
	uint64_t size;

	if (number_option(tree, "mem", &size) <= 0 || !size || size >= 64 * KIB)
		return text_join("", NULL);
	return text_join("; mem= counts bytes, so try mem=", earlymem_decimal(size).text, "M",
			 NULL);
}

static void use_v2p_ca9_devices(void)
{
	if (board.is_v2p_ca9)
		return;
	board.is_v2p_ca9 = true;
	console_use((struct uart){
		.kind = UART_PL011, .base = VEXPRESS_UART0, .clock = VEXPRESS_UART_CLOCK });
	power_use_vexpress(VEXPRESS_SYSREG);
}

/*
 * Recognise V2P-CA9 by its core and by the address of the core's private devices. The tree cannot
 * be asked: a user may boot another board's tree here, only to see its memory map.
 */
static bool runs_on_v2p_ca9(void)
{
	return (read_cp15(MIDR) & MIDR_PART_MASK) == MIDR_CORTEX_A9 &&
	       read_cp15(CBAR) == VEXPRESS_MPCORE;
}

/* Called for each device of the tree. It returns false to end the walk once all is known. */
static bool consider_device(const struct of_device *device, void *context)
{
	static const char *const v2p_ca9 = "arm,vexpress,v2p-ca9";
	struct console_search *const search = context;

	/* The root node may name V2P-CA9. Believe it only if the image runs in that board's RAM. */
	if (!device->offset && of_device_match(device, &v2p_ca9, 1) == 0 &&
	    image_start() - VEXPRESS_DDR_START < VEXPRESS_DDR_END - VEXPRESS_DDR_START)
		use_v2p_ca9_devices();
	console_search_offer(search, device);
	power_offer(search->tree, device);
	return !console_search_is_settled(search) || !power_is_known();
}

static void find_devices(const struct of_tree *tree)
{
	struct console_search search;

	console_search_begin(&search, tree);
	of_for_each_device(tree, consider_device, &search);
	board.console = search.best;
	board.console_by_stdout_path = search.by_stdout_path;
	if (!board.is_v2p_ca9)
		console_use(search.best);
}

/* The tree that r2 points at, or one made from the ATAGS there. Panics if there is neither. */
static const void *find_tree(const void *boot_data)
{
	const uintptr_t address = (uintptr_t)boot_data;
	uint32_t word;
	const bool readable = address % 4 == 0 && try_read(address + 4, &word);

	if (readable && fdt_magic(boot_data) == FDT_MAGIC)
		return boot_data;
	use_v2p_ca9_devices();
	if (address % 4)
		panic("r2 is %s: no device tree to guide the move to the image's window %s",
		      ADDR_TEXT(address), SPAN_TEXT(LINK_ADDRESS, SLOT_SIZE));
	if (readable && is_atags(boot_data)) {
		board.atags = address;
		if (atags_size(boot_data))
			return atags_to_fdt(boot_data);
	}
	log_banner();
	if (board.atags)
		panic("corrupt ATAGS at %s: the list has no end", ADDR_TEXT(address));
	panic("no device tree or ATAGS at %s: bad magic number", ADDR_TEXT(address));
}

void early_board_init(const void *boot_data, struct of_tree *tree)
{
	const void *fdt;
	int error;

	if (runs_on_v2p_ca9())
		use_v2p_ca9_devices();
	/* An ELF loader leaves r2 at 0. QEMU then has the tree at the start of RAM. */
	fdt = find_tree(boot_data ? boot_data : (const void *)VEXPRESS_DDR_START);
	/* The findings are logged when the tree is opened again, after the banner. */
	*tree = (struct of_tree){ .report = of_ignore_finding };
	error = of_tree_open(tree, fdt, 0 - (uintptr_t)fdt);
	if (tree->fdt)
		find_devices(tree);
	else
		use_v2p_ca9_devices();
	if (error) {
		log_banner();
		panic("%s", tree->error);
	}
}
