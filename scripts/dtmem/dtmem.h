/* What dtmem is asked to do. Nothing here depends on the width of phys_addr_t. */
#ifndef DTMEM_DTMEM_H
#define DTMEM_DTMEM_H

#include <scripts/dtmem/read/read.h>
#include <stdint.h>

/* Exit statuses. Of several, the highest counts. */
enum status {
	STATUS_OK,
	STATUS_ERRORS_FOUND,
	STATUS_UNUSABLE,
};

enum format {
	FORMAT_TABLE,
	FORMAT_JSON,
	FORMAT_SVG,
	FORMAT_DTB,
	FORMAT_BLOB,
};

/* --load NAME=SIZE@BASE */
struct load {
	const char *name;
	uint64_t base;
	uint64_t size;
};

#define MAX_LOADS 128

struct job {
	enum format format;
	bool strict;
	const char *append;
	uint64_t cma_align;
	struct load loads[MAX_LOADS];
	size_t load_count;
	struct read_options reading;
	struct words files;
};

/* inspect() and all beneath it, built once for each width. */
enum status inspect32(const struct job *job);
enum status inspect64(const struct job *job);

#endif
