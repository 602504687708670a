/* What bootmem's source files share, and offer to the folders above. Not installed. */
#ifndef MM_BOOTMEM_BOOTMEM_H
#define MM_BOOTMEM_BOOTMEM_H

#include <mm/bitmap.h>
#include <mm/bootmem.h>
#include <mm/common/callers.h>
#include <mm/common/common.h>
#include <mm/common/phase.h>
#include <mm/log.h>

/* An allocation, with its defaults filled in. */
struct bootmem_request {
	phys_addr_t size;
	phys_addr_t align;
	phys_addr_t goal;
	unsigned long pages;
	unsigned long step;	 /* the alignment in pages */
	unsigned long limit_pfn; /* exclusive */
	bool by_pointer;
};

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

/* Tell the map who has taken a range. It shows whole pages, because the bitmap does. */
static inline void note_bootmem_caller(phys_addr_t base, phys_addr_t size)
{
	if (unlikely(earlymem_note_caller))
		earlymem_note_caller(bootmem_caller ? bootmem_caller : "alloc_bootmem",
				     ROUND_DOWN(base, PAGE_SIZE),
				     PAGE_ALIGN(base % PAGE_SIZE + size));
}

/*
 * If the last block ended in one of these frames, let no further block use the rest of that page.
 */
void earlymem_bootmem_end_packing(struct pfn_range frames);

/*
 * Mark frames free or taken in every bitmap that has them, which puts bootmem in charge. With
 * bootmem_debug this is logged under the name `call`, unless that is NULL.
 */
void earlymem_bootmem_mark(const char *call, struct pfn_range frames, bool taken);

/* The first of these frames that a bitmap has as taken, or as free; frames.end if there is none. */
unsigned long earlymem_bootmem_first(struct pfn_range frames, bool taken);

/* The bytes of the longest run of free pages. */
phys_addr_t earlymem_bootmem_largest_run(void);

#endif
