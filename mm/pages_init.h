/* earlymem_pages_init() in two halves, for a host that wants to use bootmem between them. */
#ifndef MM_PAGES_INIT_H
#define MM_PAGES_INIT_H

#include <mm/page_alloc.h>
#include <mm/text.h>

EARLYMEM_BEGIN

/* Build the bitmap, the zones and mem_map. Errors are earlymem_pages_init()'s, with *cause set. */
int earlymem_pages_prepare(struct safe_text *cause);

/*
 * Give every page that nobody holds to the page allocator. A grown list that fits its static array
 * again moves there, and its pages are freed too. Before the first half, this only logs a refusal.
 */
void earlymem_pages_release(void);

/*
 * Take whole pages of lowmem from memblock for a table, and record their owner. Not zeroed.
 * The ledger grows if it is full. Result: the table; or NULL, with *cause set.
 */
void *earlymem_alloc_table(phys_addr_t size, phys_addr_t align, const char *owner,
			   struct safe_text *cause);

/* Bring the ledger up to date with memblock's grown arrays. 0 or -ENOMEM. */
int earlymem_record_arrays(void);

/* The owners' names of the tables for which claim_is_temporary_table() holds. */
extern const char earlymem_bitmap_owner[], earlymem_array_owner[];

EARLYMEM_END

#endif
