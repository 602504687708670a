/*
 * What still holds a page that is being given to bootmem or to the buddy allocator: a claim, or a
 * table that an allocator is using. Such a page is left out, whoever asks.
 */
#ifndef MM_COMMON_HOLDERS_H
#define MM_COMMON_HOLDERS_H

#include <mm/claims.h>
#include <mm/common/common.h>

/* The frames [start, end). */
struct pfn_range {
	unsigned long start;
	unsigned long end;
};

/*
 * Move *run to the next run of frames in [run->end, end) that nothing holds. False if there is
 * none. With `and_reserved`, memblock's reservations count too. Cost: O(claims) for each holder.
 */
bool earlymem_next_unheld(struct pfn_range *run, unsigned long end, bool and_reserved);

/* End the newest claim, other than a no-map one, that is exactly this range. */
void earlymem_end_exact_claim(struct phys_range range);

/* Take one entry out of the ledger. The last entry moves into its place. */
void earlymem_drop_claim(const struct claim *claim);

#endif
