/* Linux's tests give memblock the addresses that malloc() returned. */
#include <mm/port.h>
#include <stdio.h>
#include <stdlib.h>

void earlymem_vlog(const char *format, va_list args)
{
	vfprintf(stderr, format, args);
}

void earlymem_panic(const char *cause)
{
	fprintf(stderr, "panic: %s\n", cause);
	abort();
}

void *earlymem_phys_to_virt(phys_addr_t phys)
{
	return (void *)(uintptr_t)phys;
}

phys_addr_t earlymem_virt_to_phys(const void *virt)
{
	return (uintptr_t)virt;
}
