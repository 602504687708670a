/* What bootmem's source files share. Not installed. */
#ifndef MM_BOOTMEM_BOOTMEM_H
#define MM_BOOTMEM_BOOTMEM_H

#include <mm/bitmap.h>
#include <mm/bootmem.h>
#include <mm/common/common.h>
#include <mm/common/in_charge.h>
#include <mm/log.h>

/* A node with gaps in its RAM has a bootmem_data_t for each bank. */
static inline bool is_bank_of(const bootmem_data_t *bdata, const pg_data_t *pgdat)
{
	return bdata == pgdat->bdata || bdata->nid == pgdat->node_id;
}

/* The bytes of a bank's bitmap. */
static inline struct phys_range bitmap_range(const bootmem_data_t *bdata)
{
	return phys_range(earlymem_virt_to_phys(bdata->node_bootmem_map),
			  bootmem_bootmap_bytes(bdata->node_low_pfn - bdata->node_min_pfn));
}

/* Where the unused tail of the last block's page begins. */
static inline phys_addr_t tail_of(const bootmem_data_t *bdata)
{
	return PFN_PHYS(bdata->node_min_pfn) + bdata->last_end_off;
}

/* Mark frames free or taken in every bitmap that has them. `call` is for bootmem_debug. */
void earlymem_bootmem_mark(const char *call, struct pfn_range frames, bool taken);

/* The first of these frames that a bitmap has as taken, or as free; frames.end if there is none. */
unsigned long earlymem_bootmem_first(struct pfn_range frames, bool taken);

#endif
