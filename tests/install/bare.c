/* kernel.c on arm32 or aarch64, with no C library and the FPU off. Both translations are casts. */
#include <drivers/of/tree.h>
#include <libfdt.h>
#include <mm/bootmem.h>

#include "machine.h"

#define SYS_WRITE0 4
#define SYS_EXIT 0x18
#define APPLICATION_EXIT 0x20026

int main(void);

char stack[16384] __attribute__((aligned(16)));

#ifdef __aarch64__
__asm__(".global _start; _start: ldr x0, =stack + 16384; mov sp, x0; b start; .ltorg");
#define SEMIHOST "mov x0, %0; mov x1, %1; hlt 0xf000"
#else
__asm__(".global _start; _start: ldr sp, =stack + 16384; b start; .ltorg");
#define SEMIHOST "mov r0, %0; mov r1, %1; svc 0x123456"
#endif

static void semihost(uintptr_t call, const void *argument)
{
	__asm__ volatile(SEMIHOST : : "r"(call), "r"(argument) : "r0", "r1", "memory");
}

void say(const char *text)
{
	semihost(SYS_WRITE0, text);
}

static _Noreturn void stop(void)
{
	static const uintptr_t block[] = { APPLICATION_EXIT, 0 };

	for (;;)
		semihost(SYS_EXIT, sizeof(void *) == 8 ? block : (const void *)APPLICATION_EXIT);
}

/* With LPAE, the last GiB of pointers shows the first GiB above 4 GiB. */
#define HIGH_WINDOW 0xc0000000U
#define HAS_WINDOW (sizeof(phys_addr_t) > sizeof(void *))

void *reach(phys_addr_t address)
{
	return (char *)(uintptr_t)address + (address == (uintptr_t)address ? 0 : HIGH_WINDOW);
}

void start(void)
{
#ifdef __arm__
	/* Blocks of 1 GiB, accessed, with memory attribute 0. */
	static const uint64_t table[4]
		__attribute__((aligned(32))) = { 0x401, 0x40000401, 0x80000401, 0x100000401 };

	if (HAS_WINDOW)
		__asm__ volatile(
			"mcr p15, 0, %0, c10, c2, 0\n"	 /* MAIR0 */
			"mcr p15, 0, %1, c2, c0, 2\n"	 /* TTBCR */
			"mcrr p15, 0, %2, %3, c2; isb\n" /* TTBR0 */
			"mrc p15, 0, r0, c1, c0, 0; orr r0, #1; mcr p15, 0, r0, c1, c0, 0; isb"
			:
			: "r"(0xff), "r"(1U << 31), "r"(table), "r"(0)
			: "r0", "memory");
#endif
	main();
	stop();
}

/* The tree code and its libfdt link and run; and an address too high for a frame does not wrap. */
void try_more(void)
{
	static uint64_t blob[16], written[128];
	struct of_tree tree = { 0 };

	if (fdt_create_empty_tree(blob, sizeof(blob)) || of_tree_open(&tree, blob, sizeof(blob)) ||
	    of_reserve_fixed(&tree) || of_reserve_sized(&tree))
		earlymem_panic("an empty tree was refused");
	of_write_tree(&tree, written, sizeof(written));
	if (!HAS_WINDOW)
		return;
	init_bootmem_node(NODE_DATA(0), 0x40f00, 0x41000, 0x41010);
	if (free_bootmem((phys_addr_t)(1ULL << 44 | 0x41000000), PAGE_SIZE) != -EINVAL ||
	    free_bootmem(0x41000000, PAGE_SIZE))
		earlymem_panic("a frame number wrapped");
	bootmem_reset();
}

void earlymem_vlog(const char *format, va_list args)
{
	(void)args;
	say(format);
}

void earlymem_panic(const char *cause)
{
	say("panic: ");
	say(cause);
	stop();
}

void *earlymem_phys_to_virt(phys_addr_t phys)
{
	return (void *)(uintptr_t)phys;
}

phys_addr_t earlymem_virt_to_phys(const void *virt)
{
	return (uintptr_t)virt;
}
