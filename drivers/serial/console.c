/*
 * The console, on top of any kind of UART. It polls, since the image takes no interrupts.
 * Output works before the image has moved, so its state is EARLY_DATA. Input is only for the
 * monitor, and may use .bss.
 */
#include <drivers/mmio.h>
#include <drivers/serial/serial.h>

/* A UART counts as stuck after this many polls. They take seconds, and a character far less. */
#define MAX_POLLS (1U << 24)
#define END_OF_INPUT '\4' /* Ctrl-D */

static EARLY_DATA struct uart uart;
static EARLY_DATA bool in_line;	  /* the last line of output has not been ended */
static EARLY_DATA bool listening; /* console_getc() has been called, so `typed` may be used */

/*
 * A ring of the characters that have arrived and are not read yet. A pasted script goes on arriving
 * while its first command prints, and would overflow the UART's own small FIFO.
 */
static char typed[4096];
static unsigned int typed_in, typed_out;

static const struct uart_driver *const drivers[] = {
	[UART_NONE] = NULL,
	[UART_PL011] = &pl011_driver,
	[UART_16550] = &ns16550_driver,
	[UART_SBSA] = &sbsa_driver,
	[UART_IMX] = &imx_driver,
	[UART_EXYNOS] = &exynos_driver,
	[UART_CADENCE] = &cadence_driver,
};

void console_use(struct uart chosen)
{
	console_flush();
	uart = chosen;
	if (uart.kind && drivers[uart.kind]->init)
		drivers[uart.kind]->init(&uart);
}

const struct uart *console_uart(void)
{
	return &uart;
}

static void receive(void)
{
	int c;

	while (typed_in - typed_out < sizeof(typed) &&
	       (c = drivers[uart.kind]->try_getc(&uart)) >= 0)
		typed[typed_in++ % sizeof(typed)] = (char)c;
}

/* Send a character. A UART that is stuck is given up, so that the boot still reaches its end. */
static inline void put(char c)
{
	for (unsigned int tries = 0; uart.kind && !drivers[uart.kind]->try_putc(&uart, c); tries++)
		if (tries == MAX_POLLS)
			uart.kind = UART_NONE;
}

void console_write(const char *text)
{
	for (; *text && uart.kind; text++) {
		if (listening)
			receive();
		in_line = *text != '\n';
		if (!in_line)
			put('\r');
		put(*text);
	}
}

void console_end_line(void)
{
	if (in_line)
		console_write("\n");
}

char console_getc(void)
{
	listening = true;
	while (typed_in == typed_out) {
		if (!uart.kind)
			return END_OF_INPUT;
		receive();
	}
	return typed[typed_out++ % sizeof(typed)];
}

void console_flush(void)
{
	for (unsigned int tries = 0;
	     uart.kind && tries < MAX_POLLS && !drivers[uart.kind]->is_idle(&uart); tries++)
		;
}
