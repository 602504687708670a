/* Arm's PL011, and the SBSA UART, which has a subset of the PL011's registers. */
#include <drivers/mmio.h>
#include <drivers/serial/serial.h>

#define UARTDR 0x00
#define UARTFR 0x18
#define UARTIBRD 0x24
#define UARTFBRD 0x28
#define UARTLCR_H 0x2c
#define UARTCR 0x30
#define UARTIMSC 0x38

#define FR_BUSY (1U << 3)
#define FR_RXFE (1U << 4)
#define FR_TXFF (1U << 5)
#define LCR_H_FEN (1U << 4)
#define LCR_H_8_BITS (3U << 5)
#define CR_UARTEN (1U << 0)
#define CR_TXE (1U << 8)
#define CR_RXE (1U << 9)

#define BAUD 115200

static void init(const struct uart *uart)
{
	const uintptr_t base = uart->base;
	const uint32_t control = readl(base + UARTCR);

	writel(0, base + UARTIMSC);
	/* Set the baud rate only if no loader has, which is so when QEMU starts the image. */
	if (!(control & CR_UARTEN) && !readl(base + UARTIBRD)) {
		/* clock / (16 * baud), with six fractional bits, rounded. */
		const uint32_t divisor = (4 * uart->clock + BAUD / 2) / BAUD;
		/* Leave the FIFOs on or off: a switch empties them, and input may be waiting. */
		const uint32_t fifos = readl(base + UARTLCR_H) & LCR_H_FEN;

		if (divisor) {
			writel(divisor >> 6, base + UARTIBRD);
			writel(divisor & 0x3f, base + UARTFBRD);
		}
		writel(LCR_H_8_BITS | fifos, base + UARTLCR_H); /* also latches the divisor */
	}
	writel(control | CR_UARTEN | CR_TXE | CR_RXE, base + UARTCR);
}

static bool try_putc(const struct uart *uart, char c)
{
	if (readl(uart->base + UARTFR) & FR_TXFF)
		return false;
	writel((unsigned char)c, uart->base + UARTDR);
	return true;
}

static int try_getc(const struct uart *uart)
{
	return readl(uart->base + UARTFR) & FR_RXFE ? -1 : (int)(readl(uart->base + UARTDR) & 0xff);
}

static bool is_idle(const struct uart *uart)
{
	return !(readl(uart->base + UARTFR) & FR_BUSY);
}

const struct uart_driver pl011_driver = { init, try_putc, try_getc, is_idle };
/* An SBSA UART has no registers for the rate, the line or control: firmware has set it up. */
const struct uart_driver sbsa_driver = { NULL, try_putc, try_getc, is_idle };
