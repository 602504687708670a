/* The Cortex-A9's global timer. Under QEMU's -icount shift=0 it ticks once in 10 instructions. */
#ifndef TESTS_BENCH_TIMER_H
#define TESTS_BENCH_TIMER_H

#include <drivers/mmio.h>
#include <drivers/vexpress.h>

#define TIMER_COUNTER_LOW (VEXPRESS_MPCORE + 0x200)
#define TIMER_CONTROL (VEXPRESS_MPCORE + 0x208)
#define TIMER_ENABLE 1 /* with prescaler 0 */

static inline void timer_start(void)
{
	writel(TIMER_ENABLE, TIMER_CONTROL);
}

static inline uint32_t timer_ticks(void)
{
	return readl(TIMER_COUNTER_LOW);
}

#endif
