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

/* The options of the command line that the library reads only for its caller to act on. */
struct boot_options {
	uint64_t vmalloc; /* 0: not given */
	bool memblock_debug;
	bool bootmem_debug;
	bool test_regions;
	bool memtest;
	enum monitor_stage monitor;
};

/* Nodes below this depth are checked, but are no devices and claim nothing. The root is at 0. */
#define OF_MAX_DEPTH 16

/*
 * Private: a stretch is the part of the blob from the first node of one role, such as the memory
 * nodes, to the last. Later passes read only that part.
 */
struct of_stretch {
	int path[OF_MAX_DEPTH + 1]; /* the offsets of the first node's ancestors, and its own */
	int depth;		    /* of the first node; 0 if there is none */
	int last;
};

/* Whose rules apply; <drivers/of/linux.h> has them. */
enum of_arch {
	OF_ARCH_UNKNOWN,
	OF_ARCH_ARM,
	OF_ARCH_ARM64,
	OF_ARCH_RISCV,
	OF_ARCH_OTHER,
};

/* The kernel that a tree is meant for, as far as the caller knows it. 0 means not known. */
struct of_kernel {
	enum of_arch arch;
	uint64_t lowmem;    /* its size on arm, with the default vmalloc= */
	uint64_t ram_start; /* the first address that the kernel will see as RAM */
	/* Where it will lie. No sized region is placed there. */
	uint64_t image_start;
	uint64_t image_end;
	/*
	 * If the caller has moved the initrd: the old and the new address of its first page.
	 * of_write_tree() corrects /chosen and initrd= by them.
	 */
	uint64_t initrd_from;
	uint64_t initrd_to;
};

/* Private: what the one pass over the blob has noted. */
struct of_index {
	unsigned int sound_names; /* no name that starts below this offset needs a check */
	int chosen;		  /* offsets; negative if absent */
	int aliases;
	struct of_stretch stretches[4];
	enum of_arch cpu_arch;
	uint64_t ram_end; /* as declared, whether it can be addressed or not */
	uint64_t dma_end; /* the lowest address at which a bus's dma-ranges ends */
	bool has_xen_memory;
	bool has_appended_bank; /* `append` has a mem=SIZE@BASE */
	bool has_stray_regions; /* a memory-region may name a node outside /reserved-memory */
	bool is_overlay;
	int entries; /* unused; kept for compatibility */
};

/* Private: room for the texts of one finding, which would overflow a small kernel's stack. */
struct of_texts {
	union {
		struct safe_text owner;
		char text[2 * sizeof(struct safe_text) + 128];
	} message;
	struct safe_text name; /* a second one: a path, or the other owner */
	struct {
		uint16_t start;
		uint16_t length;
	} parts[3]; /* where the fact, the advice and the cure lie in the message */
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
	bool counting; /* unused; kept for compatibility */
	int status;
	struct of_index index;

	/* Also for the caller to set, if it knows. */
	uint64_t cma_align; /* the kernel's alignment of pools, a power of two; 0: not known */
	struct of_kernel kernel;

	struct of_texts texts; /* private */
};

/*
 * Check a blob of which `available` bytes may be read, read the options and count the ranges.
 * Changes no list. Result: 0; or -EINVAL for a bad blob and -E2BIG for one past a limit, with the
 * cause in tree->error. Cost: one pass over the blob. The calls below go back only to the nodes
 * that concern them.
 */
int of_tree_open(struct of_tree *tree, const void *blob, size_t available);

/* The cause for which of_tree_open() would refuse a blob as corrupt; NULL if libfdt may read it. */
const char *of_blob_fault(const void *blob, size_t available);

/* A position in bootargs and `append`, which count as one line. Starts as zeros. */
struct of_cursor {
	struct cmdline line;
	int lines_begun;
};

/* Read the next word of bootargs, and then of `append`. False at the end. */
bool of_next_word(const struct of_tree *tree, struct of_cursor *cursor, struct cmdline_word *word);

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
 * A claim by a node deeper than 2 needs a copy of the node's path. The library has 512 bytes for
 * all such copies, and a path that does not fit shows as "...". This gives it the caller's buffer
 * instead, of two bytes at least. Call it before of_add_memory().
 */
void of_use_paths(char *buffer, size_t size);

/*
 * These return 0; -EINVAL if the tree is not open; or -ENOMEM if a list or the ledger filled up.
 * The lists then lack ranges, and nothing may be allocated from them.
 */

/* Fill `memory` and `physmem` from the memory nodes, linux,usable-memory-range and mem=. */
int of_add_memory(struct of_tree *tree);
/*
 * Claim all that has an address: loaded files, /memreserve/ entries, options, /reserved-memory
 * nodes with a reg, and the RAM that a device uses though nothing reserves it.
 */
int of_reserve_fixed(struct of_tree *tree);
/* Place and claim the /reserved-memory nodes that give only a size, then those options that do. */
int of_reserve_sized(struct of_tree *tree);

/* Report the claims that overlap or are not in RAM. Sorts the ledger. Cost: O(n log n). */
void of_check_claims(struct of_tree *tree);

/*
 * Report RAM that is also a device's, and faults in memory-region properties. It changes no list,
 * so a boot can do without it. Cost: a pass over the blob, and one for each memory-region.
 */
void of_check_devices(const struct of_tree *tree);

/*
 * Say that a program, such as firmware, stays in this range while Linux runs. What no region covers
 * is reported and claimed. Call it after of_reserve_fixed(); the results are the same as for that.
 */
int of_reserve_resident(struct of_tree *tree, const char *owner, phys_addr_t base,
			phys_addr_t size);

/*
 * Write a tree on which Linux keeps every claim where it is now; docs/hand-off.md has the rules.
 * The host's own claims are passed on, unless they are CLAIM_LOADED, CLAIM_METADATA or
 * CLAIM_MARKER. `out` is aligned to 8 bytes and apart from the input. Sorts the ledger. Result: 0;
 * or, with the cause in the log and nothing written, -ENOSPC if `room` is less than
 * of_write_tree_size(), which the log gives, or -EINVAL. Cost: O(properties * names + claims^2).
 */
int of_write_tree(const struct of_tree *tree, void *out, size_t room);
/* 0 if the tree has not been read in full. */
size_t of_write_tree_size(const struct of_tree *tree);

/*
 * Kept for compatibility: earlymem itself uses nothing below, nor the fields of_tree.counting and
 * of_index.entries. <drivers/of/device.h> finds a console of any kind.
 */

/* The address of the PL011 that /chosen/stdout-path names. False if it names none. */
bool of_stdout_pl011(const struct of_tree *tree, uint64_t *address);

EARLYMEM_END

#endif
