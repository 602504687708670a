/* The boot, from top to bottom. */
#include <boot/cpu/cpu.h>
#include <boot/stages/stages.h>
#include <drivers/serial/serial.h>
#include <drivers/vexpress.h>

__attribute__((noinline)) static void setup_arch(const void *boot_data)
{
	setup_machine(boot_data);
	reserve_walk();
	arm_memblock_init();
	monitor(MONITOR_MEMBLOCK);
	paging_init();
	bootmem_init();
	monitor(MONITOR_BOOTMEM);
	print_memory_map();
	print_bitmap();
	mem_init();
	monitor(MONITOR_PAGES);
	memtest();
}

void start_kernel(const void *boot_data)
{
	uint32_t id;

	console_use(VEXPRESS_UART0);
	mmu_enable();
	id = read_cp15(MIDR);
	earlymem_log("earlymem %s\n", EARLYMEM_VERSION);
	earlymem_log("CPU: ARMv7 Processor [%08x] revision %u (ARMv7), cr=%08x\n", (unsigned int)id,
		     (unsigned int)id & 0xf, (unsigned int)read_cp15(SCTLR));

	setup_arch(boot_data);
	earlymem_log("earlymem: boot ok\n");
	power_off();
}
