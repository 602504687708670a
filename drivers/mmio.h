/* Device registers. The map is an identity map, so a register's address is its pointer. */
#ifndef DRIVERS_MMIO_H
#define DRIVERS_MMIO_H

#include <stdint.h>

/*
 * For state that is used before the image has moved, when .bss is still somebody else's RAM.
 * It moves as it is, so no pointer into the image may be stored in it.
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
