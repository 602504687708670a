/* Pages, page frame numbers and nodes: the units that every allocator here counts in. */
#ifndef MM_PFN_H
#define MM_PFN_H

#include <mm/port.h>
#include <stdbool.h>

#define PAGE_SHIFT 12
#ifndef PAGE_SIZE
#define PAGE_SIZE (1UL << PAGE_SHIFT)
#endif
#ifndef PAGE_ALIGN
#define PAGE_ALIGN(x) (((x) + (PAGE_SIZE - 1)) / PAGE_SIZE * PAGE_SIZE)
#endif

#define PFN_DOWN(addr) ((unsigned long)((addr) >> PAGE_SHIFT))
/* Does not wrap in the last page of the address space. */
#define PFN_UP(addr) (PFN_DOWN(addr) + ((addr) % PAGE_SIZE != 0))
#define PFN_PHYS(pfn) ((phys_addr_t)(pfn) << PAGE_SHIFT)

/* What an alignment of 0 means. */
#ifndef SMP_CACHE_BYTES
#define SMP_CACHE_BYTES 64
#endif

/* The limit of the _low allocation calls. */
#ifndef ARCH_LOW_ADDRESS_LIMIT
#define ARCH_LOW_ADDRESS_LIMIT 0xffffffffUL
#endif

/* Nodes are 0 to MAX_NUMNODES - 1. Any other number means "no node in particular". */
#define MAX_NUMNODES 16
#define NUMA_NO_NODE (-1)

static inline bool numa_valid_node(int nid)
{
	return nid >= 0 && nid < MAX_NUMNODES;
}

#endif
