/* Device registers. The map is an identity map, so a register's address is its pointer. */
#ifndef DRIVERS_MMIO_H
#define DRIVERS_MMIO_H

#include <stdint.h>

static inline uint32_t readl(uintptr_t address)
{
	return *(volatile const uint32_t *)address;
}

static inline void writel(uint32_t value, uintptr_t address)
{
	*(volatile uint32_t *)address = value;
}

#endif
