/* The console: a polled UART. It keeps the baud rate that the loader set. */
#ifndef DRIVERS_SERIAL_SERIAL_H
#define DRIVERS_SERIAL_SERIAL_H

#include <drivers/of/device.h>

enum uart_kind {
	UART_NONE, /* output is dropped, and input has ended */
	UART_PL011,
	UART_16550,
	UART_SBSA,
	UART_IMX,
	UART_EXYNOS,
	UART_CADENCE,
};

struct uart {
	enum uart_kind kind;
	uintptr_t base;
	uint32_t clock; /* for a PL011 that no loader has set up; 0 if unknown */
	uint8_t shift;	/* a 16550's registers are 1 << shift apart, and `width` bytes wide */
	uint8_t width;
};

/* What the console asks of a kind of UART. */
struct uart_driver {
	void (*init)(const struct uart *uart); /* may be NULL */
	/* False if the UART has no room for it yet. */
	bool (*try_putc)(const struct uart *uart, char c);
	/* A character that has arrived, or -1. */
	int (*try_getc)(const struct uart *uart);
	/* Whether the UART has sent all that it was given. */
	bool (*is_idle)(const struct uart *uart);
};

extern const struct uart_driver pl011_driver, sbsa_driver, ns16550_driver, imx_driver,
	exynos_driver, cadence_driver;

/* Set a UART up and use it from now on. */
void console_use(struct uart uart);
const struct uart *console_uart(void);
/* Sends "\n" as "\r\n". */
void console_write(const char *text);
/* End the current line, if one has been begun. */
void console_end_line(void);
/*
 * Wait for a character. From the first call on, what is typed ahead is kept. The buffer is in .bss,
 * so this must not be called before the image is in its slot.
 */
char console_getc(void);
/* Wait until all output has been sent, as before a power-off. */
void console_flush(void);

/*
 * Choosing the console from a tree. Call console_search_begin(), and then offer it each device in
 * turn. The search is settled, and may stop, once no later device could be a better choice.
 */
struct console_search {
	struct uart best;
	bool by_stdout_path;
	/* The rest is private to search.c. */
	const struct of_tree *tree;
	int rank;
	struct of_path stdout_path;
	struct of_path alias;
	enum uart_kind named_kind;
	int named_index;
};

void console_search_begin(struct console_search *search, const struct of_tree *tree);
void console_search_offer(struct console_search *search, const struct of_device *device);
bool console_search_is_settled(const struct console_search *search);

#endif
