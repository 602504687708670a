/*
 * Where Linux has room for a crash kernel. It reads crashkernel= late, when it has already taken
 * memory for itself from the top down:
 *
 *	arm      |.......[crash kernel][mem_map][page tables]|....highmem....[pool]|
 *	64 bits  |.......[crash kernel][pool]|...............[mem_map][page tables]|
 *	                                     ^ the end of the DMA zone
 */
#include <drivers/of/linux/rules.h>
#include <mm/memory_map.h>

#define BLOCK (2 * MIB) /* what one entry of a page directory maps */
#define DEFAULT_LOW_PART (128 * MIB)

/*
 * mem_map is the array with a struct page for each page. A flat one, as on arm, is a single block.
 * These are upper bounds for the size of struct page, and for the RAM of a kernel with LPAE.
 */
#define MOST_BYTES_FOR_A_PAGE 40
#define MAX_LPAE_RAM (64ULL << 30)
/* A sparse mem_map has one BLOCK for each section of this size that holds any RAM. */
#define SPARSE_SECTION (128 * MIB)

/* A flat mem_map spans the holes too, and with LPAE the RAM that is out of our reach. */
static uint64_t spanned_pages(const struct of_tree *tree)
{
	const uint64_t start = MAX(tree->kernel.ram_start, memblock_start_of_DRAM());
	const uint64_t end = MAX(memblock_end_of_DRAM(), tree->index.ram_end);

	return MIN(end - start, MAX_LPAE_RAM) / LINUX_PAGE_SIZE;
}

static uint64_t sparse_mem_map_size(void)
{
	uint64_t sections = 0, next = 0; /* `next` is the first section not yet counted */
	phys_addr_t start, end = 0;

	while (memory_map_next_bank(end, &start, &end)) {
		const uint64_t first = MAX(start / SPARSE_SECTION, next);

		next = (end - 1) / SPARSE_SECTION + 1;
		sections += next - first;
	}
	return sections * BLOCK;
}

static uint64_t tables_size(const struct of_tree *tree)
{
	const struct linux_rules *const rules = earlymem_linux_rules(tree);
	/*
	 * The kernel also expands the tree into structures, estimated at 8 times the blob's size.
	 */
	uint64_t size =
		rules->first_tables + rules->section_table + 8ULL * fdt_totalsize(tree->fdt);

	if (rules->maps_single_pages)
		size += memblock_phys_mem_size() / LINUX_PAGE_SIZE * sizeof(uint64_t);
	return size;
}

/*
 * The first edge of RAM that is not a multiple of BLOCK, rounded down. Mapping such an edge needs a
 * page table, so until all of lowmem is mapped an arm kernel allocates only below it.
 */
static uint64_t first_unaligned_edge(const struct of_tree *tree)
{
	phys_addr_t start, end;
	uint64_t i;

	for_each_mem_range(i, &start, &end) {
		if (end <= tree->kernel.ram_start)
			continue;
		if (start % BLOCK && start > tree->kernel.ram_start)
			return ROUND_DOWN(start, BLOCK);
		if (end % BLOCK)
			return ROUND_DOWN(end, BLOCK);
	}
	return UINT64_MAX;
}

void earlymem_linux_first_needs(const struct of_tree *tree,
				struct linux_need needs[LINUX_FIRST_NEEDS])
{
	const struct linux_rules *const rules = earlymem_linux_rules(tree);
	const uint64_t end = of_linux_lowmem_end(tree);
	struct linux_need pool = { earlymem_linux_built_in_pool(tree), rules->pool_align_most,
				   UINT64_MAX };
	struct linux_need *need = needs;

	memset(needs, 0, LINUX_FIRST_NEEDS * sizeof(*needs));
	if (rules->dma_zone != DMA_ZONE_UNKNOWN)
		pool.end = earlymem_linux_dma_end(tree);

