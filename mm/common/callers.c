/* The pointer that callers.h explains. */
#include <mm/common/callers.h>

void (*earlymem_note_caller)(const char *caller, phys_addr_t base, phys_addr_t size);
