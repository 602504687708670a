/*
 * The claims ledger: who owns each reserved range.
 *
 * memblock merges neighbours and so forgets who reserved what. The ledger keeps every range as it
 * was claimed; claims may overlap. A program that does not call these functions does not link them.
 * Owners' names are not copied and must outlive their claims. In costs, n is the number of claims.
 */
#ifndef MM_CLAIMS_H
#define MM_CLAIMS_H

#include <mm/memblock.h>
#include <mm/text.h>

EARLYMEM_BEGIN

#define INIT_CLAIMS 128

enum claim_kind {
	CLAIM_RESERVED = 1 << 0,
	CLAIM_NOMAP = 1 << 1,	   /* flagged in `memory` instead of reserved */
	CLAIM_REUSABLE = 1 << 2,   /* an OS may borrow it; here it stays reserved */
	CLAIM_MEMRESERVE = 1 << 3, /* from a tree's header, where repeating a claim is usual */
	CLAIM_LOADED = 1 << 4,	   /* holds what a loader put there: image, DTB, initrd */
	CLAIM_METADATA = 1 << 5,   /* the allocators' own tables */
	CLAIM_MARKER = 1 << 6,	   /* reserved for show, never written */
	CLAIM_ANY = 0x7fffffff,	   /* as a set of kinds */
};
EARLYMEM_FLAG_SET(claim_kind)

/*
 * What a claim is to the library. Rules such as "the bitmap is freed by the hand-over" ask the
 * role, never the owner's name. A host's own claims have CLAIM_ROLE_NONE.
 */
enum claim_role {
	CLAIM_ROLE_NONE,
	CLAIM_ROLE_IMAGE,      /* the program that is running */
	CLAIM_ROLE_DTB,	       /* the tree that it was given */
	CLAIM_ROLE_KERNEL,     /* the file of a kernel that it will start */
	CLAIM_ROLE_INITRD,     /* the initrd that earlymem_find() gives */
	CLAIM_ROLE_HOST_TABLE, /* from earlymem_alloc_table(), such as page tables */
	/* From here to CLAIM_ROLE_TABLE: the tables that the library itself uses. */
	CLAIM_ROLE_ARRAY, /* a grown list of memblock's */
	CLAIM_ROLE_LEDGER,
	CLAIM_ROLE_BITMAP,
	CLAIM_ROLE_TABLE, /* mem_map, and the other tables that stay where they are for good */
	/* The layers above mm/ number further roles from here. */
	CLAIM_ROLE_FIRST_OTHER = 32,
};

/* With a parent, the tree node "/parent/name"; with parent "", "/name"; with NULL, just "name". */
struct claim_owner {
	const char *name;
	const char *parent;
};

struct claim {
	phys_addr_t base;
	phys_addr_t size;
	struct claim_owner owner;
	enum claim_kind kind;
	unsigned int role;    /* set by the ledger: an enum claim_role */
	unsigned long serial; /* set by the ledger: older claims have smaller ones */
};

/* Any change to the ledger, and sorting it, invalidates pointers to its claims. */
struct claims_ledger {
	struct claim *entries;
	unsigned long cnt;
	unsigned long max;
	/* Private. */
	unsigned long serials;
	bool unsorted;
	bool had_tables; /* false: no claim has ever been a table that memblock cannot move */
};

extern struct claims_ledger claims_ledger;

#define for_each_claim(claim)                                                                      \
	for ((claim) = claims_ledger.entries; (claim) < claims_ledger.entries + claims_ledger.cnt; \
	     (claim)++)

/*
 * Reserve a range (flag it, for CLAIM_NOMAP) and record its owner. Size 0 does nothing. The claim
 * also holds for RAM that is added later, which costs O(n) a bank. Kind 0 counts as CLAIM_RESERVED,
 * and a set of kinds with CLAIM_NOMAP in it as CLAIM_NOMAP alone.
 * Result: 0; or, with the cause in the log and nothing changed:
 *   -ENOMEM  the ledger or the list is full;
 *   -EBUSY   one of the library's tables lies in the range;
 *   -EPERM   memblock is no longer in charge. Take the pages from the allocator that is, then call
 *            claims_record();
 *   -EINVAL  the owner is NULL.
 * Cost: that of memblock_reserve().
 */
