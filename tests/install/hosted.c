/* kernel.c on the host: 1 TiB of address space, of which only the banks are ever touched. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "machine.h"

static char *space(void)
{
	static void *mapping;

	if (!mapping) {
		mapping = mmap(NULL, 1ULL << 40, PROT_READ | PROT_WRITE,
			       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
		if (mapping == MAP_FAILED)
			earlymem_panic("cannot map the address space");
		madvise(mapping, 1ULL << 40, MADV_HUGEPAGE);
	}
	return (char *)mapping;
}

void *reach(phys_addr_t address)
{
	return space() + address;
}

void say(const char *text)
{
	fputs(text, stdout);
}

void try_more(void)
{
}

void earlymem_vlog(const char *format, va_list args)
{
	vprintf(format, args);
}

void earlymem_panic(const char *cause)
{
	printf("panic: %s\n", cause);
	exit(1);
}

void *earlymem_phys_to_virt(phys_addr_t phys)
{
	return reach(phys);
}

phys_addr_t earlymem_virt_to_phys(const void *virt)
{
	return (phys_addr_t)((const char *)virt - space());
}
