/*
 * Powering off, which is what makes QEMU exit at the end of a boot.
 * A Versatile Express does it through a system register. Other boards ask their firmware through
 * PSCI, Arm's Power State Coordination Interface, with the instruction that the tree names.
 */
#include <drivers/mmio.h>
#include <drivers/power/power.h>
#include <libfdt.h>

#define SYS_CFGCTRL 0xa4
#define CFGCTRL_START (1U << 31)
#define CFGCTRL_WRITE (1U << 30)
#define CFGCTRL_SHUTDOWN (8U << 20)

#define PSCI_SYSTEM_OFF 0x84000008 /* from PSCI 0.2 on */

static EARLY_DATA enum {
	UNKNOWN,
	VEXPRESS,
	PSCI_SMC,
	PSCI_HVC
} method;
static EARLY_DATA uintptr_t sysreg;

void power_use_vexpress(uintptr_t registers)
{
	method = VEXPRESS;
	sysreg = registers;
}

void power_offer(const struct of_tree *tree, const struct of_device *device)
{
	static const char *const names[] = { "arm,vexpress-sysreg", "arm,psci-0.2",
					     "arm,psci-1.0" };
	const int match = device->enabled && !method ? of_device_match(device, names, 3) : -1;
	uint64_t address;

	if (match == 0 && of_device_address(device, &address) && address <= UINTPTR_MAX)
		power_use_vexpress((uintptr_t)address);
	else if (match > 0 &&
		 fdt_stringlist_search(tree->fdt, device->offset, "method", "smc") == 0)
		method = PSCI_SMC;
	else if (match > 0 &&
		 fdt_stringlist_search(tree->fdt, device->offset, "method", "hvc") == 0)
		method = PSCI_HVC;
}

bool power_is_known(void)
{
	return method != UNKNOWN;
}

uintptr_t power_registers(void)
{
	return sysreg;
}

/* The assembler takes these instructions only for an architecture that has them. */
#define PSCI_CALL(instruction)                                                        \
	__asm__ volatile(".arch armv7-a; .arch_extension sec; .arch_extension virt\n" \
			 "mov r0, %0; mov r3, #0;" instruction                        \
			 :                                                            \
			 : "r"(PSCI_SYSTEM_OFF)                                       \
			 : "r0", "r1", "r2", "r3", "memory")

void power_down(void)
{
	const int chosen = method;

	/*
	 * A PSCI call faults if no firmware answers it, and the report of that fault calls this
	 * function again. Forget the method first, so that the second call only halts.
	 */
	method = UNKNOWN;
	if (chosen == VEXPRESS)
		writel(CFGCTRL_START | CFGCTRL_WRITE | CFGCTRL_SHUTDOWN, sysreg + SYS_CFGCTRL);
	else if (chosen == PSCI_SMC)
		PSCI_CALL("smc #0");
	else if (chosen == PSCI_HVC)
		PSCI_CALL("hvc #0");
	for (;;)
		__asm__ volatile("dsb; wfi");
}
