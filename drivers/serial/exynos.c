/* The UART of Samsung's Exynos. The loader may have its FIFOs on or off. */
#include <drivers/mmio.h>
#include <drivers/serial/serial.h>

#define UCON 0x04
#define UFCON 0x08
#define UTRSTAT 0x10
#define UFSTAT 0x18
#define UTXH 0x20
#define URXH 0x24

#define UCON_MODES 0xfU
#define UCON_POLLED 0x5U /* in both directions */
#define UFCON_FIFOS_ON (1U << 0)
#define UTRSTAT_RX_READY (1U << 0)
#define UTRSTAT_TX_BUFFER_EMPTY (1U << 1)
#define UTRSTAT_ALL_SENT (1U << 2)
#define UFSTAT_RX_COUNT_OR_FULL 0x1ffU

static void init(const struct uart *uart)
{
	writel((readl(uart->base + UCON) & ~UCON_MODES) | UCON_POLLED, uart->base + UCON);
}

static bool try_putc(const struct uart *uart, char c)
{
	if (!(readl(uart->base + UTRSTAT) & UTRSTAT_TX_BUFFER_EMPTY))
		return false;
	writel((unsigned char)c, uart->base + UTXH);
	return true;
}

static bool has_input(const struct uart *uart)
{
	if (readl(uart->base + UFCON) & UFCON_FIFOS_ON)
		return readl(uart->base + UFSTAT) & UFSTAT_RX_COUNT_OR_FULL;
	return readl(uart->base + UTRSTAT) & UTRSTAT_RX_READY;
}

static int try_getc(const struct uart *uart)
{
	return has_input(uart) ? (int)(readl(uart->base + URXH) & 0xff) : -1;
}

static bool is_idle(const struct uart *uart)
{
	return readl(uart->base + UTRSTAT) & UTRSTAT_ALL_SENT;
}

const struct uart_driver exynos_driver = { init, try_putc, try_getc, is_idle };