	if (!rules->pool_follows_tables)
		*need++ = pool;
	if (rules->has_highmem && first_unaligned_edge(tree) < end)
		*need++ = (struct linux_need){ 256 * KIB, PAGE_SIZE, first_unaligned_edge(tree) };
	if (rules->first_tables)
		*need++ = (struct linux_need){ tables_size(tree), PAGE_SIZE, end };
	if (rules->has_sparse_mem_map)
		*need++ = (struct linux_need){ sparse_mem_map_size(), BLOCK, end };
	else if (rules->has_highmem)
		*need++ = (struct linux_need){ spanned_pages(tree) * MOST_BYTES_FOR_A_PAGE,
					       PAGE_SIZE, end };
	if (rules->pool_follows_tables)
		*need = pool;
}

/* An initrd below the kernel's window will be moved into it, and needs room there. */
static uint64_t moving_initrd_size(const struct of_tree *tree)
{
	const struct claim *const initrd = of_linux_initrd();

	return initrd && initrd->base < tree->kernel.ram_start ? initrd->size : 0;
}

/* The RAM in [start, end) that Linux finds free. */
static uint64_t free_between(uint64_t start, uint64_t end)
{
	const struct phys_range range = of_between(start, end);
	const struct claim *claim;
	uint64_t free;

	if (range_is_empty(range))
		return 0;
	free = memory_map_ram_in(range.base, range.end - range.base);
	for_each_claim(claim) {
		const struct phys_range taken =
			range_shared(range, phys_range(claim->base, claim->size));

		if (earlymem_linux_sees(claim) && !range_is_empty(taken))
			free -= MIN(free, taken.end - taken.base);
	}
	return free;
}

/* With highmem: whether there is too little RAM above the claim for the pool or for mem_map. */
static bool crowds_lowmem(const struct of_tree *tree, const struct claim *claim)
{
	const uint64_t lowmem_end = of_linux_lowmem_end(tree);
	const uint64_t pool = earlymem_linux_built_in_pool(tree) + moving_initrd_size(tree);
	uint64_t in_lowmem = spanned_pages(tree) * earlymem_linux_rules(tree)->page_bytes;

	if (free_between(claim_end(claim), UINT64_MAX) < pool &&
	    tree->index.ram_end <= PHYS_ADDR_MAX)
		return true;
	if (free_between(lowmem_end, UINT64_MAX) < pool)
		in_lowmem += pool;
	return claim->base < lowmem_end && free_between(claim_end(claim), lowmem_end) < in_lowmem;
}

/* A claim in a block that Linux has reserved by the time of its first allocations. */
static const struct claim *first_obstacle(const struct of_tree *tree, struct phys_range block)
{
	const struct claim *claim = NULL;

	while ((claim = claims_find(block.base, block.end - block.base, CLAIM_ANY, claim)))
		if (claim->role != CLAIM_ROLE_CRASHKERNEL && !of_linux_is_estimate(tree, claim))
			break;
	return claim;
}

/* Where Linux would allocate a block below `limit`; empty if nowhere. */
static struct phys_range highest_block(const struct of_tree *tree, uint64_t size, uint64_t limit)
{
	phys_addr_t start, end;
	uint64_t i;

	for_each_mem_range_rev(i, &start, &end) {
		end = ROUND_DOWN((phys_addr_t)MIN(end, limit), BLOCK);
		while (end > start && end - start >= size) {
			const struct phys_range block = of_between(end - size, end);
			const struct claim *const obstacle = first_obstacle(tree, block);

			if (!obstacle)
				return block;
			end = ROUND_DOWN(obstacle->base, BLOCK);
		}
	}
	return NO_RANGE;
}

/* Without highmem: whether the tables and mem_map, or else the default pool, meet the claim. */
static bool meets_first_blocks(const struct of_tree *tree, const struct claim *claim)
{
	const struct phys_range room = phys_range(claim->base, claim->size);
	const struct phys_range tables = highest_block(
		tree, ROUND_UP(tables_size(tree), BLOCK) + sparse_mem_map_size(), UINT64_MAX);
	uint64_t pool = earlymem_linux_built_in_pool(tree), limit = earlymem_linux_dma_end(tree);
	struct of_option cma;

	if (earlymem_of_last_option(tree, OWNER_CMA_OPTION, 0, &cma) && !cma.fixed) {
		pool = ROUND_UP(cma.size, BLOCK);
		limit = MIN(limit, cma.end);
	}
	if (ranges_meet(highest_block(tree, pool, limit), tables))
		limit = tables.base;
	return ranges_meet(room, tables) || ranges_meet(room, highest_block(tree, pool, limit));
}

