/* What the ledger's source files share, and offer to the hand-over. Not installed. */
#ifndef MM_CLAIMS_CLAIMS_H
#define MM_CLAIMS_CLAIMS_H

#include <mm/claims.h>
#include <mm/log.h>
#include <mm/memblock/memblock.h>

extern const struct memblock_ledger earlymem_ledger_hooks;

static inline struct phys_range claim_range(const struct claim *claim)
{
	return phys_range(claim->base, claim->size);
}

/* An array of memblock's or of the ledger's. It ends when it is outgrown, not when it is freed. */
static inline bool is_moving_table(const struct claim *claim)
{
	return claim->role == CLAIM_ROLE_ARRAY || claim->role == CLAIM_ROLE_LEDGER;
}

/* End the newest claim, other than a no-map one, that is exactly this range. */
void earlymem_end_exact_claim(struct phys_range range);

/* Take one entry out of the ledger. The last entry moves into its place. */
void earlymem_drop_claim(const struct claim *claim);

#endif
