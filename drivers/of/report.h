/* Making a finding, and the owners that are not nodes. */
#ifndef DRIVERS_OF_REPORT_H
#define DRIVERS_OF_REPORT_H

#include <drivers/of/tree.h>
#include <mm/common/common.h>
#include <mm/log.h>

#define of_report earlymem_of_report
#define of_owners earlymem_of_owners

__attribute__((format(printf, 3, 4))) void
of_report(const struct of_tree *tree, const struct of_finding *finding, const char *format, ...);

/* A finding about one owner, whose name starts the message. */
#define OF_FINDING(tree, finding_kind, owner, format, ...)                                   \
	of_report(tree, &(struct of_finding){ .kind = (finding_kind), .owners = { owner } }, \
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

extern const struct claim_owner of_owners[OWNERS];

static inline bool of_owned_by(const struct claim *claim, enum of_owner owner)
{
	return claim->owner.name == of_owners[owner].name;
}

static inline bool of_is_initrd(const struct claim *claim)
{
	return of_owned_by(claim, OWNER_INITRD) || of_owned_by(claim, OWNER_INITRD_OPTION);
}

#endif
