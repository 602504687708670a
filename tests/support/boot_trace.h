/* Reading and replaying tests/cases/linux-boot.txt, on either memblock. */
#ifndef TESTS_SUPPORT_BOOT_TRACE_H
#define TESTS_SUPPORT_BOOT_TRACE_H

#include <stdlib.h>
#include <string.h>
#include <tests/support/either_memblock.h>

struct traced_call {
	char kind; /* a(dd), r(eserve), f(ree), l(imit), or A for alloc */
	phys_addr_t arguments[3];
	phys_addr_t expected;
};

/* Returns the number of calls. Cuts `text` up. */
static inline unsigned int read_boot_trace(char *text, struct traced_call *calls)
{
	struct traced_call *call = calls;

	for (char *line = text, *end; (end = strchr(line, '\n')); line = end + 1) {
		char *next = strchr(line, ' ');

		*end = '\0';
		if (*line == '#')
			continue;
		call->kind = strncmp(line, "alloc", 5) ? *line : 'A';
		for (int i = 0; i < 3; i++)
			call->arguments[i] = strtoul(next, &next, 0);
		call->expected = *next ? strtoul(next + strlen(" =>"), NULL, 0) : 0;
		call++;
	}
	return (unsigned int)(call - calls);
}

/* The block's address for an allocation; else 0, or an error. */
static inline phys_addr_t replay_call(const struct traced_call *call)
{
	const phys_addr_t *argument = call->arguments;

	switch (call->kind) {
	case 'A':
		return earlymem_virt_to_phys(
			memblock_alloc_try_nid_raw(argument[0], argument[1], argument[2],
						   MEMBLOCK_ALLOC_ACCESSIBLE, NUMA_NO_NODE));
	case 'a':
		return memblock_add(argument[0], argument[1]);
	case 'r':
		return memblock_reserve(argument[0], argument[1]);
	case 'f':
		return memblock_phys_free(argument[0], argument[1]);
	default:
		memblock_set_current_limit(argument[0]);
		return 0;
	}
}

#endif
