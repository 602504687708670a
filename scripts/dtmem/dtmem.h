/*
 * The job that dtmem's command line describes. main.c fills it in, read/ turns the user's files
 * into blobs (compiled device trees), and view/ runs each blob through the library and prints a
 * report.
 *
 * The library's phys_addr_t has a fixed width, so view/ and the library are built twice, for 32 and
 * for 64 bits. Nothing in this file or in read/ depends on that width.
 */
#ifndef DTMEM_DTMEM_H
#define DTMEM_DTMEM_H

#include <drivers/of/tree.h>
#include <scripts/dtmem/read/read.h>
#include <stdint.h>
#include <string.h>

/* Exit statuses. With several files, dtmem exits with the highest. */
enum status {
	STATUS_OK,
	STATUS_ERRORS_FOUND,
	STATUS_UNUSABLE,
};

enum format {
	FORMAT_TABLE,
	FORMAT_CHECK,
	FORMAT_JSON,
	FORMAT_SVG,
	FORMAT_DTB,
	FORMAT_BLOB,
};

/* What --load or --firmware names. */
struct load {
	const char *name;
	bool is_firmware;
	bool is_bad_file;      /* parse_load() failed on the file's contents, and not on the text */
	bool has_decimal_base; /* U-Boot reads "82000000" as hex, and dtmem does not */
	struct images images;
};

enum loader {
	LOADER_UNKNOWN, /* each file is taken to stay where it is loaded */
	LOADER_U_BOOT,
};

/* Fill in a load from an option's argument. Returns NULL, or what is wrong with the argument. */
const char *parse_load(struct load *load, const char *text);

/* The architecture whose folder under Linux's arch/ has this name. */
static inline enum of_arch arch_named(const char *name, size_t length)
{
	static const char *const names[] = {
		[OF_ARCH_ARM] = "arm",
		[OF_ARCH_ARM64] = "arm64",
		[OF_ARCH_RISCV] = "riscv",
	};

	for (enum of_arch arch = OF_ARCH_ARM; arch < OF_ARCH_OTHER; arch++)
		if (strlen(names[arch]) == length && !memcmp(name, names[arch], length))
			return arch;
	return OF_ARCH_OTHER;
}

struct room_request {
	uint64_t size;	/* whole pages; 0 without --room */
	uint64_t align; /* a power of two; 0 if none was given */
};

#define MAX_LOADS 128

struct job {
	enum format format;
	bool strict;
	const char *append;
	uint64_t cma_align;
	enum of_arch arch;
	uint64_t lowmem;
	struct baseline baseline;
	const char *since; /* a git revision, or NULL */
	struct load loads[MAX_LOADS];
	size_t load_count;
	enum loader loader;
	struct room_request room;
	struct boot_log boot_log;
	struct read_options reading;
	struct words files;
};

/* Check and print all the job's files. These are view/'s inspect(), as built for each width. */
enum status inspect32(const struct job *job);
enum status inspect64(const struct job *job);
typedef enum status inspect_fn(const struct job *job);

/*
 * For --since: make the changed boards the job's files, and their old reports its baseline. False
 * after an error, which has been printed.
 */
bool prepare_since(struct job *job, inspect_fn *inspect);

#endif