int memblock_claim(phys_addr_t base, phys_addr_t size, const char *owner, enum claim_kind kind);
int claims_add(const struct claim *claim);
/* The same with a role. The other calls give CLAIM_ROLE_NONE, whatever claim->role holds. */
int claims_add_as(const struct claim *claim, unsigned int role);

/*
 * The same, but -EBUSY if any byte is claimed, reserved or no-map; the log names both sides, and
 * claims_find() gives the holder. Cost: O(n).
 */
int memblock_claim_exclusive(phys_addr_t base, phys_addr_t size, const char *owner,
			     enum claim_kind kind);

/*
 * Free a range and cut it out of every claim but the no-map ones. memblock_phys_free() spares them.
 * Result: 0, -ENOMEM or -EPERM as above; -EBUSY if the ledger has a table of the library's there.
 * Cost: O(n).
 */
int memblock_unclaim(phys_addr_t base, phys_addr_t size);

/* Only record a range, such as one from another allocator. 0, -ENOMEM or -EINVAL. Cost: O(1). */
int claims_record(const struct claim *claim);
int claims_record_as(const struct claim *claim, unsigned int role);

/* Only forget a range, cutting the claims of these kinds. 0 or -ENOMEM. Cost: O(n). */
int claims_forget(phys_addr_t base, phys_addr_t size, enum claim_kind kinds);

/* Whether the ledger can take `more` claims, or the pieces that claims_forget() would leave. */
bool claims_have_room(unsigned long more);
bool claims_can_forget(phys_addr_t base, phys_addr_t size, enum claim_kind kinds);

/*
 * The next claim of these kinds that shares a byte with a range, or NULL. `after` is the previous
 * result, or NULL to begin. Cost: O(n) for all of them.
 */
const struct claim *claims_find(phys_addr_t base, phys_addr_t size, enum claim_kind kinds,
				const struct claim *after);

/* Put the ledger in address order: longer claims first, then older. Cost: O(n log n). */
void claims_sort(void);

/* Move the ledger from its 128 static entries to the caller's. -ENOMEM if it does not fit. */
int claims_use_array(struct claim *array, unsigned long max);

/* Back to an empty, static ledger. memblock_reset() does not do this. */
void claims_reset(void);

/* An owner's name or path, safe to print. */
struct safe_text claim_owner_text(struct claim_owner owner);
/* The same into a text that exists, which takes no stack for a copy. */
void claim_owner_to_text(struct safe_text *text, struct claim_owner owner);
#define OWNER_TEXT(owner) (claim_owner_text(owner).text)

/* "reserved", "no-map" and so on. */
const char *claim_kind_name(enum claim_kind kind);

static inline phys_addr_t claim_end(const struct claim *claim)
{
	return claim->base + claim->size;
}

/* Whether the claim is a table that the hand-over to the buddy allocator frees. */
static inline bool claim_is_temporary_table(const struct claim *claim)
{
	return claim->role == CLAIM_ROLE_BITMAP || claim->role == CLAIM_ROLE_ARRAY;
}

#ifndef MEMBLOCK_NO_CALLER_NAMES
#define claims_add_as(...) MEMBLOCK_CALL(claims_add_as, __VA_ARGS__)
#define claims_add(...) MEMBLOCK_CALL(claims_add, __VA_ARGS__)
#define memblock_claim(...) MEMBLOCK_CALL(memblock_claim, __VA_ARGS__)
#define memblock_claim_exclusive(...) MEMBLOCK_CALL(memblock_claim_exclusive, __VA_ARGS__)
#define memblock_unclaim(...) MEMBLOCK_CALL(memblock_unclaim, __VA_ARGS__)
#endif

EARLYMEM_END

#endif
