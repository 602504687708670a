/* The monitor: typing allocator calls at the console. */
#ifndef BOOT_MONITOR_MONITOR_H
#define BOOT_MONITOR_MONITOR_H

#include <drivers/of/cmdline.h>

/* Stop at the monitor's prompt, if this is the stage that was asked for. */
void monitor(enum monitor_stage stage);

#endif
