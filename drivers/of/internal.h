/* What the device-tree source files share. Not installed. */
#ifndef DRIVERS_OF_INTERNAL_H
#define DRIVERS_OF_INTERNAL_H

#include <drivers/of/cells.h>
#include <drivers/of/tree.h>
#include <libfdt.h>
#include <mm/common/common.h>
#include <mm/log.h>

/* Why a blob cannot be read, with -EINVAL or -E2BIG in *error; NULL if it can. */
const char *of_blob_fault(const void *blob, size_t available, int *error);

/* Pass a finding on, unless this is the pass that only counts ranges. */
__attribute__((format(printf, 3, 4))) void
of_report(const struct of_tree *tree, const struct of_finding *finding, const char *format, ...);

/* A finding about one owner, whose name starts the message. */
#define OF_FINDING(tree, finding_kind, owner, format, ...)                                   \
	of_report(tree, &(struct of_finding){ .kind = (finding_kind), .owners = { owner } }, \
		  "%s: " format, OWNER_TEXT(owner), ##__VA_ARGS__)

/* A position in bootargs and `append`, which count as one line. Starts as zeros. */
struct option_cursor {
	struct cmdline line;
	int lines_begun;
};

bool of_next_option(const struct of_tree *tree, struct option_cursor *cursor,
		    struct cmdline_option *option);

/* A node, with the name by which claims and findings know it. */
struct of_node {
	int offset;
	struct claim_owner owner;
};

/* `parent` is NULL for a child of the root. */
struct of_node of_node_at(const struct of_tree *tree, int offset, const struct of_node *parent);

/* /chosen. Its offset is negative, and it has no properties, if the tree lacks it. */
struct of_node of_chosen(const struct of_tree *tree);

bool of_node_enabled(const struct of_tree *tree, const struct of_node *node);
bool of_node_has(const struct of_tree *tree, const struct of_node *node, const char *property);

/*
 * The cell sizes that a node declares, on top of *sizes. False, with a finding, if one is
 * malformed; *sizes keeps its value there.
 */
bool of_node_cell_sizes(const struct of_tree *tree, const struct of_node *node,
			struct cell_sizes *sizes);

/* The root's cell sizes. Only of_add_memory() reports bad ones. */
struct cell_sizes of_root_cell_sizes(const struct of_tree *tree);

/*
 * A property made of (address, size) pairs. False if it is absent. A length that leaves part of a
 * pair gets a finding, and the whole pairs are still read.
 */
bool of_node_pairs(const struct of_tree *tree, const struct of_node *node, const char *property,
		   struct cell_sizes sizes, struct cells *cells);

/* Whether a range runs past 2^64. */
static inline bool of_range_wraps(uint64_t base, uint64_t size)
{
	return size && size - 1 > UINT64_MAX - base;
}

/* The bytes of a range that phys_addr_t can reach. */
static inline phys_addr_t of_reachable(uint64_t base, uint64_t size)
{
	return base >= PHYS_ADDR_MAX ? 0 : (phys_addr_t)MIN(size, PHYS_ADDR_MAX - base);
}

/* Count a range. False in the pass that does nothing else. */
static inline bool of_count_range(struct of_tree *tree)
{
	tree->ranges += tree->counting;
	return !tree->counting;
}

/* Remember a failure of memblock or the ledger. */
static inline void of_track(struct of_tree *tree, int error)
{
	if (error)
		tree->status = error;
}

/* Claim as much of a fixed range as can be addressed, and report the rest. */
void of_claim_fixed(struct of_tree *tree, struct claim_owner owner, uint64_t base, uint64_t size,
		    enum claim_kind kind);

/* The /reserved-memory part of of_reserve_fixed(). */
void of_reserve_fixed_nodes(struct of_tree *tree);

#endif
