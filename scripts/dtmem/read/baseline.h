/* A baseline: the reports of an earlier run, read back from what --json wrote. */
#ifndef DTMEM_READ_BASELINE_H
#define DTMEM_READ_BASELINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* No text below is NULL. What the file does not give is "", or a range of size 0. */

struct stored_range {
	uint64_t base;
	uint64_t size;
};

struct stored_claim {
	const char *owner;
	const char *label;
	const char *kind;
	bool is_placed;	  /* if not, it waits for RAM and has only a size */
	bool is_estimate; /* Linux chooses its address */
	struct stored_range range;
};

struct stored_finding {
	const char *kind;
	const char *owners[2];
	const char *property;
	const char *message;
	struct stored_range range;
	/* The first releases wrote neither a finding's range nor its property. */
	bool has_only_owners;
};

struct stored_report {
	const char *file;
	bool is_unusable; /* dtmem could not read that file, so the lists are empty */
	/* --since has read this board only for the findings that a new board may inherit. */
	bool is_sample;
	struct stored_range *memory;
	size_t memory_count;
	struct stored_claim *claims;
	size_t claim_count;
	struct stored_finding *findings;
	size_t finding_count;
};

struct baseline {
	struct stored_report *reports;
	size_t count;
	/* --since made it: its files have the names of the present ones, and it may be empty. */
	bool is_from_git;
	struct json_t *json; /* holds the texts */
};

#endif
