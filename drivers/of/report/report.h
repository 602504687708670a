/* Making a finding, and the owners that are not nodes. */
#ifndef DRIVERS_OF_REPORT_REPORT_H
#define DRIVERS_OF_REPORT_REPORT_H

#include <drivers/of/blob/walk.h>
#include <mm/common/common.h>
#include <mm/log.h>

/*
 * Report a finding about one owner. The arguments after the owner fill in the fields of struct
 * of_finding. FACT() is needed, and the three texts, which are as for printf(), come in this order:
 *
 *	of_report(tree, OF_UNUSABLE, claim->owner, BYTES(claim->base, claim->size),
 *		  FACT("%s is not in RAM", span), ADVICE("Linux loses it"), CURE("move it"));
 *
 * Each text is written straight into the tree's one message, so that a caller's stack holds neither
 * the text nor the record.
 */
#define of_report(its_tree, kind, its_owner, ...)                                       \
	do {                                                                            \
		struct of_draft draft = { .tree = (its_tree), .owner = (its_owner) };   \
                                                                                        \
		__VA_ARGS__;                                                            \
		OF_TEXT(earlymem_of_send(draft.tree, kind, draft.owner, draft.property, \
					 draft.base, draft.size));                      \
	} while (0)

#define BYTES(first, count) (draft.base = (first), draft.size = (count))
#define PROPERTY_NAMED(name) (draft.property = (name))
#define PROPERTY(which) PROPERTY_NAMED(earlymem_of_property_names[which])
#define FACT(...) OF_TEXT(earlymem_of_put_fact(draft.tree, draft.owner, __VA_ARGS__))
#define ADVICE(...) OF_TEXT(earlymem_of_put_part(draft.tree, PART_ADVICE, __VA_ARGS__))
#define CURE(...) OF_TEXT(earlymem_of_put_part(draft.tree, PART_CURE, __VA_ARGS__))

/* A build without messages drops every finding here, with its text and its arguments. */
#define OF_TEXT(call) (EARLYMEM_MESSAGES ? (call) : (void)0)

/* Report two entries of the ledger that share bytes, and may not. */
void earlymem_of_report_overlap(const struct of_tree *tree, const struct claim *a,
				const struct claim *b, struct phys_range shared);

/* What of_report() is made of. */

struct of_draft {
	const struct of_tree *tree;
	struct claim_owner owner;
	const char *property;
	uint64_t base;
	uint64_t size;
};

enum of_part {
	PART_FACT,
	PART_ADVICE,
	PART_CURE,
};

__attribute__((format(printf, 3, 4))) void
earlymem_of_put_fact(const struct of_tree *tree, struct claim_owner owner, const char *format, ...);
__attribute__((format(printf, 3, 4))) void
earlymem_of_put_part(const struct of_tree *tree, enum of_part part, const char *format, ...);
void earlymem_of_send(const struct of_tree *tree, enum of_finding_kind kind,
		      struct claim_owner owner, const char *property, uint64_t base, uint64_t size);

/* What of_finding_advice() gives, and its two halves. */
struct of_general_advice {
	const char *whole;
	const char *advice;
	const char *cure;
};

struct of_general_advice earlymem_of_general_advice(const struct of_finding *finding);

/* The owner for a node at depth 0, 1 or 2. */
static inline struct claim_owner of_owner(const struct of_walk *walk)
{
	return (struct claim_owner){ walk->node.name, walk->depth > 1 ? of_bus_name(walk, 1) : "" };
}

/* Room for a name that is needed only for a moment. It saves a deep caller's stack. */
struct safe_text *earlymem_of_spare_text(const struct of_tree *tree);

/*
 * The owner for a node at any depth. The path of its parent, such as "soc/bus@1000", may be put
 * into the spare text, and then lasts only until that is used again.
 */
struct claim_owner earlymem_of_deep_owner(const struct of_walk *walk);

enum of_owner {
	OWNER_COMMAND_LINE,
	OWNER_MEMRESERVE,
	OWNER_INITRD,
	OWNER_ELFCOREHDR,
	OWNER_XEN_HEAP,
	OWNER_MEM_OPTION,
	OWNER_RESERVE_OPTION,
	OWNER_INITRD_OPTION,
	OWNER_CMA_OPTION,
	OWNER_CRASHKERNEL_OPTION,
	OWNER_CRASHKERNEL_LOW_OPTION,
	OWNER_MEMMAP_OPTION,
	OWNER_RAMOOPS_OPTION,
	OWNER_RAMOOPS_SIZE_OPTION,
	OWNER_RESERVE_MEM_OPTION,
	OWNERS,
};

/* The roles of claims that only this layer tells apart. They go on from enum claim_role. */
enum {
	CLAIM_ROLE_MEMRESERVE = CLAIM_ROLE_FIRST_OTHER, /* an entry in the tree's header */
	CLAIM_ROLE_NAMED_INITRD,			/* by /chosen or by initrd= */
	CLAIM_ROLE_MODULE,	   /* a file that a node names, such as a guest's kernel */
	CLAIM_ROLE_XEN_STATIC,	   /* RAM that Xen keeps for itself or for one guest */
	CLAIM_ROLE_RESERVE_OPTION, /* reserve= or memmap= */
	CLAIM_ROLE_CMA_OPTION,
	CLAIM_ROLE_CRASHKERNEL,
	CLAIM_ROLE_CRASHKERNEL_LOW, /* the low part of a crash kernel in high RAM */
	CLAIM_ROLE_RESERVE_MEM,
	CLAIM_ROLE_RESIDENT, /* from of_reserve_resident() */
	CLAIM_ROLE_LOAD,     /* from dtmem's --load */
};

/* Each owner's name, and the role of its claims. */
extern const struct claim_owner earlymem_of_owners[OWNERS];
extern const unsigned char earlymem_of_owner_roles[OWNERS];

static inline bool of_is_initrd(const struct claim *claim)
{
	return claim->role == CLAIM_ROLE_NAMED_INITRD || claim->role == CLAIM_ROLE_INITRD;
}

/* Whether a claim comes from cma= or crashkernel=, which Linux reads too. */
static inline bool of_is_option_for_linux(const struct claim *claim)
{
	return claim->role == CLAIM_ROLE_CMA_OPTION || claim->role == CLAIM_ROLE_CRASHKERNEL;
}

/*
 * Whether a string lies in the blob. An owner's name that does is a node's own name, and so leads
 * from a claim back to the node.
 */
static inline bool of_in_blob(const struct of_tree *tree, const char *text)
{
	return (uintptr_t)text - (uintptr_t)tree->fdt < fdt_totalsize(tree->fdt);
}

/* Whether a child of /reserved-memory made the claim. */
static inline bool of_is_region(const struct of_tree *tree, const struct claim *claim)
{
	return of_in_blob(tree, claim->owner.parent) &&
	       of_name_is(claim->owner.parent, "reserved-memory");
}

/* The offset of the node that made the claim. Its name is in the blob. */
static inline int of_claim_node(const struct of_tree *tree, const struct claim *claim)
{
	return (int)(claim->owner.name - (const char *)tree->fdt - fdt_off_dt_struct(tree->fdt) -
		     FDT_TAGSIZE);
}

/* Whether the claims are the same pages, as when a /memreserve/ entry repeats an initrd. */
static inline bool of_same_pages(const struct claim *a, const struct claim *b)
{
	return a->base / PAGE_SIZE == b->base / PAGE_SIZE &&
	       (claim_end(a) - 1) / PAGE_SIZE == (claim_end(b) - 1) / PAGE_SIZE;
}

#endif