bool earlymem_linux_allocates_in(const struct of_tree *tree, const struct claim *claim)
{
	const struct linux_rules *const rules = earlymem_linux_rules(tree);

	if (!memblock_phys_mem_size() || of_linux_is_estimate(tree, claim))
		return false;
	if (rules->has_highmem)
		return crowds_lowmem(tree, claim);
	return rules->has_sparse_mem_map && meets_first_blocks(tree, claim);
}

bool earlymem_linux_takes_crashkernel(const struct of_tree *tree, const struct claim *claim)
{
	const struct linux_rules *const rules = earlymem_linux_rules(tree);

	if (memblock_phys_mem_size() && memory_map_ram_in(claim->base, claim->size) < claim->size)
		return false;
	return !(claim->base & (rules->crashkernel_base_align - 1)) &&
	       claim->base >= tree->kernel.ram_start &&
	       !earlymem_linux_overlapping(claim, CLAIM_ANY) && !of_is_under_kernel(tree, claim) &&
	       !earlymem_linux_allocates_in(tree, claim);
}

bool earlymem_linux_hangs_on(const struct of_tree *tree, enum crashkernel_half half, uint64_t size)
{
	const uint64_t ram_end = memblock_end_of_DRAM();

	/* A size that exceeds all RAM is refused before the search. */
	return earlymem_linux_rules(tree)->hangs_without_room && half == CRASHKERNEL_WHOLE &&
	       size < memblock_phys_mem_size() && ram_end <= LINUX_4G;
}

/* Below the end of the DMA zone, or above it; then on the other side, but for a low part. */
static bool attempt_by_dma_zone(const struct of_tree *tree, enum crashkernel_half half, int number,
				struct linux_attempt *attempt)
{
	const uint64_t dma_end = earlymem_linux_dma_end(tree);

	attempt->align = earlymem_linux_rules(tree)->crashkernel_align;
	if ((half == CRASHKERNEL_HIGH) == (number == 0))
		attempt->bounds = of_between(dma_end, UINT64_MAX);
	else
		attempt->bounds = of_between(0, dma_end);
	return number < (half == CRASHKERNEL_LOW ? 1 : 2);
}

bool earlymem_linux_crashkernel_attempt(const struct of_tree *tree, enum crashkernel_half half,
					int number, struct linux_attempt *attempt)
{
	const struct linux_rules *const rules = earlymem_linux_rules(tree);
	const uint64_t start = MAX(tree->kernel.ram_start, memblock_start_of_DRAM());

	if (rules->halves == HALVES_TOGETHER)
		return attempt_by_dma_zone(tree, half, number, attempt);

	/* An arm kernel tries only lowmem. The later places work once the option is pinned. */
	*attempt = (struct linux_attempt){ NO_RANGE, BLOCK };
	if (number == 0 && half == CRASHKERNEL_WHOLE) {
		attempt->bounds = of_between(start, start + of_linux_lowmem_size(tree));
		attempt->align = rules->crashkernel_align;
	} else if (number == 1 && half != CRASHKERNEL_HIGH) {
		attempt->bounds = of_between(start, LINUX_4G);
	} else if (number == 2 && half != CRASHKERNEL_LOW) {
		attempt->bounds = of_between(start, UINT64_MAX);
	}
	return number <= 2;
}

uint64_t earlymem_linux_crashkernel_low(const struct of_tree *tree, bool is_high)
{
	const enum halves_rule halves = earlymem_linux_rules(tree)->halves;
	struct of_option option;

	if (halves == HALVES_IGNORED || (halves == HALVES_TOGETHER && !is_high))
		return 0;
	/* crashkernel=SIZE,low counts only beside crashkernel=SIZE,high. */
	if (halves == HALVES_TOGETHER &&
	    earlymem_of_last_option(tree, OWNER_CRASHKERNEL_OPTION, 0, &option) &&
	    option.half != CRASHKERNEL_HIGH)
		return DEFAULT_LOW_PART;
	if (earlymem_of_last_option(tree, OWNER_CRASHKERNEL_LOW_OPTION, 0, &option))
		return option.size;
	return halves == HALVES_TOGETHER ? DEFAULT_LOW_PART : 0;
}
