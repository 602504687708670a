/* The 16550 and its many copies. The line's settings stay as the loader left them. */
#include <drivers/mmio.h>
#include <drivers/serial/serial.h>

#define DATA 0
#define LINE_STATUS 5

#define STATUS_DATA_READY (1U << 0)
#define STATUS_HOLDER_EMPTY (1U << 5)
#define STATUS_ALL_SENT (1U << 6)

/* Chips differ in how far apart the registers are, and in how wide an access must be. */
static uint32_t get(const struct uart *uart, unsigned int reg)
{
	const uintptr_t address = uart->base + (reg << uart->shift);

	if (uart->width == 4)
		return readl(address);
	return uart->width == 2 ? *(volatile const uint16_t *)address :
				  *(volatile const uint8_t *)address;
}

static bool try_putc(const struct uart *uart, char c)
{
	if (!(get(uart, LINE_STATUS) & STATUS_HOLDER_EMPTY))
		return false;
	if (uart->width == 4)
		writel((uint8_t)c, uart->base);
	else if (uart->width == 2)
		*(volatile uint16_t *)uart->base = (uint8_t)c;
	else
		*(volatile uint8_t *)uart->base = (uint8_t)c;
	return true;
}

static int try_getc(const struct uart *uart)
{
	return get(uart, LINE_STATUS) & STATUS_DATA_READY ? (int)(get(uart, DATA) & 0xff) : -1;
}

static bool is_idle(const struct uart *uart)
{
	return get(uart, LINE_STATUS) & STATUS_ALL_SENT;
}

const struct uart_driver ns16550_driver = { NULL, try_putc, try_getc, is_idle };
