/* The port for host tests: 4 GiB of sparse RAM, a log to search, a panic that jumps. */
#ifndef TESTS_SUPPORT_PORT_H
#define TESTS_SUPPORT_PORT_H

#include <mm/port.h>
#include <setjmp.h>

/* Where the 4 GiB lie: a multiple of 4 GiB. */
extern phys_addr_t test_ram_base;

/* If not 0, the address whose pointer is NULL. */
extern phys_addr_t test_null_base;

/* The newest lines. To clear it, set test_log[0] to 0. */
extern char test_log[16384];

/* If set, a panic logs its cause and jumps here. Otherwise it aborts. */
extern jmp_buf *test_panic_target;

/* A block's physical address; 0 for NULL. */
static inline phys_addr_t address_of(const void *block)
{
	return block ? earlymem_virt_to_phys(block) : 0;
}

#endif
