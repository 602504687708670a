/* How the allocators tell the map which function has taken a range without claiming it. */
#ifndef MM_COMMON_CALLERS_H
#define MM_COMMON_CALLERS_H

#include <mm/port.h>

/* NULL until memory_map_note_callers() is called, so that a program without a map links none. */
extern void (*earlymem_note_caller)(const char *caller, phys_addr_t base, phys_addr_t size);

#endif
