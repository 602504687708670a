/*
 * Linked into the real image with --wrap, so that the boot's own source holds no counting.
 * Before the power goes off it logs "stage NAME TICKS" for each stage.
 */
#include <boot/stages/stages.h>
#include <mm/pages/internal.h>
#include <tests/bench/timer.h>

static struct {
	const char *name;
	uint32_t ticks;
} stages[16];
static unsigned int count;
static uint32_t last_end;

/* All the time since the previous stage ended belongs to this one. */
static void end_stage(const char *name)
{
	const uint32_t now = timer_ticks();

	stages[count].name = name;
	stages[count++].ticks = now - last_end;
	last_end = now;
}

#define WRAP(function, name)          \
	void __real_##function(void); \
	void __wrap_##function(void)  \
	{                             \
		__real_##function();  \
		end_stage(name);      \
	}

WRAP(mmu_enable, "entry")
WRAP(reserve_walk, "reserve-walk")
WRAP(arm_memblock_init, "reservations")
WRAP(paging_init, "page-tables")
WRAP(bootmem_init, "mem_map")
WRAP(print_bitmap, "report")
WRAP(mem_init, "hand-over")

/* The first C code to run, before the image has moved. */
uintptr_t __real_choose_next_hop(uintptr_t image, uint32_t size, const void **boot_data);
uintptr_t __wrap_choose_next_hop(uintptr_t image, uint32_t size, const void **boot_data)
{
	timer_start();
	return __real_choose_next_hop(image, size, boot_data);
}

void __real_setup_machine(const void *boot_data);
void __wrap_setup_machine(const void *boot_data)
{
	__real_setup_machine(boot_data);
	end_stage("device-tree");
}

__typeof__(earlymem_init_sparse_node) __real_earlymem_init_sparse_node;
int __wrap_earlymem_init_sparse_node(int nid, const unsigned long *sizes, unsigned long start_pfn,
				     const unsigned long *holes, struct mem_section *sections,
				     unsigned long count)
{
	end_stage("bitmap");
	return __real_earlymem_init_sparse_node(nid, sizes, start_pfn, holes, sections, count);
}

void __real_power_off(void);
void __wrap_power_off(void)
{
	for (unsigned int i = 0; i < count; i++)
		earlymem_log("stage %s %lu\n", stages[i].name, (unsigned long)stages[i].ticks);
	__real_power_off();
}
