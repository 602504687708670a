/* What the ledger's source files share. Not installed. */
#ifndef MM_CLAIMS_INTERNAL_H
#define MM_CLAIMS_INTERNAL_H

#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/common/holders.h>
#include <mm/common/ledger_hooks.h>
#include <mm/log.h>
#include <mm/pages_init.h>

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

#endif
