/* Device registers. The image maps each address to itself, so a register's address is its pointer.
 */
#ifndef DRIVERS_MMIO_H
#define DRIVERS_MMIO_H

#include <stdint.h>

/*
 * Marks a variable that is used before the image has relocated itself. Until then, the addresses of
 * .bss may hold something else, such as the tree. The variable is copied unchanged when the image
 * moves, so it must not hold a pointer into the image.
 */
#define EARLY_DATA __attribute__((section(".data")))

static inline uint32_t readl(uintptr_t address)
{
	return *(volatile const uint32_t *)address;
}

static inline void writel(uint32_t value, uintptr_t address)
{
	*(volatile uint32_t *)address = value;
}

#endif
