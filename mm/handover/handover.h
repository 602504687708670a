/* What the files of the hand-over share, and offer to drivers/init. Not installed. */
#ifndef MM_HANDOVER_HANDOVER_H
#define MM_HANDOVER_HANDOVER_H

#include <mm/bootmem/bootmem.h>
#include <mm/claims/claims.h>
#include <mm/pages/pages.h>
#include <mm/pages_init.h>

/*
 * Move *run to the next run of frames in [run->end, end) that nothing holds. False if there is
 * none. With `and_reserved`, memblock's reservations count too. Cost: O(claims) for each holder.
 */
bool earlymem_next_unheld(struct pfn_range *run, unsigned long end, bool and_reserved);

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
