/* What the three kernels share: a stack, printing, and the check of the pages that they get. */
#ifndef COMMON_H
#define COMMON_H

#include <earlymem.h>

#define MIB 0x100000UL
#define PAGE_WORDS (EARLYMEM_PAGE_SIZE / sizeof(uintptr_t))

/* From kernel.ld. */
extern char image_start[], constants_end[], bss_start[], bss_end[], image_end[];

/* The stack is in use while .bss is cleared, so it has a section of its own. */
char stack[4096] __attribute__((aligned(16), section(".stack")));

/* Each kernel has its own, for its machine's UART. */
static void print(const char *text);

static inline void clear_bss(void)
{
	for (volatile char *byte = bss_start; byte < bss_end; byte++)
		*byte = 0;
}

/* Prints "kernel: NUMBER WHAT". */
static void report(unsigned long number, const char *what)
{
	char digits[24], *first = digits + sizeof(digits) - 1;

	*first = '\0';
	do
		*--first = (char)('0' + number % 10);
	while (number /= 10);
	print("kernel: ");
	print(first);
	print(what);
}

static _Noreturn void halt(void)
{
	print("kernel: done\n");
	for (;;)
		;
}

static void require(int is_true, const char *failure)
{
	if (is_true)
		return;
	print("kernel: failed: ");
	print(failure);
	print("\n");
	halt();
}

static uint32_t checksum(const void *start, uintptr_t size)
{
	const volatile unsigned char *bytes = start;
	uint32_t sum = 0;

	for (uintptr_t i = 0; i < size; i++)
		sum = sum * 31 + bytes[i];
	return sum;
}

/* Take every free page, write all of it, and free them all again. Result: how many there were. */
static inline unsigned long write_every_page(void)
{
	const uint32_t own_sum = checksum(image_start, constants_end - image_start);
	uintptr_t *list = 0, *page;
	unsigned long count = 0;

	/* The first word of a page leads to the page before it. The others hold its address. */
	while ((page = earlymem_alloc(0))) {
		for (unsigned long i = 1; i < PAGE_WORDS; i++)
			page[i] = (uintptr_t)page;
		page[0] = (uintptr_t)list;
		list = page;
		count++;
	}
	while ((page = list)) {
		list = (uintptr_t *)page[0];
		require(page[PAGE_WORDS - 1] == (uintptr_t)page, "a page was overwritten");
		require(earlymem_free(page, 0) == 0, "a page could not be freed");
	}
	require(checksum(image_start, constants_end - image_start) == own_sum,
		"the kernel was overwritten");
	report(count, " pages written\n");
	return count;
}

#endif
