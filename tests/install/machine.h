/* What kernel.c needs of its target, beside the port. */
#ifndef TESTS_INSTALL_MACHINE_H
#define TESTS_INSTALL_MACHINE_H

#include <mm/port.h>

#ifndef BANKS
#define BANKS                         \
	{                             \
		0x41000000, 0x1000000 \
	}
#endif

/* Any RAM, highmem too. */
void *reach(phys_addr_t address);
void say(const char *text);
/* Further checks, while memblock is in charge. */
void try_more(void);

#endif
