/* The UART of NXP's i.MX, from the i.MX21 on. */
#include <drivers/mmio.h>
#include <drivers/serial/serial.h>

#define URXD 0x00
#define UTXD 0x40
#define UCR1 0x80
#define UCR2 0x84
#define USR2 0x98
#define UTS 0xb4

#define UCR1_UARTEN (1U << 0)
#define UCR2_NO_RESET (1U << 0) /* SRST: writing 0 resets the UART */
#define UCR2_RXEN (1U << 1)
#define UCR2_TXEN (1U << 2)
#define USR2_RDR (1U << 0)
#define USR2_TXDC (1U << 3)
#define UTS_TXFULL (1U << 4)

static void init(const struct uart *uart)
{
	writel(readl(uart->base + UCR2) | UCR2_NO_RESET | UCR2_RXEN | UCR2_TXEN, uart->base + UCR2);
	writel(readl(uart->base + UCR1) | UCR1_UARTEN, uart->base + UCR1);
}

static bool try_putc(const struct uart *uart, char c)
{
	if (readl(uart->base + UTS) & UTS_TXFULL)
		return false;
	writel((unsigned char)c, uart->base + UTXD);
	return true;
}

static int try_getc(const struct uart *uart)
{
	return readl(uart->base + USR2) & USR2_RDR ? (int)(readl(uart->base + URXD) & 0xff) : -1;
}

static bool is_idle(const struct uart *uart)
{
	return readl(uart->base + USR2) & USR2_TXDC;
}

const struct uart_driver imx_driver = { init, try_putc, try_getc, is_idle };
