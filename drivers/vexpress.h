/*
 * The Versatile Express board with the V2P-CA9 tile. The image assumes this board
 * unless a device tree describes another.
 */
#ifndef DRIVERS_VEXPRESS_H
#define DRIVERS_VEXPRESS_H

#define VEXPRESS_SYSREG 0x10000000 /* the first of the motherboard's devices */
#define VEXPRESS_UART0 0x10009000
#define VEXPRESS_UART_STRIDE 0x1000
#define VEXPRESS_UARTS 4
#define VEXPRESS_UART_CLOCK 24000000
#define VEXPRESS_MPCORE 0x1e000000 /* the cores' private devices */

/* The addresses set aside for RAM. The fitted RAM begins at VEXPRESS_DDR_START and has no holes. */
#define VEXPRESS_DDR_START 0x60000000
#define VEXPRESS_DDR_END 0xa0000000

#endif
