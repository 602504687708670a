/*
 * Where bootmem and the buddy allocator meet. The calls that mark and release heed no claim: they
 * are for the hand-over, which has seen to that already. Not installed.
 */
#ifndef MM_COMMON_PAGES_H
#define MM_COMMON_PAGES_H

#include <mm/common/holders.h>

/* Mark frames free or taken in every bitmap that has them. `call` is for bootmem_debug. */
void earlymem_bootmem_mark(const char *call, struct pfn_range frames, bool taken);

/* Give Reserved pages, all of them in zones, to the buddy allocator. */
void earlymem_release_pages(struct pfn_range frames);

/* Whether each of these frames is in a zone, and has a struct page. */
bool earlymem_in_zones(struct pfn_range frames);

/* The first of these frames that is in a zone and not Reserved; frames.end if there is none. */
unsigned long earlymem_first_released(struct pfn_range frames);

/* earlymem_alloc_table() for the library's own tables, and the record that it makes. */
void *earlymem_alloc_table_as(phys_addr_t size, phys_addr_t align, const char *owner,
			      enum claim_role role, struct safe_text *cause);
int earlymem_record_table(phys_addr_t base, phys_addr_t size, const char *owner,
			  enum claim_role role);

/*
 * earlymem_pages_prepare() for a small kernel. It logs no figures, and its node lies in RAM, so
 * that node_data[] is not linked.
 */
int earlymem_pages_prepare_lean(struct safe_text *cause);

#endif
