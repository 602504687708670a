/* What is wrong with a tree or a command line, and how it is reported. */
#ifndef DRIVERS_OF_FINDINGS_H
#define DRIVERS_OF_FINDINGS_H

#include <mm/claims.h>

EARLYMEM_BEGIN

/* docs/device-tree.md says when each kind is reported, under the name of of_finding_name(). */
enum of_finding_kind {
	OF_OVERLAP,
	OF_UNPLACED,
	OF_MALFORMED,
	OF_LINUX_IGNORES,
	OF_NO_RAM,
	OF_BAD_OPTION,
	OF_OUTSIDE_RAM,
	OF_TRIMMED,
	OF_UNRESERVED,
	OF_UNUSABLE,
	OF_SUSPECT,
	OF_RAM_TWICE,
	OF_RAM_IN_USE,
	OF_PAST_RAM,
	OF_DIFFERS,
	OF_UNCHECKED,
};

enum of_severity {
	OF_ERROR,
	OF_WARNING,
	OF_NOTE,
};

/* A part of a longer text, so no NUL ends it. Print it with "%.*s". */
struct of_phrase {
	const char *text;
	int length;
};

/* A finding and its texts last as long as the call that reports it. */
struct of_finding {
	enum of_finding_kind kind;
	struct claim_owner owners[2]; /* an unused one has no name */
	/* For OF_OVERLAP: both entries of the sorted ledger. */
	const struct claim *claims[2];
	/*
	 * The bytes that it concerns, as far as they can be addressed; for OF_OVERLAP, the shared
	 * ones. The size is 0 if there are none, as for a bad option or a region without a place.
	 */
	phys_addr_t base;
	phys_addr_t size;
	/*
	 * The first owner's property that decides it; NULL for the one that gives its range. If the
	 * owner is the command line, this is the option, and it lasts only for the call.
	 */
	const char *property;
	/* The whole message, for a host without vprintf(): "OWNER: FACT; ADVICE, so CURE". */
	const char *message;
	struct of_phrase fact;	 /* what is wrong */
	struct of_phrase advice; /* what follows from it, here or in Linux; may be empty */
	struct of_phrase cure;	 /* what to change, where the advice does not say; may be empty */
};

/* The message, as for vprintf(), names the owners and the bytes, and says what was done. */
typedef void of_report_fn(const struct of_finding *finding, const char *format, va_list args);

/* An of_report_fn that logs "OF: SEVERITY: KIND: MESSAGE". */
void of_log_finding(const struct of_finding *finding, const char *format, va_list args);

/* An of_report_fn that says nothing. With it, no message is even formatted. */
void of_ignore_finding(const struct of_finding *finding, const char *format, va_list args);

/*
 * What Linux will do and how to mend it, for the findings whose message only says what was done
 * here; else "". It follows the message after "; ".
 */
const char *of_finding_advice(const struct of_finding *finding);

enum of_severity of_finding_severity(enum of_finding_kind kind);
/* "overlap", "linux-ignores" and so on. */
const char *of_finding_name(enum of_finding_kind kind);
/* "error", "warning" or "note". */
const char *of_severity_name(enum of_severity severity);

EARLYMEM_END

#endif
