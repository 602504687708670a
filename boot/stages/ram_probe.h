/* Finding out whether RAM is really there. */
#ifndef BOOT_RAM_PROBE_H
#define BOOT_RAM_PROBE_H

#include <boot/cpu/cpu.h>
#include <drivers/mmio.h>
#include <stdbool.h>

/* Whether the word at `address` keeps what is written to it. Puts the old value back. */
static inline bool ram_answers(uintptr_t address)
{
	const uint32_t saved = readl(address);
	bool kept;

	writel(~saved, address);
	cpu_sync();
	kept = readl(address) == ~saved;
	writel(saved, address);
	return kept;
}

#endif
