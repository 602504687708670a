/*
 * Choosing the console among the tree's UARTs. Each gets a rank, by how surely the tree and the
 * command line name it, and the first of the highest rank wins. docs/boot.md lists the order.
 */
#include <drivers/serial/serial.h>
#include <libfdt.h>
#include <mm/common/common.h>
#include <mm/log.h>

enum rank {
	RANK_NONE,
	RANK_FIRST,	  /* any enabled UART */
	RANK_COUNTED,	  /* console=ttyS1 may mean the second 16550 */
	RANK_STDOUT_PATH, /* /chosen/stdout-path names it */
	RANK_ADDRESS,	  /* earlycon=pl011,0x9000000 */
	RANK_ALIAS,	  /* console=ttyS1, and the alias serial1 names a 16550 */
};

/*
 * Each row has a compatible string, the kind of UART, and how many bytes apart its registers are if
 * the node has no reg-shift.
 */
#define KNOWN_UARTS(X)                               \
	X("arm,pl011", UART_PL011, 4)                \
	X("arm,sbsa-uart", UART_SBSA, 4)             \
	X("cdns,uart-r1p8", UART_CADENCE, 4)         \
	X("cdns,uart-r1p12", UART_CADENCE, 4)        \
	X("xlnx,xuartps", UART_CADENCE, 4)           \
	X("fsl,imx21-uart", UART_IMX, 4)             \
	X("fsl,imx6q-uart", UART_IMX, 4)             \
	X("samsung,exynos4210-uart", UART_EXYNOS, 4) \
	X("brcm,bcm2835-aux-uart", UART_16550, 4)    \
	X("mediatek,mt6577-uart", UART_16550, 4)     \
	X("mrvl,mmp-uart", UART_16550, 4)            \
	X("nuvoton,npcm750-uart", UART_16550, 4)     \
	X("nvidia,tegra20-uart", UART_16550, 4)      \
	X("ti,am3352-uart", UART_16550, 4)           \
	X("ti,am4372-uart", UART_16550, 4)           \
	X("ti,dra742-uart", UART_16550, 4)           \
	X("ti,omap3-uart", UART_16550, 4)            \
	X("ti,omap4-uart", UART_16550, 4)            \
	X("marvell,armada-38x-uart", UART_16550, 1)  \
	X("snps,dw-apb-uart", UART_16550, 1)         \
	X("ns16550a", UART_16550, 1)                 \
	X("ns16550", UART_16550, 1)                  \
	X("ns16450", UART_16550, 1)                  \
	X("ns16750", UART_16550, 1)                  \
	X("ns16850", UART_16550, 1)                  \
	X("ns8250", UART_16550, 1)

/* Two tables from the one list, because of_device_match() takes the names alone. */
#define COMPATIBLE(name, kind, spacing) name,
#define MODEL(name, kind, spacing) { kind, spacing },
static const char *const compatibles[] = { KNOWN_UARTS(COMPATIBLE) };
static const struct model {
	enum uart_kind kind;
	uint32_t spacing;
} models[] = { KNOWN_UARTS(MODEL) };

/* How the value of console= or earlycon= begins for each kind of UART. A NULL ends a table. */
struct prefix {
	const char *text;
	enum uart_kind kind;
};

static const struct prefix before_address[] = {
	{ "pl011,", UART_PL011 },   { "uart8250,", UART_16550 },    { "uart,", UART_16550 },
	{ "ns16550,", UART_16550 }, { "ns16550a,", UART_16550 },    { "ec_imx21,", UART_IMX },
	{ "ec_imx6q,", UART_IMX },  { "exynos4210,", UART_EXYNOS }, { "cdns,", UART_CADENCE },
	{ NULL, UART_NONE },
};

static const struct prefix before_index[] = {
	{ "ttyAMA", UART_PL011 },  { "ttymxc", UART_IMX }, { "ttySAC", UART_EXYNOS },
	{ "ttyPS", UART_CADENCE }, { "ttyS", UART_16550 }, { "ttyO", UART_16550 },
	{ NULL, UART_NONE },
};

static enum uart_kind take_prefix(struct cmdline *text, const struct prefix *prefix)
{
	while (prefix->text && !cmdline_take(text, prefix->text))
		prefix++;
	return prefix->kind;
}

static bool take_number(const struct cmdline *text, uint64_t *value)
{
	const char *const comma = memchr(text->next, ',', text->end - text->next);

	return cmdline_parse_size(text->next, comma ? comma : text->end, value) &&
	       *value <= UINTPTR_MAX;
}

/*
 * Read a value that gives an address, such as "pl011,0x9000000" or
 * "uart8250,mmio32,0x1c28000,115200". False if the value is of another form.
 */
