/*
 * The buddy allocator: blocks of 2^order pages, aligned to their size. It never touches the pages
 * themselves. A call that fails has changed nothing.
 */
#ifndef MM_PAGE_ALLOC_H
#define MM_PAGE_ALLOC_H

#include <mm/mmzone.h>

EARLYMEM_BEGIN

typedef unsigned int gfp_t;

#define __GFP_DMA 0x1U	   /* only ZONE_DMA */
#define __GFP_HIGHMEM 0x2U /* HighMem first */
#define __GFP_MOVABLE 0x4U
#define __GFP_RECLAIMABLE 0x8U
#define GFP_KERNEL 0U /* Normal, then DMA; unmovable */
#define GFP_DMA __GFP_DMA
#define GFP_HIGHUSER __GFP_HIGHMEM
#define GFP_HIGHUSER_MOVABLE (__GFP_HIGHMEM | __GFP_MOVABLE)

/*
 * From a filled memblock to a working alloc_pages(): bitmap, zones, mem_map, hand-over. All RAM is
 * node 0; lowmem is what lies below memblock_lowmem_limit(). Page 0 is kept back. The tables get
 * owners in the ledger, and memblock retires. <mm/pages_init.h> has the two halves.
 * Result: 0; or -ENOMEM, or -EPERM if bootmem or a zone is set up already, with the cause in the
 * log and memblock still usable. Cost: O(pages).
 */
int earlymem_pages_init(void);

/* A page's first byte; NULL for highmem. */
void *page_address(const struct page *page);

/*
 * A block from the highest zone allowed that has one, on any node. Within a zone: the smallest
 * block of the migrate type asked for, else the largest of another type, whose pageblock changes
 * type if all of it was free. NULL if there is none. Cost: O(nodes * MAX_ORDER).
 */
struct page *alloc_pages(gfp_t gfp, unsigned int order);

/*
 * Free a block and merge it with its buddies. Result: 0, or -EINVAL with a line in the log for a
 * double free, a Reserved page or the wrong order. Cost: O(MAX_ORDER).
 */
int __free_pages(struct page *page, unsigned int order);

/* Turn an allocated block into single pages, each freed on its own. Errors as above. */
int split_page(struct page *page, unsigned int order);

/* Whether the page is in a free block. Cost: O(MAX_ORDER). */
bool page_is_free(struct page *page);

/*
 * Allocate this very page, as order 0. -EBUSY if it is not free; -EINVAL for NULL. Cost:
 * O(MAX_ORDER).
 */
int take_free_page(struct page *page);

/*
 * Give the Reserved pages [start_pfn, end_pfn) to the allocator. A claim of exactly these pages
 * ends. Pages that may not be free stay Reserved: holes and no-map RAM (if memblock knows of any
 * RAM), pages with another claim or a table in use, and the page whose address or pointer is 0.
 * Result: 0, or -EINVAL with a line in the log if one is not Reserved or not in a zone. Cost:
 * O(pages).
 */
int free_reserved_pages(unsigned long start_pfn, unsigned long end_pfn);

/* Free pages in all zones. */
unsigned long nr_free_pages(void);

/* Log each zone's free blocks by order. */
void show_free_areas(void);

EARLYMEM_END

#endif
