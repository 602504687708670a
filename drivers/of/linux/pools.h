/* What Linux asks of a CMA pool. */
#ifndef DRIVERS_OF_LINUX_POOLS_H
#define DRIVERS_OF_LINUX_POOLS_H

#include <drivers/of/blob/walk.h>
#include <drivers/of/cmdline/options.h>

/* Every kernel wants the first. Most want the second, and Debian's armmp kernel the third. */
#define POOL_ALIGN_LEAST (2 * MIB)
#define POOL_ALIGN_USUAL (4 * MIB)
#define POOL_ALIGN_MOST (8 * MIB)

static inline uint64_t of_pool_align(const struct of_tree *tree, uint64_t unless_known)
{
	return tree->cma_align ? tree->cma_align : unless_known;
}

static inline bool of_is_dma_pool(const struct of_node *node)
{
	static const char *const name = "shared-dma-pool";

	return earlymem_of_node_match(node, &name, 1) == 0;
}

static inline bool of_is_cma_pool(const struct of_node *node)
{
	return of_has(node, PROP_REUSABLE) && !of_has(node, PROP_NO_MAP) && of_is_dma_pool(node);
}

/* cma= takes the place of the tree's default pool. */
static inline bool of_pool_is_replaced(const struct of_tree *tree, const struct of_node *node)
{
	struct of_option option;

	return of_has(node, PROP_CMA_DEFAULT) && of_is_cma_pool(node) &&
	       earlymem_of_last_option(tree, OWNER_CMA_OPTION, false, 0, &option);
}

/* Linux rounds the size of cma= up. */
static inline uint64_t of_cma_option_size(const struct of_tree *tree,
					  const struct of_option *option)
{
	const uint64_t rounded = ROUND_UP(option->size, of_pool_align(tree, POOL_ALIGN_MOST));

	return MAX(option->size, rounded);
}

/* Report a base or a size that a kernel would refuse. */
static inline void of_check_pool(const struct of_tree *tree, struct claim_owner owner,
				 uint64_t base, uint64_t size)
{
	const uint64_t least = of_pool_align(tree, POOL_ALIGN_LEAST),
		       usual = of_pool_align(tree, POOL_ALIGN_USUAL);
	const bool never = (base | size) & (least - 1);
	const bool by_size = size & ((never ? least : usual) - 1);

	if (!((base | size) & (usual - 1)))
		return;
	OF_FINDING(tree, never ? OF_UNUSABLE : OF_LINUX_IGNORES, owner,
		   "%s %s is not a multiple of %s; %s not create this pool, so %s",
		   by_size ? "size" : "base", by_size ? SIZE_TEXT(size) : ADDR_TEXT(base),
		   SIZE_TEXT(usual),
		   never ? "Linux will" : "a Linux that aligns pools to that will",
		   by_size ? "round it up" : "move it");
}

#endif
