/* Turning the board off: through the Versatile Express's system registers, or PSCI. */
#ifndef DRIVERS_POWER_POWER_H
#define DRIVERS_POWER_POWER_H

#include <drivers/of/device.h>

/* Power off through the system registers at this address. */
void power_use_vexpress(uintptr_t registers);

/* Use this device, if it is a way to power off and none is known yet. */
void power_offer(const struct of_tree *tree, const struct of_device *device);
bool power_is_known(void);

/* The registers that must stay mapped; 0 if there are none. */
uintptr_t power_registers(void);

/* Power off; where that cannot be done, halt. */
_Noreturn void power_down(void);

#endif
