#include <drivers/serial/serial.h>
#include <drivers/serial/uart.h>
#include <drivers/vexpress.h>

static uintptr_t uart = VEXPRESS_UART0;
static bool in_line;

/* A pasted script goes on arriving while its first command prints. */
static char typed[4096];
static unsigned int typed_in, typed_out;

bool console_use(uint64_t address)
{
	const uint64_t offset = address - VEXPRESS_UART0;

	if (offset >= (uint64_t)VEXPRESS_UARTS * VEXPRESS_UART_STRIDE ||
	    offset % VEXPRESS_UART_STRIDE)
		return false;
	console_flush();
	uart = (uintptr_t)address;
	pl011_init(uart);
	return true;
}

static void receive(void)
{
	int c;

	while (typed_in - typed_out < sizeof(typed) && (c = pl011_try_getc(uart)) >= 0)
		typed[typed_in++ % sizeof(typed)] = (char)c;
}

void console_write(const char *text)
{
	for (; *text; text++) {
		receive();
		in_line = *text != '\n';
		if (!in_line)
			pl011_putc(uart, '\r');
		pl011_putc(uart, *text);
	}
}

void console_end_line(void)
{
	if (in_line)
		console_write("\n");
}

char console_getc(void)
{
	while (typed_in == typed_out)
		receive();
	return typed[typed_out++ % sizeof(typed)];
}

void console_flush(void)
{
	pl011_flush(uart);
}
