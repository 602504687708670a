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

/* Whether the claim is a table that the library uses. Only the library may give it back. */
static inline bool is_library_table(const struct claim *claim)
{
	return claim->role >= CLAIM_ROLE_ARRAY && claim->role <= CLAIM_ROLE_TABLE;
}

/* The kind that the ledger stores: CLAIM_NOMAP overrides all others, and 0 means reserved. */
static inline enum claim_kind claim_kind_kept(enum claim_kind kind)
{
	if (kind & CLAIM_NOMAP)
		return CLAIM_NOMAP;
	return kind & CLAIM_ANY ? kind : CLAIM_RESERVED;
}

/* The next claim with this role, or NULL. `after` is the previous result, or NULL to begin. */
const struct claim *earlymem_find_role(unsigned int role, const struct claim *after);

/* Take a range out of `reserved`. The bytes of claims in it stay reserved. 0 or -ENOMEM. */
int earlymem_unreserve_unclaimed(struct phys_range range);
/* Make room in `reserved`, so that earlymem_unreserve_unclaimed() cannot fail. 0 or -ENOMEM. */
int earlymem_make_room_to_unreserve(struct phys_range range);

/* Cut a range out of one claim. The ledger has room for a second piece. Other entries may move. */
void earlymem_cut_claim(const struct claim *claim, struct phys_range range);

/* Take one entry out of the ledger. The last entry moves into its place. */
void earlymem_drop_claim(const struct claim *claim);

#endif
