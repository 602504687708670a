/*
 * Pools: regions from which drivers allocate buffers for DMA.
 *
 * Linux trusts a pool that it can set up, and lends a CMA pool's pages to anyone. One that it
 * cannot set up, it frees. Either way an unsound pool protects nothing.
 */
#include <drivers/of/linux/rules.h>
#include <mm/memory_map.h>

enum pool_type earlymem_linux_pool_type(const struct of_tree *tree, const struct of_node *node)
{
	static const char *const names[] = { "shared-dma-pool", "restricted-dma-pool" };
	const int match = earlymem_of_node_match(node, names, ARRAY_SIZE(names));
	const bool nomap = of_has(node, PROP_NO_MAP), reusable = of_has(node, PROP_REUSABLE);

	if (match < 0)
		return NOT_A_POOL;
	if (match == 1) {
		const bool is_default =
			of_has(node, PROP_CMA_DEFAULT) ||
			fdt_getprop(tree->fdt, node->offset, "linux,dma-default", NULL);

		return nomap || reusable || is_default ? POOL_FORBIDDEN_FLAG : POOL_OTHER;
	}
	if (nomap)
		return POOL_OTHER;
	if (reusable)
		return POOL_CMA;
	return earlymem_linux_rules(tree)->dma_pool_needs_no_map ? POOL_LACKS_FLAG : POOL_OTHER;
}

bool earlymem_linux_replaces_pool(const struct of_tree *tree, const struct of_node *node)
{
	return of_has(node, PROP_CMA_DEFAULT) && earlymem_linux_pool_type(tree, node) == POOL_CMA &&
	       earlymem_of_has_option(tree, OWNER_CMA_OPTION);
}

uint64_t earlymem_linux_built_in_pool(const struct of_tree *tree)
{
	const struct linux_rules *const rules = earlymem_linux_rules(tree);
	const struct claim *claim;

	if (earlymem_of_has_option(tree, OWNER_CMA_OPTION))
		return 0;
	for_each_claim(claim) {
		if (claim->kind != CLAIM_REUSABLE || !of_is_region(tree, claim) ||
		    !fdt_getprop(tree->fdt, of_claim_node(tree, claim), "linux,cma-default", NULL))
			continue;
		/* Linux 6.12 sets up a default pool with a reg only once it has page tables. */
		if (rules->pool_follows_tables ||
		    !fdt_getprop(tree->fdt, of_claim_node(tree, claim), "reg", NULL))
			return 0;
	}
	return rules->built_in_pool;
}

/*
 * Whether a bus's dma-ranges shows the claim to be declared RAM under another address. Some boards
 * declare RAM at its 32-bit alias, and their loader puts the real address in its place.
 */
static bool is_alias_of_ram(const struct of_tree *tree, const struct claim *claim)
{
	struct cells_mapping mapping;
	struct of_walk walk;

	for (earlymem_of_walk_begin(&walk, tree); earlymem_of_walk_next(&walk);) {
		struct cells ranges = of_get(&walk.node, PROP_DMA_RANGES);

		while (walk.depth == 1 &&
		       cells_read_mapping(&ranges, walk.path[1].sizes, walk.path[0].sizes.address,
					  &mapping)) {
			const uint64_t alias = claim->base - mapping.parent + mapping.child;

			if (claim->base >= mapping.parent &&
			    claim_end(claim) - mapping.parent <= mapping.size &&
			    alias < PHYS_ADDR_MAX &&
			    memory_map_ram_in((phys_addr_t)alias, claim->size) == claim->size)
				return true;
		}
	}
	return false;
}

/*
 * Whether a pool is sure to be outside RAM. That cannot be told if the tree leaves RAM to the
 * loader, or declares the same RAM at another address.
 */
static bool is_outside_ram(const struct of_tree *tree, const struct claim *pool)
{
	if (!memblock_phys_mem_size() || memory_map_ram_in(pool->base, pool->size) == pool->size)
		return false;
	return !((uint64_t)pool->base >> 32 && is_alias_of_ram(tree, pool));
}

enum of_fault of_linux_pool_fault(const struct of_tree *tree, const struct claim *pool)
{
	if (is_outside_ram(tree, pool))
		return OF_NOT_IN_RAM;
	if (pool->base < tree->kernel.ram_start)
		return OF_BELOW_WINDOW;
	if (pool->role == CLAIM_ROLE_CMA_OPTION && memblock_phys_mem_size() &&
	    earlymem_linux_rules(tree)->dma_zone != DMA_ZONE_UNKNOWN &&
	    claim_end(pool) > earlymem_linux_dma_end(tree))
		return OF_PAST_DMA_ZONE;
	/* A pool must lie in one zone. */
	if (claim_end(pool) > earlymem_linux_zone_of(tree, pool->base).end)
		return OF_PAST_LOWMEM;
	if (earlymem_linux_overlapping(pool, CLAIM_ANY) || of_is_under_kernel(tree, pool))
		return OF_SHARED;
	if ((pool->base | pool->size) & (of_usual_pool_align(tree) - 1))
		return OF_MISALIGNED;
	return OF_SOUND;
}
