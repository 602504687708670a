/* Cadence's UART, as in the Zynq. It comes out of reset with both directions disabled. */
#include <drivers/mmio.h>
#include <drivers/serial/serial.h>

#define CONTROL 0x00
#define STATUS 0x2c
#define FIFO 0x30

#define CONTROL_RX_ENABLE (1U << 2)
#define CONTROL_RX_DISABLE (1U << 3)
#define CONTROL_TX_ENABLE (1U << 4)
#define CONTROL_TX_DISABLE (1U << 5)
#define STATUS_RX_EMPTY (1U << 1)
#define STATUS_TX_EMPTY (1U << 3)
#define STATUS_TX_FULL (1U << 4)
#define STATUS_TX_ACTIVE (1U << 11)

static void init(const struct uart *uart)
{
	const uint32_t kept =
		readl(uart->base + CONTROL) & ~(CONTROL_RX_DISABLE | CONTROL_TX_DISABLE);

	writel(kept | CONTROL_RX_ENABLE | CONTROL_TX_ENABLE, uart->base + CONTROL);
}

static bool try_putc(const struct uart *uart, char c)
{
	if (readl(uart->base + STATUS) & STATUS_TX_FULL)
		return false;
	writel((unsigned char)c, uart->base + FIFO);
	return true;
}

static int try_getc(const struct uart *uart)
{
	if (readl(uart->base + STATUS) & STATUS_RX_EMPTY)
		return -1;
	return (int)(readl(uart->base + FIFO) & 0xff);
}

static bool is_idle(const struct uart *uart)
{
	return (readl(uart->base + STATUS) & (STATUS_TX_EMPTY | STATUS_TX_ACTIVE)) ==
	       STATUS_TX_EMPTY;
}

const struct uart_driver cadence_driver = { init, try_putc, try_getc, is_idle };
