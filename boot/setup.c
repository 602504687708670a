/*
 * The boot, from top to bottom. <boot/stages/stages.h> says what each stage does.
 * The after_ functions do nothing unless an experiment defines them. monitor(), memtest() and
 * start_linux() do nothing unless the command line asks for them.
 */
#include <boot/experiment.h>
#include <boot/monitor/monitor.h>
#include <boot/stages/stages.h>

__attribute__((noinline)) static void setup_arch(const void *fdt)
{
	setup_machine_fdt(fdt);
	after_machine();
	reserve_walk();
	reserve_memory();
	after_reservations();
	monitor(MONITOR_MEMBLOCK);
	paging_init();
	bootmem_init();
	after_bootmem();
	monitor(MONITOR_BOOTMEM);
	print_memory_map();
	print_bitmap();
	mem_init();
	after_pages();
	monitor(MONITOR_PAGES);
	memtest();
	start_linux();
}

void start_kernel(const void *fdt)
{
	mmu_enable(fdt);
	log_banner();
	if (image_start() != LINK_ADDRESS)
		earlymem_log("earlymem: running at %s\n", ADDR_TEXT(image_start()));

	setup_arch(fdt);
	earlymem_log("earlymem: boot ok\n");
	power_off();
}
