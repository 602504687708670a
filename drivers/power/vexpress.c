#include <drivers/mmio.h>
#include <drivers/vexpress.h>

#define SYS_CFGCTRL 0xa4
#define CFGCTRL_START (1U << 31)
#define CFGCTRL_WRITE (1U << 30)
#define CFGCTRL_SHUTDOWN (8U << 20)

void vexpress_power_off(void)
{
	writel(CFGCTRL_START | CFGCTRL_WRITE | CFGCTRL_SHUTDOWN, VEXPRESS_SYSREG + SYS_CFGCTRL);
	for (;;)
		__asm__ volatile("dsb; wfi");
}
