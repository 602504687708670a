/*
 * The hand-over from one allocator to the next. What its files share, and offer to drivers/init.
 *
 * memblock, bootmem and the buddy allocator each know only their own books. A call that concerns
 * two of them lives in this folder. Read freeable.c first; then prepare.c and release.c.
 */
#ifndef MM_HANDOVER_HANDOVER_H
#define MM_HANDOVER_HANDOVER_H

#include <mm/bootmem/bootmem.h>
#include <mm/claims/claims.h>
#include <mm/memory_map.h>
#include <mm/pages/pages.h>
#include <mm/pages_init.h>

/* freeable.c */

/* A walk over frames in rising order. It starts as zeros, but for `heeds_reserved`. */
struct freeable_walk {
	bool heeds_reserved; /* a page with a byte in memblock.reserved may not be free either */
	struct pfn_range run;
	unsigned long claim_cursor;
};

/*
 * The one function that says whether a page may be free. It moves walk->run to the next run of such
 * pages among `frames`, above the previous run. False if there is none.
 */
bool earlymem_next_freeable(struct freeable_walk *walk, struct pfn_range frames);

/* While memblock is in charge: how many of these pages are free. */
unsigned long earlymem_count_free_in_memblock(struct pfn_range frames);

/* End the newest claim, other than a no-map one, that is exactly this range. */
static inline void end_exact_claim_on(struct phys_range range)
{
	if (memblock.ledger)
		memblock.ledger->end_exact_claim(range);
}

/* reserved_pages.c */

/* Give the buddy allocator those of these pages that are Reserved and may be free. */
void earlymem_release_freeable(const char *call, struct pfn_range frames, bool heeds_reserved);

/* tables.c */

/* earlymem_alloc_table() for the library's own tables. The caller has made room in the ledger. */
void *earlymem_alloc_table_as(phys_addr_t size, phys_addr_t align, const char *owner,
			      enum claim_role role, struct safe_text *cause);
int earlymem_record_table(phys_addr_t base, phys_addr_t size, const char *owner,
			  enum claim_role role);

/* While memblock is in charge, see to it that the ledger can take `more` claims. */
bool earlymem_make_ledger_room(unsigned long more, struct safe_text *cause);

/* The same in two steps, for any phase: the size of the new table, or 0 if none is needed; the
 * move. */
size_t earlymem_larger_ledger_bytes(unsigned long more);
void earlymem_move_ledger(struct claim *table, size_t bytes);

/* Give the allocator in charge a table's pages that have no claim, or no longer have one. */
void earlymem_free_table_pages(struct phys_range range);

/* End a table's claim, and give its pages back to the allocator that is in charge. */
void earlymem_free_table(const struct claim *table);

/* blocks.c: a block is contiguous pages that have no owner's name, as earlymem_take() gives them.
 */

/* Take whole pages for `size` bytes inside `bounds`. `align` is at least a page. Result: where; or
 * 0. */
phys_addr_t earlymem_take_block(phys_addr_t size, phys_addr_t align, struct phys_range bounds);

/* Result: the pages that became free; or a negative errno, with the cause in the log. */
long earlymem_give_back_block(struct phys_range range);

/* Once the pages are the buddy allocator's: mark the blocks that were taken from memblock. */
void earlymem_mark_early_blocks(void);

/* give_back.c */

/* Whether a claim is one of an owner's. */
typedef bool claim_filter(const struct claim *claim, const void *context);

/* End an owner's hold on a range. Result: as for earlymem_give_back_block(). */
long earlymem_give_back_claimed(struct phys_range range, claim_filter *is_owners,
				const void *context);

/* gaps.c */

/* The first bytes of a range of RAM without claims that are all free, or all taken by one caller.
 */
struct map_row earlymem_first_piece_of(struct phys_range gap);

/* callers.c */

/* The function that took the byte at range->base, or NULL. *range shrinks to where that holds. */
const char *earlymem_caller_of(struct phys_range *range);

/* Whether a range has been taken whose caller could not be noted, for want of room. */
bool earlymem_callers_were_lost(void);

/* prepare.c */

/*
 * earlymem_pages_prepare() for a small kernel. It logs no figures, and its node lies in RAM, so
 * that node_data[] is not linked.
 */
int earlymem_pages_prepare_lean(struct safe_text *cause);

#endif
