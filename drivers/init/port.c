/* Defaults for the functions of <mm/port.h>. They are weak, so a host can define its own. */
#include <drivers/init/kernel.h>
#include <mm/common/format.h>

#define WEAK __attribute__((weak))

struct earlymem_host earlymem_host;

WEAK void earlymem_vlog(const char *format, va_list args)
{
	char piece[32];
	struct text_sink sink = { piece, sizeof(piece), 0, earlymem_host.print };

	if (!earlymem_host.print)
		return;
	earlymem_vformat(&sink, format, args);
	if (sink.used)
		earlymem_host.print(piece);
}

WEAK void earlymem_panic(const char *cause)
{
	earlymem_log("earlymem: panic: %s\n", cause);
	__builtin_trap();
}

WEAK void *earlymem_phys_to_virt(phys_addr_t phys)
{
	return (void *)(uintptr_t)(phys - earlymem_host.origin);
}

WEAK phys_addr_t earlymem_virt_to_phys(const void *virt)
{
	return (phys_addr_t)((uintptr_t)virt + earlymem_host.origin);
}
