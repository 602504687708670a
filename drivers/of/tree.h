/*
 * From a flattened device tree and a command line to memblock's lists and the claims ledger.
 * Link with libfdt.
 *
 * Call these in order: of_tree_open(), of_add_memory(), of_reserve_fixed(), of_reserve_sized(),
 * of_check_claims(). Claim your own image before of_reserve_sized(), and call
 * memblock_allow_resize() only after it: a list that grew earlier could land on a range that the
 * tree has yet to claim. For room without growth, see of_use_tables().
 */
#ifndef DRIVERS_OF_TREE_H
#define DRIVERS_OF_TREE_H

#include <drivers/of/cmdline.h>
#include <drivers/of/findings.h>

EARLYMEM_BEGIN

#define OF_MAX_BLOB_SIZE (2UL << 20)
#define OF_MAX_RANGES 4096

struct boot_options {
	uint64_t vmalloc; /* 0: not given */
	bool memblock_debug;
	bool bootmem_debug;
	bool test_regions;
	bool memtest;
	enum monitor_stage monitor;
};

struct of_tree {
	/* For the caller to set before of_tree_open(); the rest starts as zeros. */
	of_report_fn *report; /* NULL: of_log_finding() */
	const char *append;   /* read after /chosen/bootargs; may be NULL */

	/* Set by of_tree_open(). Strings point into the blob, which must outlive the claims. */
	const char *error;
	const void *fdt;
	const char *model;
	const char *bootargs;
	struct boot_options options;
	unsigned long ranges; /* how many the tree and the command line give */

	/* Private. */
	bool counting;
	int status;
};

/*
 * Check a blob of which `available` bytes may be read, read the options and count the ranges.
 * Changes no list. Result: 0; or -EINVAL for a bad blob and -E2BIG for one past a limit, with the
 * cause in tree->error. Cost: O(size), as for each call below.
 */
int of_tree_open(struct of_tree *tree, const void *blob, size_t available);

/* Room for the largest tree's lists and ledger, and for OF_SPARE_RANGES of the caller's. */
#define OF_SPARE_RANGES 256
#define OF_TABLE_RANGES (OF_MAX_RANGES + OF_SPARE_RANGES)
struct of_tables {
	/* A no-map range splits a bank in three. */
	struct memblock_region memory[2 * OF_TABLE_RANGES];
	struct memblock_region reserved[OF_TABLE_RANGES];
	struct memblock_region physmem[OF_TABLE_RANGES];
	struct claim claims[OF_TABLE_RANGES];
};

/* The static lists and ledger are sure to hold this many ranges, and as many of the caller's. */
#define OF_STATIC_RANGES (INIT_MEMBLOCK_REGIONS / 4)

/* Move the lists and the ledger into `tables`. 0, or -ENOMEM if one is longer than its table. */
int of_use_tables(struct of_tables *tables);

/*
 * These return 0, or -ENOMEM if a list or the ledger filled up. The lists then lack ranges, and
 * nothing may be allocated from them.
 */

/* Fill `memory` and `physmem` from the memory nodes, linux,usable-memory-range and mem=. */
int of_add_memory(struct of_tree *tree);
/* Claim the initrd, /memreserve/ entries, reserve= ranges and /reserved-memory nodes with a reg. */
int of_reserve_fixed(struct of_tree *tree);
/* Place and claim the /reserved-memory nodes that give only a size. */
int of_reserve_sized(struct of_tree *tree);

/* Report the claims that overlap or are not in RAM. Sorts the ledger. Cost: O(n log n). */
void of_check_claims(struct of_tree *tree);

/* The address of the PL011 that /chosen/stdout-path names. False if it names none. */
bool of_stdout_pl011(const struct of_tree *tree, uint64_t *address);

EARLYMEM_END

#endif
