/*
 * What earlymem_take() costs after the hand-over, in RAM_SIZE bytes on QEMU's aarch64 virt. Under
 * -icount shift=0 the CPU's counter ticks once in 16 instructions.
 */
#include <docs/kernels/common.h>

#define UART 0x9000000
#define RAM_START 0x40000000UL
#define INSTRUCTIONS_PER_TICK 16
#ifndef RAM_SIZE
#define RAM_SIZE (512 * MIB)
#endif

__asm__(".pushsection .entry, \"ax\"; .global _start\n"
	"_start: ldr x1, =stack + 4096; mov sp, x1; b start; .popsection");

static unsigned char is_held[RAM_SIZE / EARLYMEM_PAGE_SIZE];

static void print(const char *text)
{
	while (*text)
		*(volatile char *)UART = *text++;
}

static unsigned long ticks(void)
{
	unsigned long now;

	__asm__ volatile("isb; mrs %0, cntvct_el0" : "=r"(now) : : "memory");
	return now;
}

/* The block is given back, so each measurement starts from the same free pages. */
static void measure(uint64_t size, uint64_t high, int must_succeed, const char *what)
{
	const unsigned long before = ticks();
	const uint64_t base = earlymem_take(size, 0, 0, high);
	const unsigned long after = ticks();
	const struct earlymem_range block = { base, size, 0, 0 };

	require((base != 0) == must_succeed, what);
	require(!base || earlymem_give_back(&block) > 0, "the block was not given back");
	report((after - before) * INSTRUCTIONS_PER_TICK, what);
}

/* Leaves every second page free. */
static void fragment(void)
{
	for (char *page; (page = earlymem_alloc(0));)
		is_held[((uintptr_t)page - RAM_START) / EARLYMEM_PAGE_SIZE] = 1;
	for (uintptr_t i = 0; i < sizeof(is_held); i += 2)
		if (is_held[i])
			earlymem_free((void *)(RAM_START + i * EARLYMEM_PAGE_SIZE), 0);
}

void start(void)
{
	static const struct earlymem_range ram = { RAM_START, RAM_SIZE, EARLYMEM_FREE, 0 };
	static struct earlymem_config config;

	config.image_start = (uintptr_t)image_start;
	config.image_end = (uintptr_t)image_end;
	require(!earlymem_scan_ranges(&config, &ram, 1) && !earlymem_finish(0), "no pages");

	measure(EARLYMEM_PAGE_SIZE, 0, 1, " fresh: a page\n");
	measure(64 * MIB, 0, 1, " fresh: 64 MiB\n");
	measure(MIB, RAM_START + 256 * MIB, 1, " fresh: 1 MiB, low\n");
	fragment();
	measure(EARLYMEM_PAGE_SIZE, 0, 1, " fragmented: a page\n");
	measure(2 * EARLYMEM_PAGE_SIZE, 0, 0, " fragmented: 8 KiB, fails\n");
	measure(64 * MIB, 0, 0, " fragmented: 64 MiB, fails\n");
	halt();
}
