/* What is wrong with a tree or a command line, and how it is reported. */
#ifndef DRIVERS_OF_FINDINGS_H
#define DRIVERS_OF_FINDINGS_H

#include <mm/claims.h>

EARLYMEM_BEGIN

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
};

enum of_severity {
	OF_ERROR,
	OF_WARNING,
	OF_NOTE,
};

struct of_finding {
	enum of_finding_kind kind;
	struct claim_owner owners[2]; /* an unused one has no name */
	/* For OF_OVERLAP: both entries of the sorted ledger, and the bytes that they share. */
	const struct claim *claims[2];
	phys_addr_t base;
	phys_addr_t size;
	/* The first owner's property that decides it; NULL for the one that gives its range. */
	const char *property;
	/* The message as plain text, for a host without vprintf(). It lasts as long as the call. */
	const char *message;
};

/* The message, as for vprintf(), names the owners and the bytes, and says what was done. */
typedef void of_report_fn(const struct of_finding *finding, const char *format, va_list args);

/* An of_report_fn that logs "OF: SEVERITY: KIND: MESSAGE". */
void of_log_finding(const struct of_finding *finding, const char *format, va_list args);

/* One that says nothing. */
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
