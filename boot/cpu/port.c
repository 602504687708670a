/* The functions that the library, newlib and libfdt call, and expect the image to define. */
#include <boot/cpu/cpu.h>
#include <drivers/power/power.h>
#include <mm/common/format.h>
#include <stdio.h>

void earlymem_vlog(const char *format, va_list args)
{
	char piece[128] = "";
	struct text_sink sink = { piece, sizeof(piece), 0, console_write };

	earlymem_vformat(&sink, format, args);
	console_write(piece);
}

/* For an experiment or a lab that prints in the usual way. */
int printf(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	earlymem_vlog(format, args);
	va_end(args);
	return 0;
}

void power_off(void)
{
	console_flush();
	power_down();
}

void panic(const char *format, ...)
{
	va_list args;

	console_end_line();
	console_write("earlymem: panic: ");
	va_start(args, format);
	earlymem_vlog(format, args);
	va_end(args);
	console_write("\n");
	power_off();
}

void earlymem_panic(const char *cause)
{
	panic("%s", cause);
}

/* The page tables are identity maps, so a physical address is also a pointer. */
void *earlymem_phys_to_virt(phys_addr_t phys)
{
	return (void *)(uintptr_t)phys;
}

phys_addr_t earlymem_virt_to_phys(const void *virt)
{
	return (uintptr_t)virt;
}

/* newlib's snprintf(), which an experiment may use, links malloc() but does not call it. */
void *_sbrk(ptrdiff_t increment)
{
	panic("there is no heap for %d bytes", (int)increment);
}

/* Debian builds libfdt with the stack protector, which calls this when it finds an overrun. */
_Noreturn void __stack_chk_fail(void)
{
	panic("stack overrun in libfdt");
}
