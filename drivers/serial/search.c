/* Which UART is the console: the one of stdout-path, else of an option, else the first. */
#include <drivers/serial/serial.h>
#include <libfdt.h>
#include <mm/common/common.h>
#include <mm/log.h>

enum rank {
	RANK_NONE,
	RANK_FIRST,
	RANK_COUNTED, /* console=ttyS1 is the second 16550, unless an alias says otherwise */
	RANK_OPTION,
	RANK_STDOUT_PATH,
};

/* PL011s, then 16550s whose bindings imply registers four bytes apart, then plain ones. */
#define PL011_NAMES 2
#define SPACED_NAMES 10
static const char *const compatibles[] = {
	"arm,pl011",
	"arm,sbsa-uart",
	"brcm,bcm2835-aux-uart",
	"nuvoton,npcm750-uart",
	"nvidia,tegra20-uart",
	"mediatek,mt6577-uart",
	"ti,am3352-uart",
	"ti,am4372-uart",
	"ti,omap3-uart",
	"ti,omap4-uart",
	"snps,dw-apb-uart",
	"ns16550a",
	"ns16550",
	"ns16450",
	"ns16750",
	"ns16850",
	"ns8250",
};

static bool take_number(const struct cmdline *text, uint64_t *value)
{
	const char *const comma = memchr(text->next, ',', text->end - text->next);

	return cmdline_parse_size(text->next, comma ? comma : text->end, value) &&
	       *value <= UINTPTR_MAX;
}

/* As in "pl011,0x9000000" and "uart8250,mmio32,0x1c28000,115200". */
static bool read_by_address(struct cmdline text, struct uart *uart)
{
	struct uart found = { .kind = UART_16550, .width = 1 };
	uint64_t base;

	if (cmdline_take(&text, "pl011,"))
		found.kind = UART_PL011;
	else if (!cmdline_take(&text, "uart8250,") && !cmdline_take(&text, "uart,") &&
		 !cmdline_take(&text, "ns16550,") && !cmdline_take(&text, "ns16550a,"))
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

/* As in "ttyAMA0" and "ttyS2,115200n8". */
static void read_by_name(struct cmdline text, struct console_search *search)
{
	const enum uart_kind kind = cmdline_take(&text, "ttyAMA") ? UART_PL011 :
				    cmdline_take(&text, "ttyS") || cmdline_take(&text, "ttyO") ?
								    UART_16550 :
								    UART_NONE;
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
			search->rank = RANK_COUNTED;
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

static bool describe(const struct console_search *search, const struct of_device *device, int match,
		     struct uart *uart)
{
	const bool spaced = match < SPACED_NAMES;
	uint32_t shift = 2, width = 4;
	uint64_t base;

	if (!of_device_address(device, &base))
		return false;
	if (match >= PL011_NAMES) {
		base += read_cell(search, device, "reg-offset", 0);
		shift = read_cell(search, device, "reg-shift", spaced ? 2 : 0);
		width = read_cell(search, device, "reg-io-width", spaced ? 4 : 1);
	}
	if (base > UINTPTR_MAX || shift > 8 || !IS_POWER_OF_2(width) ||
	    width > MIN(4, 1U << shift) || base & (width - 1))
		return false;
	*uart = (struct uart){ match < PL011_NAMES ? UART_PL011 : UART_16550, (uintptr_t)base, 0,
			       (uint8_t)shift, (uint8_t)width };
	return true;
}

void console_search_offer(struct console_search *search, const struct of_device *device)
{
	const int match = device->enabled ?
				  of_device_match(device, compatibles, ARRAY_SIZE(compatibles)) :
				  -1;
	enum rank rank = RANK_FIRST;

	if (match < 0)
		return;
	if ((match < PL011_NAMES ? UART_PL011 : UART_16550) == search->named_kind) {
		if (search->named_index-- == 0)
			rank = search->alias.text ? RANK_COUNTED : RANK_OPTION;
		if (of_device_is_at(device, search->alias))
			rank = RANK_OPTION;
	}
	if (of_device_is_at(device, search->stdout_path))
		rank = RANK_STDOUT_PATH;
	if ((int)rank <= search->rank || !describe(search, device, match, &search->best))
		return;
	search->rank = rank;
	search->by_stdout_path = rank == RANK_STDOUT_PATH;
}

bool console_search_is_settled(const struct console_search *search)
{
	return search->rank >= (search->stdout_path.text ? RANK_STDOUT_PATH :
				search->named_kind	 ? RANK_OPTION :
							   RANK_FIRST);
}