static bool read_by_address(struct cmdline text, struct uart *uart)
{
	struct uart found = { .kind = take_prefix(&text, before_address) };
	uint64_t base;

	if (!found.kind)
		return false;
	if (cmdline_take(&text, "mmio32,"))
		found.shift = 2;
	else if (cmdline_take(&text, "mmio16,"))
		found.shift = 1;
	else
		cmdline_take(&text, "mmio,");
	if (!take_number(&text, &base) || base % 4)
		return false;
	found.width = 1U << found.shift;
	found.base = (uintptr_t)base;
	*uart = found;
	return true;
}

/* Read a value that names one of Linux's ports, such as "ttyAMA0" or "ttyS2,115200n8". */
static void read_by_name(struct cmdline text, struct console_search *search)
{
	const enum uart_kind kind = take_prefix(&text, before_index);
	struct safe_text alias;
	uint64_t index;

	if (!kind || !take_number(&text, &index) || index > INT16_MAX)
		return;
	alias = text_join("serial", earlymem_decimal(index).text, NULL);
	search->alias = of_alias(search->tree, alias.text, strlen(alias.text));
	search->named_kind = kind;
	search->named_index = (int)index;
}

void console_search_begin(struct console_search *search, const struct of_tree *tree)
{
	struct of_cursor cursor = { 0 };
	struct cmdline_word word;

	*search = (struct console_search){ .tree = tree, .stdout_path = of_stdout_path(tree) };
	while (of_next_word(tree, &cursor, &word)) {
		const struct cmdline value = { word.value, word.value_end };
		const bool is_console = cmdline_word_is(&word, "console");

		if (!word.value || !(is_console || cmdline_word_is(&word, "earlycon")))
			continue;
		if (read_by_address(value, &search->best)) {
			search->rank = RANK_ADDRESS;
		} else if (is_console) {
			read_by_name(value, search);
		}
	}
}

static uint32_t read_cell(const struct console_search *search, const struct of_device *device,
			  const char *name, uint32_t absent)
{
	int length;
	const fdt32_t *const cell = fdt_getprop(search->tree->fdt, device->offset, name, &length);

	return cell && length == sizeof(*cell) ? fdt32_ld(cell) : absent;
}

/* Fill in `uart` from a node. False if the CPU cannot reach its registers as the node has them. */
static bool describe(const struct console_search *search, const struct of_device *device,
		     const struct model *model, struct uart *uart)
{
	uint32_t shift = model->spacing == 4 ? 2 : 0, width = model->spacing;
	uint64_t base;

	if (!of_device_address(device, &base))
		return false;
	if (model->kind == UART_16550) {
		base += read_cell(search, device, "reg-offset", 0);
		shift = read_cell(search, device, "reg-shift", shift);
		width = read_cell(search, device, "reg-io-width", width);
	}
	if (base > UINTPTR_MAX || shift > 8 || !IS_POWER_OF_2(width) ||
	    width > MIN(4, 1U << shift) || base & (width - 1))
		return false;
	*uart = (struct uart){ model->kind, (uintptr_t)base, 0, (uint8_t)shift, (uint8_t)width };
	return true;
}

static enum rank rank_of(struct console_search *search, const struct of_device *device,
			 enum uart_kind kind)
{
	/* The command line has the same names for an SBSA UART as for a PL011. */
	const bool is_named_kind = (kind == UART_SBSA ? UART_PL011 : kind) == search->named_kind;
	/* named_index counts down, and is 0 at the UART whose number console= gave. */
	const bool is_counted = is_named_kind && search->named_index-- == 0;

	if (is_named_kind && of_device_is_at(device, search->alias))
		return RANK_ALIAS;
	if (of_device_is_at(device, search->stdout_path))
		return RANK_STDOUT_PATH;
	return is_counted ? RANK_COUNTED : RANK_FIRST;
}

void console_search_offer(struct console_search *search, const struct of_device *device)
{
	struct uart uart;
	enum rank rank;
	int match;

	/* Linux's earlycon uses the node of stdout-path even if it is disabled. */
	if (!device->enabled && !of_device_is_at(device, search->stdout_path))
		return;
	match = of_device_match(device, compatibles, ARRAY_SIZE(compatibles));
	if (match < 0)
		return;
	rank = device->enabled ? rank_of(search, device, models[match].kind) : RANK_STDOUT_PATH;
	if (!describe(search, device, &models[match], &uart))
		return;
	if ((int)rank > search->rank) {
		search->best = uart;
		search->rank = rank;
		search->by_stdout_path = rank == RANK_STDOUT_PATH;
	} else if (uart.kind == UART_SBSA && uart.base == search->best.base) {
		search->best.kind = UART_SBSA;
	}
}

bool console_search_is_settled(const struct console_search *search)
{
	if (search->alias.text)
		return search->rank == RANK_ALIAS;
	/*
	 * earlycon=pl011 may mean an SBSA UART, which must not be set up. Only its node tells, so
	 * the search goes on.
	 */
	if (search->rank == RANK_ADDRESS)
		return search->best.kind != UART_PL011;
	if (search->stdout_path.text)
		return search->rank == RANK_STDOUT_PATH;
	return search->rank >= (search->named_kind ? RANK_COUNTED : RANK_FIRST);
}
