/*
 * The hand-over from one allocator to the next. This header has what the folder's files share with
 * each other and with drivers/init.
 *
 * memblock, bootmem and the buddy allocator each know only their own lists or bitmap. A call that
 * concerns two of them lives in this folder. Read freeable.c first; then prepare.c and release.c.
 */
#ifndef MM_HANDOVER_HANDOVER_H
#define MM_HANDOVER_HANDOVER_H

#include <mm/bootmem/bootmem.h>
#include <mm/claims/claims.h>
#include <mm/memory_map.h>
#include <mm/pages/pages.h>
#include <mm/pages_init.h>

/* freeable.c */

/*
 * The state of a loop over earlymem_next_freeable(). Start it as zeros, apart from
 * `skips_reserved`. The frames that the loop asks about must only rise.
 */
struct freeable_walk {
	bool skips_reserved; /* a page with a byte in memblock.reserved may not be free either */
	struct pfn_range run;
	unsigned long claim_cursor;
};

/*
 * The one function that says whether a page may be free. It moves walk->run to the next run of such
 * pages among `frames`, above the previous run. False if there is none.
 */
bool earlymem_next_freeable(struct freeable_walk *walk, struct pfn_range frames);

/* Count the pages among `frames` that memblock has as free and that may be free. */
unsigned long earlymem_count_free_in_memblock(struct pfn_range frames);

/* End the newest claim, other than a no-map one, that is exactly this range. */
static inline void end_exact_claim_on(struct phys_range range)
{
	if (memblock.ledger)
		memblock.ledger->end_exact_claim(range);
}

/* reserved_pages.c */

/*
 * Give the buddy allocator those of these pages that are Reserved and may be free. `call` is the
 * name for bootmem_debug's log, or NULL. `skips_reserved` is as in struct freeable_walk.
 */
void earlymem_release_freeable(const char *call, struct pfn_range frames, bool skips_reserved);

/* tables.c */

/* earlymem_alloc_table() for the library's own tables. The caller has made room in the ledger. */
void *earlymem_alloc_table_as(phys_addr_t size, phys_addr_t align, const char *owner,
			      enum claim_role role, struct safe_text *cause);
int earlymem_record_table(phys_addr_t base, phys_addr_t size, const char *owner,
			  enum claim_role role);

/* Grow the ledger, if need be, to take `more` claims. memblock must be in charge. */
bool earlymem_make_ledger_room(unsigned long more, struct safe_text *cause);

/*
 * Growing the ledger in any phase takes two steps, between which the caller finds the memory. The
 * first gives the size of the new table, or 0 if the ledger has room for `more` claims already. The
 * second moves the ledger there, records the new table, and frees the old one.
 */
size_t earlymem_larger_ledger_bytes(unsigned long more);
void earlymem_move_ledger(struct claim *table, size_t bytes);

/* Give the pages of a table that has no claim to the allocator that is in charge. */
void earlymem_free_table_pages(struct phys_range range);

/* End a table's claim, and give its pages back to the allocator that is in charge. */
void earlymem_free_table(const struct claim *table);

/* blocks.c: a block is what earlymem_take() gives, contiguous pages that have no claim. */

/*
 * Take whole pages for `size` bytes inside `bounds`. `align` is at least a page.
 * Result: the block's address, or 0.
 */
phys_addr_t earlymem_take_block(phys_addr_t size, phys_addr_t align, struct phys_range bounds);

/*
 * Free a block, or whole pages of one.
 * Result: the number of pages that became free; or a negative errno, with the cause in the log.
 */
long earlymem_give_back_block(struct phys_range range);

/* After the hand-over, mark the struct pages of the blocks that were taken from memblock. */
void earlymem_mark_early_blocks(void);

/* give_back.c */

/* Whether a claim belongs to the owner that `context` describes. */
typedef bool claim_filter(const struct claim *claim, const void *context);

/* Cut a range out of one owner's claims, and free it. Result: as for earlymem_give_back_block(). */
long earlymem_give_back_claimed(struct phys_range range, claim_filter *belongs_to_owner,
				const void *context);

/* gaps.c */

/*
 * The map's first row for RAM that has no claim. The row ends where the bytes stop being all free,
 * all no-map, or all taken by one caller.
 */
struct map_row earlymem_first_piece_of(struct phys_range gap);

/* callers.c */

/*
 * The name of the function that took the byte at range->base, or NULL. *range shrinks to the bytes
 * for which the answer is the same.
 */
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
