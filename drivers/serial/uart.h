/* A polled PL011 UART. Uses no static data, so it works before the image has moved. */
#ifndef DRIVERS_PL011_H
#define DRIVERS_PL011_H

#include <stdint.h>

/* 115200 baud, 8 data bits, no parity, 1 stop bit, no interrupts. */
void pl011_init(uintptr_t base);
void pl011_putc(uintptr_t base, char c);
/* A character that has arrived, or -1. */
int pl011_try_getc(uintptr_t base);
/* Wait until all output has left. */
void pl011_flush(uintptr_t base);

#endif
