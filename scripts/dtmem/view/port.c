/* The library's port. dtmem looks at addresses only, and so has no RAM behind them. */
#include <mm/port.h>
#include <scripts/dtmem/dtmem.h>
#include <stdio.h>
#include <stdlib.h>

void earlymem_vlog(const char *format, va_list args)
{
	vfprintf(stderr, format, args);
}

void earlymem_panic(const char *cause)
{
	fprintf(stderr, "dtmem: %s\n", cause);
	exit(STATUS_UNUSABLE);
}

void *earlymem_phys_to_virt(phys_addr_t phys)
{
	(void)phys;
	earlymem_panic("a board's RAM cannot be reached from the host");
}

phys_addr_t earlymem_virt_to_phys(const void *virt)
{
	(void)virt;
	earlymem_panic("the host's memory has no address on a board");
}
