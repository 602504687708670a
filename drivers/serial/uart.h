/* What the console asks of a kind of UART. */
#ifndef DRIVERS_SERIAL_UART_H
#define DRIVERS_SERIAL_UART_H

#include <drivers/mmio.h>
#include <drivers/serial/serial.h>

struct uart_driver {
	void (*init)(const struct uart *uart); /* may be NULL */
	/* False if the UART has no room for it yet. */
	bool (*try_putc)(const struct uart *uart, char c);
	/* A character that has arrived, or -1. */
	int (*try_getc)(const struct uart *uart);
	/* Whether all output has left. */
	bool (*is_idle)(const struct uart *uart);
};

extern const struct uart_driver pl011_driver, sbsa_driver, ns16550_driver, imx_driver,
	exynos_driver, cadence_driver;

#endif
