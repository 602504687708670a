/* Pages, page frame numbers and nodes: the units that every allocator here counts in. */
#ifndef MM_PFN_H
#define MM_PFN_H

#include <mm/port.h>
#include <stdbool.h>

#if EARLYMEM_PAGE_SHIFT == 12
#define EARLYMEM_PAGE_TEXT "4 KiB"
#elif EARLYMEM_PAGE_SHIFT == 14
#define EARLYMEM_PAGE_TEXT "16 KiB"
#elif EARLYMEM_PAGE_SHIFT == 16
#define EARLYMEM_PAGE_TEXT "64 KiB"
#else
#error "PAGE_SHIFT must be 12, 14 or 16"
#endif

#ifndef PAGE_SHIFT
#define PAGE_SHIFT EARLYMEM_PAGE_SHIFT
#endif
#ifndef PAGE_SIZE
#define PAGE_SIZE (1UL << PAGE_SHIFT)
#endif
/* NOLINTNEXTLINE(misc-redundant-expression): a host may have defined them. */
EARLYMEM_ASSERT((PAGE_SIZE) == 1UL << EARLYMEM_PAGE_SHIFT && (PAGE_SHIFT) == EARLYMEM_PAGE_SHIFT,
		"earlymem's pages are " EARLYMEM_PAGE_TEXT ", but PAGE_SIZE or PAGE_SHIFT says "
		"otherwise: install it with PAGE_SHIFT=");
#ifndef PAGE_ALIGN
#define PAGE_ALIGN(x) (((x) + (PAGE_SIZE - 1)) / PAGE_SIZE * PAGE_SIZE)
#endif

/* A frame number is an unsigned long: with 32 bits, these hold below 16 TiB. */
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

/* This, or any other number that is not a node's, means "no node in particular". */
#define NUMA_NO_NODE (-1)

static inline bool numa_valid_node(int nid)
{
	return nid >= 0 && nid < MAX_NUMNODES;
}

#endif
