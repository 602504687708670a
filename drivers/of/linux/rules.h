/* The rules of <drivers/of/linux.h> that only the library needs. */
#ifndef DRIVERS_OF_LINUX_RULES_H
#define DRIVERS_OF_LINUX_RULES_H

#include <drivers/of/cmdline/options.h>
#include <drivers/of/linux.h>

/* What kernels ask of a pool: all want the first, most the second, and Debian's armmp the third. */
#define POOL_ALIGN_LEAST (2 * MIB)
#define POOL_ALIGN_USUAL (4 * MIB)
#define POOL_ALIGN_MOST OF_LINUX_CMA_ALIGN

/* crashkernel= on arm, and on the others; and the base that one with @BASE must have. */
#define CRASHKERNEL_ALIGN_ARM (128 * MIB)
#define CRASHKERNEL_ALIGN_LEAST (2 * MIB)
#define CRASHKERNEL_BASE_ALIGN MIB

/* Linux 6.12 skips the sized regions after this many. */
#define LINUX_MAX_SIZED 64

/* A finding that depends on where lowmem ends is sure only if the caller knows that. */
static inline enum of_finding_kind of_lowmem_finding(const struct of_tree *tree)
{
	return tree->kernel.lowmem ? OF_UNUSABLE : OF_LINUX_IGNORES;
}

/* pools.c */

static inline uint64_t of_pool_align(const struct of_tree *tree, uint64_t unless_known)
{
	return tree->cma_align ? tree->cma_align : unless_known;
}

enum pool_type {
	NOT_A_POOL,
	POOL_CMA,      /* lent to the page allocator while no device needs it */
	POOL_OTHER,    /* kept for devices */
	POOL_REJECTED, /* by its flags: Linux frees it */
};

enum pool_type earlymem_linux_pool_type(const struct of_tree *tree, const struct of_node *node);

/* Whether cma= takes the place of this node, the tree's default pool. */
bool earlymem_linux_replaces_pool(const struct of_tree *tree, const struct of_node *node);

/* memory.c */

/* Whether Linux honours memmap=. */
bool earlymem_linux_has_memmap(const struct of_tree *tree);

/* Whether the writer tells Linux of a claim. A boot stage's own end with it. */
bool earlymem_linux_sees(const struct claim *claim);

/* Another claim of these kinds that shares a byte with this one, and that Linux sees; or NULL. */
const struct claim *earlymem_linux_rival(const struct claim *claim, enum claim_kind kinds);
/* Whether Linux reserves a claim only after it has placed the sized regions. */
bool earlymem_linux_reserves_late(const struct claim *claim);

/*
 * Whether an arm kernel is sure to have put something of its own there before it gets to
 * crashkernel=.
 */
bool earlymem_linux_allocates_in(const struct of_tree *tree, const struct claim *claim);

/* Whether Linux reserves a crashkernel= that is pinned to this claim. */
bool earlymem_linux_takes_crashkernel(const struct of_tree *tree, const struct claim *claim);

/* Memory that Linux allocates for itself: the highest block that fits below `end`. */
struct linux_need {
	uint64_t size; /* 0: not this time */
	uint64_t align;
	uint64_t end;
};

#define LINUX_FIRST_NEEDS 4

/*
 * What an arm kernel allocates before it takes crashkernel=, in order. The sizes are upper bounds.
 */
void earlymem_linux_first_needs(const struct of_tree *tree,
				struct linux_need needs[LINUX_FIRST_NEEDS]);

#endif
