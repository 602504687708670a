/*
 * The table of what Linux 6.12 does on each architecture. The other files of this folder work out
 * what follows from it for one tree. Pages are taken to have 4 KiB.
 */
#include <drivers/of/linux/rules.h>

static const struct linux_rules arm = {
	.mem = MEM_GIVES_BANK,
	.has_highmem = true,
	.dma_zone = DMA_ZONE_UNKNOWN,
	.first_tables = MIB,
	.page_bytes = 32,
	.pool_align_least = 2 * MIB,
	.pool_align_usual = 4 * MIB,
	.pool_align_most = OF_LINUX_CMA_ALIGN,
	.built_in_pool = 16 * MIB,
	.dma_pool_needs_no_map = true,
	.crashkernel_align = 128 * MIB,
	.crashkernel_base_align = MIB,
	.halves = HALVES_IGNORED,
};

static const struct linux_rules arm64 = {
	.mem = MEM_LAST_LIMITS,
	.adds_initrds_ram = true,
	.dma_zone = DMA_ZONE_BY_BUSES,
	.first_tables = MIB,
	.maps_single_pages = true,
	.has_sparse_mem_map = true,
	.page_bytes = 64,
	.pool_follows_tables = true,
	.places_options_itself = true,
	.pool_align_least = 2 * MIB,
	.pool_align_usual = 2 * MIB,
	.pool_align_most = 2 * MIB,
	.built_in_pool = 64 * MIB,
	.crashkernel_align = 2 * MIB,
	.crashkernel_base_align = 2 * MIB,
	.halves = HALVES_TOGETHER,
};

static const struct linux_rules riscv = {
	.mem = MEM_LEAST_LIMITS,
	.dma_zone = DMA_ZONE_BELOW_4G,
	.first_tables = MIB,
	/* A pointer for every 128 sections of 128 MiB that an address of 56 bits can reach. */
	.section_table = 32 * MIB,
	.has_sparse_mem_map = true,
	.page_bytes = 64,
	.places_options_itself = true,
	.pool_align_least = 2 * MIB,
	.pool_align_usual = 2 * MIB,
	.pool_align_most = 2 * MIB,
	.crashkernel_align = 2 * MIB,
	.crashkernel_base_align = 2 * MIB,
	.halves = HALVES_TOGETHER,
	.hangs_without_room = true,
};

/* For any other architecture: all that is asked for is claimed, where most kernels can use it. */
static const struct linux_rules other = {
	.mem = MEM_GIVES_BANK,
	.has_memmap = true,
	.dma_zone = DMA_ZONE_UNKNOWN,
	.page_bytes = 64,
	.pool_align_least = 2 * MIB,
	.pool_align_usual = 4 * MIB,
	.pool_align_most = OF_LINUX_CMA_ALIGN,
	.crashkernel_align = 128 * MIB,
	.crashkernel_base_align = MIB,
	.halves = HALVES_APART,
};

enum of_arch of_linux_arch(const struct of_tree *tree)
{
	if (tree->kernel.arch)
		return tree->kernel.arch;
	if (tree->index.cpu_arch)
		return tree->index.cpu_arch;
	return EARLYMEM_PHYS_BITS == 32 ? OF_ARCH_ARM : OF_ARCH_OTHER;
}

static const struct linux_rules *rules_of(enum of_arch arch)
{
	switch (arch) {
	case OF_ARCH_ARM:
		return &arm;
	case OF_ARCH_ARM64:
		return &arm64;
	case OF_ARCH_RISCV:
		return &riscv;
	default:
		return &other;
	}
}

const struct linux_rules *earlymem_linux_rules(const struct of_tree *tree)
{
	return rules_of(of_linux_arch(tree));
}

uint64_t of_linux_page_bytes(enum of_arch arch)
{
	return rules_of(arch)->page_bytes;
}

uint64_t of_linux_section_table_size(enum of_arch arch)
{
	return rules_of(arch)->section_table;
}

bool earlymem_linux_mem_gives_bank(const struct of_tree *tree, const struct of_option *option)
{
	if (earlymem_linux_rules(tree)->mem == MEM_GIVES_BANK)
		return true;
	/*
	 * The caller's `append` stands in for the boot loader, and so can give RAM everywhere.
	 * Without a base it does so only where there is no RAM to limit.
	 */
	return of_is_appended(tree, option) &&
	       (option->fixed || (!tree->index.ram_end && !tree->index.has_appended_bank));
}

bool earlymem_linux_next_mem_bank(const struct of_tree *tree, struct of_cursor *cursor,
				  struct of_option *option)
{
	while (earlymem_of_next_option(tree, cursor, OWNER_MEM_OPTION, option))
		if (earlymem_linux_mem_gives_bank(tree, option))
			return true;
	return false;
}

bool earlymem_linux_mem_limit(const struct of_tree *tree, struct of_option *limit)
{
	const enum mem_rule rule = earlymem_linux_rules(tree)->mem;
	struct of_cursor cursor = { 0 };
	struct of_option option;

	limit->size = 0;
	while (rule != MEM_GIVES_BANK &&
	       earlymem_of_next_option(tree, &cursor, OWNER_MEM_OPTION, &option))
		if (!earlymem_linux_mem_gives_bank(tree, &option) &&
		    (!limit->size || rule == MEM_LAST_LIMITS || option.size < limit->size))
			*limit = option;
	return limit->size;
}

bool of_linux_is_estimate(const struct of_tree *tree, const struct claim *claim)
{
	const enum of_owner owner =
		claim->role == CLAIM_ROLE_CMA_OPTION ? OWNER_CMA_OPTION : OWNER_CRASHKERNEL_OPTION;
	struct of_option option;

	if (claim->role == CLAIM_ROLE_RESERVE_MEM)
		return true;
	return of_is_left_to_linux(tree, claim) &&
	       earlymem_of_last_option(tree, owner, 0, &option) && !option.fixed;
}
