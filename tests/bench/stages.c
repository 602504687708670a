/*
 * Linked into the real image with --wrap, so that the boot's own source holds no counting.
 * Before the power goes off it logs "stage NAME TICKS" for each stage, then "tree ALL WALK": the
 * ticks of all work on the tree, and of one plain walk over it.
 */
#include <boot/stages/stages.h>
#include <libfdt.h>
#include <tests/bench/timer.h>

static struct {
	const char *name;
	uint32_t ticks;
} stages[16];
static unsigned int count;
static uint32_t last_end;
static EARLY_DATA uint32_t tree_ticks;

/* All the time since the previous stage ended belongs to this one. */
static void end_stage(const char *name)
{
	const uint32_t now = timer_ticks();

	stages[count].name = name;
	stages[count++].ticks = now - last_end;
	last_end = now;
}

/* Every wrapped function takes words in registers and on the stack, six at most. */
#define WRAP(function, before, after)                                           \
	long __real_##function(long a, long b, long c, long d, long e, long f); \
	long __wrap_##function(long a, long b, long c, long d, long e, long f)  \
	{                                                                       \
		long result;                                                    \
		before;                                                         \
		result = __real_##function(a, b, c, d, e, f);                   \
		after;                                                          \
		return result;                                                  \
	}
#define STAGE(function, name) WRAP(function, , end_stage(name))
#define TREE_WORK(function) WRAP(function, tree_ticks -= timer_ticks(), tree_ticks += timer_ticks())

/* The first C code to run, before the image has moved. */
WRAP(choose_next_hop, timer_start(), )
STAGE(mmu_enable, "entry")
STAGE(setup_machine_fdt, "device-tree")
STAGE(reserve_walk, "reserve-walk")
STAGE(reserve_memory, "reservations")
STAGE(paging_init, "page-tables")
WRAP(free_area_init_node, end_stage("bitmap"), )
STAGE(bootmem_init, "mem_map")
STAGE(print_bitmap, "report")
STAGE(mem_init, "hand-over")

TREE_WORK(of_tree_open)
TREE_WORK(console_search_begin)
TREE_WORK(of_for_each_device)
TREE_WORK(of_for_each_range)
TREE_WORK(of_add_memory)
TREE_WORK(of_reserve_fixed)
TREE_WORK(of_reserve_sized)
TREE_WORK(of_check_claims)

static void report(void)
{
	uint32_t walk = timer_ticks();

	for (int node = 0; node >= 0; node = fdt_next_node(boot_tree.fdt, node, NULL))
		;
	walk = timer_ticks() - walk;
	for (unsigned int i = 0; i < count; i++)
		earlymem_log("stage %s %lu\n", stages[i].name, (unsigned long)stages[i].ticks);
	earlymem_log("tree %lu %lu\n", (unsigned long)tree_ticks, (unsigned long)walk);
}

WRAP(power_off, report(), )
