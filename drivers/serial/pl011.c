#include <drivers/mmio.h>
#include <drivers/serial/uart.h>
#include <drivers/vexpress.h>

#define UARTDR 0x00
#define UARTFR 0x18
#define UARTIBRD 0x24
#define UARTFBRD 0x28
#define UARTLCR_H 0x2c
#define UARTCR 0x30
#define UARTIMSC 0x38
#define UARTICR 0x44

#define FR_BUSY (1U << 3)
#define FR_RXFE (1U << 4)
#define FR_TXFF (1U << 5)
#define LCR_H_FEN (1U << 4)
#define LCR_H_8_BITS (3U << 5)
#define CR_UARTEN (1U << 0)
#define CR_TXE (1U << 8)
#define CR_RXE (1U << 9)
#define ALL_INTERRUPTS 0x7ff

#define BAUD 115200
/* clock / (16 * baud), with six fractional bits, rounded. */
#define DIVISOR ((4 * VEXPRESS_UART_CLOCK + BAUD / 2) / BAUD)

void pl011_init(uintptr_t base)
{
	/* Switching the FIFOs empties them, and a piped script may have begun: leave them be. */
	const uint32_t fifos = readl(base + UARTLCR_H) & LCR_H_FEN;

	if (readl(base + UARTCR) & CR_UARTEN)
		pl011_flush(base);
	writel(0, base + UARTCR);
	writel(0, base + UARTIMSC);
	writel(ALL_INTERRUPTS, base + UARTICR);
	writel(DIVISOR >> 6, base + UARTIBRD);
	writel(DIVISOR & 0x3f, base + UARTFBRD);
	writel(LCR_H_8_BITS | fifos, base + UARTLCR_H); /* also latches the divisor */
	writel(CR_UARTEN | CR_TXE | CR_RXE, base + UARTCR);
}

void pl011_putc(uintptr_t base, char c)
{
	while (readl(base + UARTFR) & FR_TXFF)
		;
	writel((unsigned char)c, base + UARTDR);
}

int pl011_try_getc(uintptr_t base)
{
	return readl(base + UARTFR) & FR_RXFE ? -1 : (int)(readl(base + UARTDR) & 0xff);
}

void pl011_flush(uintptr_t base)
{
	while (readl(base + UARTFR) & FR_BUSY)
		;
}
