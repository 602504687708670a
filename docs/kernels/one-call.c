/*
 * A kernel that can reach all RAM from the start, because its MMU is off. One call gives it pages.
 * It runs on QEMU's virt machine for arm, aarch64 and riscv64.
 */
#include "common.h"

/* The entry sets a stack and passes the tree. On Arm, QEMU puts that at the start of RAM. */
#if defined(__riscv)
#define UART 0x10000000
#define ENTRY "la sp, stack + 4096; mv a0, a1; j start"
#elif defined(__aarch64__)
#define UART 0x9000000
#define ENTRY "ldr x1, =stack + 4096; mov sp, x1; mov x0, #0x40000000; b start"
#else
#define UART 0x9000000
#define ENTRY "ldr sp, =stack + 4096; mov r0, #0x40000000; b start"
#endif
__asm__(".pushsection .entry, \"ax\"; .global _start; _start: " ENTRY "; .popsection");

static void print(const char *text)
{
	while (*text)
		*(volatile char *)UART = *text++;
}

void start(const unsigned char *fdt)
{
	static struct earlymem_config config = { .print = print };
	/* The second word of a tree is its size, with the highest byte first. */
	const uint32_t tree_size = fdt[4] << 24 | fdt[5] << 16 | fdt[6] << 8 | fdt[7];
	const uint32_t tree_sum = checksum(fdt, tree_size);

	clear_bss();
	config.fdt = fdt;
	config.image_start = (uintptr_t)image_start;
	config.image_end = (uintptr_t)image_end;
	require(earlymem_init(&config) == 0, "no pages");

	write_every_page();
	require(checksum(fdt, tree_size) == tree_sum, "the tree was overwritten");
	halt();
}
