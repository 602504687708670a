/* Runs the order "WORKLOAD N large|growing" that run.py has put in RAM. */
#include <drivers/power/power.h>
#include <drivers/serial/serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tests/bench/bench.h>

#define ORDER ((char *)0x60f00000)

char *input;
uint32_t ticks;

int main(void)
{
	char *rest = strchr(ORDER, ' '), line[80];
	const struct workload *workload = workloads;
	unsigned int n, calls;
	uint64_t digest;

	console_use((struct uart){ .kind = UART_PL011, .base = VEXPRESS_UART0 });
	power_use_vexpress(VEXPRESS_SYSREG);
	*rest = '\0';
	n = strtoul(rest + 1, &rest, 10);
	input = strchr(rest, '\n') + 1;
	while (workload->name && strcmp(workload->name, ORDER) != 0)
		workload++;
	if (!workload->name)
		earlymem_panic("no such workload");

	prepare(rest[1] == 'l');
	timer_start();
	calls = workload->run(n);
	digest = final_digest();
	snprintf(line, sizeof(line), "result %lu %u %08lx%08lx\n", (unsigned long)ticks, calls,
		 (unsigned long)(digest >> 32), (unsigned long)digest);
	console_write(line);
	console_flush();
	power_down();
}
