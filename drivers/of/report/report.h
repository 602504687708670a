/* Making a finding, and the owners that are not nodes. */
#ifndef DRIVERS_OF_REPORT_REPORT_H
#define DRIVERS_OF_REPORT_REPORT_H

#include <drivers/of/blob/walk.h>
#include <mm/common/common.h>
#include <mm/log.h>

__attribute__((format(printf, 3, 4))) void earlymem_of_report(const struct of_tree *tree,
							      const struct of_finding *finding,
							      const char *format, ...);

/* A finding about one owner, whose name starts the message. */
#define OF_FINDING(tree, finding_kind, owner, format, ...)                                      \
	earlymem_of_report(tree,                                                                \
			   &(struct of_finding){ .kind = (finding_kind), .owners = { owner } }, \
			   "%s: " format, OWNER_TEXT(owner), ##__VA_ARGS__)

enum of_owner {
	OWNER_COMMAND_LINE,
	OWNER_MEMRESERVE,
	OWNER_INITRD,
	OWNER_ELFCOREHDR,
	OWNER_MEM_OPTION,
	OWNER_RESERVE_OPTION,
	OWNER_INITRD_OPTION,
	OWNER_CMA_OPTION,
	OWNER_CRASHKERNEL_OPTION,
	OWNERS,
};

extern const struct claim_owner earlymem_of_owners[OWNERS];

static inline bool of_owned_by(const struct claim *claim, enum of_owner owner)
{
	return claim->owner.name == earlymem_of_owners[owner].name;
}

static inline bool of_is_initrd(const struct claim *claim)
{
	return of_owned_by(claim, OWNER_INITRD) || of_owned_by(claim, OWNER_INITRD_OPTION);
}

/* The kinds of claim that a boot stage makes for itself. */
#define OWN_KINDS (CLAIM_METADATA | CLAIM_MARKER)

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
