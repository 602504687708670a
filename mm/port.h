/*
 * The port: all that the library asks of its host, beside the C string and memory functions
 * (and libfdt, for drivers/of). The library takes no locks: call it from one CPU at a time.
 */
#ifndef MM_PORT_H
#define MM_PORT_H

#include <mm/compiler.h>
#include <mm/config.h>
#include <stdarg.h>
#include <stdint.h>

EARLYMEM_BEGIN

#if EARLYMEM_PHYS_BITS == 32
typedef uint32_t phys_addr_t;
#elif EARLYMEM_PHYS_BITS == 64
typedef uint64_t phys_addr_t;
#else
#error "PHYS_BITS must be 32 or 64"
#endif

#define PHYS_ADDR_MAX (~(phys_addr_t)0)

/* Print as vprintf() does. Only conversions that newlib-nano has are used: no %ll, no %z. */
void earlymem_vlog(const char *format, va_list args);

/* Stop for good. Only the bootmem calls that may not fail get here. */
__attribute__((noreturn)) void earlymem_panic(const char *cause);

/* Translate addresses of RAM below memblock.current_limit. */
void *earlymem_phys_to_virt(phys_addr_t phys);
phys_addr_t earlymem_virt_to_phys(const void *virt);

EARLYMEM_END

#endif
