/* What a kernel's log and /proc/iomem say about RAM. */
#ifndef DTMEM_READ_LOGGED_H
#define DTMEM_READ_LOGGED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum log_entry_kind {
	/* Ranges. */
	LOG_RAM,
	LOG_REGION, /* a child of /reserved-memory, which Linux 6.1 does not list */
	LOG_CRASH_KERNEL,
	LOG_BOUNCE_BUFFER,
	LOG_KERNEL,   /* from /proc/iomem only: a part of the kernel's image */
	LOG_RESERVED, /* from /proc/iomem only: reserved, with no owner named */
	/* What the kernel refused. */
	LOG_NO_REGION, /* the region that the entry names */
	LOG_NO_REGIONS,
	LOG_NO_CRASH_KERNEL,
	LOG_NO_CMA,
	LOG_NO_INITRD,
};

struct log_entry {
	enum log_entry_kind kind;
	uint64_t base;
	uint64_t size;
	char *name;  /* a region's; else empty. Neither it nor `cause` is escaped */
	char *cause; /* of a refusal, in the kernel's words; else empty */
	bool is_nomap;
	bool is_reusable;
};

/* Each entry is there once, however often its line is. */
struct log_entries {
	struct log_entry **items;
	size_t count;
	void *index; /* a tsearch() tree */
};

/* Sizes in bytes; 0 for one that the log does not give. */
enum log_size {
	/* From the line "Memory: FREE/TOTAL available (...)". */
	LOG_FREE,
	LOG_TOTAL,
	LOG_ALL_RESERVED, /* without the CMA pools */
	LOG_ALL_CMA,
	LOG_HIGHMEM,
	LOG_CODE,
	LOG_RWDATA,
	LOG_RODATA,
	LOG_INIT,
	LOG_BSS,
	/* From lines of their own. */
	LOG_DENTRY_HASH,
	LOG_INODE_HASH,
	LOG_INITRD,
	LOG_BUFFER,
	LOG_BUFFER_WITH_RECORDS,
	LOG_FIRST_BUFFER_FREE, /* printed only when the log moves to a larger buffer */
	LOG_KFENCE,
	LOG_PAGE_COUNT, /* no size, but a number of pages */
	LOG_SIZES,
};

struct logged_boot {
	bool has_start; /* the line "Linux version" is there, so no early line is lost */
	uint64_t sizes[LOG_SIZES];
	struct log_entries entries;
};

/* What all the --boot-log files say together. It starts as zeros. */
struct boot_log {
	struct logged_boot boot; /* the last that got as far as its "Memory:" line */
	struct log_entries iomem;
};

static inline bool has_boot_log(const struct boot_log *log)
{
	return log->boot.sizes[LOG_TOTAL] || log->iomem.count;
}

/* Add what a text says. NULL, or what is wrong with it. Cost: linear in its size. */
const char *parse_boot_log(const char *text, size_t size, struct boot_log *log);
/* As parse_boot_log(), for a file that may be gzipped. "-" is standard input. */
const char *read_boot_log(const char *path, struct boot_log *log);
void free_boot_log(struct boot_log *log);

#endif
