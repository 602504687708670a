/* What bootmem's source files share. Not installed. */
#ifndef MM_BOOTMEM_INTERNAL_H
#define MM_BOOTMEM_INTERNAL_H

#include <mm/bitmap.h>
#include <mm/bootmem.h>
#include <mm/common/holders.h>
#include <mm/common/in_charge.h>
#include <mm/common/pages.h>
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

#endif
