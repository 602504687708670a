#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <tests/support/port.h>

phys_addr_t test_ram_base, test_null_base;
char test_log[16384];
jmp_buf *test_panic_target;

static char *ram(void)
{
	static char *mapping;

	if (!mapping)
		mapping = mmap(NULL, 1ULL << 32, PROT_READ | PROT_WRITE,
			       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
	if (mapping == MAP_FAILED)
		earlymem_panic("cannot map 4 GiB of address space");
	return mapping;
}

void earlymem_vlog(const char *format, va_list args)
{
	const size_t used = strlen(test_log) < sizeof(test_log) / 2 ? strlen(test_log) : 0;

	vsnprintf(test_log + used, sizeof(test_log) - used, format, args);
}

void earlymem_panic(const char *cause)
{
	snprintf(test_log, sizeof(test_log), "panic: %s\n", cause);
	if (test_panic_target)
		longjmp(*test_panic_target, 1);
	fputs(test_log, stderr);
	abort();
}

void *earlymem_phys_to_virt(phys_addr_t phys)
{
	if (test_null_base && phys == test_null_base)
		return NULL;
	if (phys - test_ram_base != (uint32_t)phys)
		earlymem_panic("an address outside the test's RAM was translated");
	return ram() + (uint32_t)phys;
}

phys_addr_t earlymem_virt_to_phys(const void *virt)
{
	return test_ram_base + (phys_addr_t)((const char *)virt - ram());
}
