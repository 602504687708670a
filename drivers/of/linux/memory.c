/*
 * How Linux sees RAM, and the ranges that reach it through /chosen.
 *
 * An arm kernel has 1 GiB of addresses for itself. It keeps the start of RAM mapped there, and
 * needs the rest for vmalloc(). RAM beyond that is highmem, and RAM below its window it ignores:
 *
 *	|..ignored..|[kernel]....lowmem....[first allocations]|.....highmem.....|
 *	            ^ the window                              ^ the end of lowmem
 */
#include <drivers/of/linux/rules.h>
#include <mm/memory_map.h>

#define DEFAULT_LOWMEM (768 * MIB)
#define DEFAULT_VMALLOC (240 * MIB)
#define MIN_VMALLOC (16 * MIB)
#define MIN_LOWMEM (32 * MIB)
#define SECTION_PAIR (2 * MIB) /* the unit in which lowmem is mapped */

#define BUILT_IN_CMA (16 * MIB)
/* Bounds for the size of struct page. */
#define LEAST_BYTES_FOR_A_PAGE 32
#define MOST_BYTES_FOR_A_PAGE 40
#define MAX_LPAE_RAM (64ULL << 30)
#define LINUX_PAGE_SIZE 4096

enum of_arch of_linux_arch(const struct of_tree *tree)
{
	if (tree->kernel.arch)
		return tree->kernel.arch;
	if (tree->index.cpu_arch)
		return tree->index.cpu_arch;
	return EARLYMEM_PHYS_BITS == 32 ? OF_ARCH_ARM : OF_ARCH_OTHER;
}

bool earlymem_linux_has_memmap(const struct of_tree *tree)
{
	return of_linux_arch(tree) == OF_ARCH_OTHER;
}

/* What lowmem and the vmalloc area share. */
static uint64_t kernel_space(const struct of_tree *tree)
{
	return (tree->kernel.lowmem ? tree->kernel.lowmem : DEFAULT_LOWMEM) + DEFAULT_VMALLOC;
}

uint64_t of_linux_vmalloc(const struct of_tree *tree)
{
	const uint64_t asked = tree->options.vmalloc ? tree->options.vmalloc : DEFAULT_VMALLOC;

	return MIN(MAX(asked, MIN_VMALLOC), kernel_space(tree) - MIN_LOWMEM);
}

uint64_t of_linux_lowmem_size(const struct of_tree *tree)
{
	return kernel_space(tree) - of_linux_vmalloc(tree);
}

uint64_t of_linux_lowmem_end(const struct of_tree *tree)
{
	uint64_t start = tree->kernel.ram_start;

	if (of_linux_arch(tree) != OF_ARCH_ARM || !memblock_phys_mem_size())
		return UINT64_MAX;
	if (!start)
		start = ROUND_UP((uint64_t)memblock_start_of_DRAM(), SECTION_PAIR);
	return start + MIN(of_linux_lowmem_size(tree), UINT64_MAX - start);
}

bool of_linux_ram_start(uint64_t window, uint64_t *start)
{
	*start = window;
	if (window < PHYS_ADDR_MAX && memblock_is_memory((phys_addr_t)window))
		return true;
	/*
	 * A window that does not start in RAM is not believed. The lowest RAM is used in its place.
	 */
	*start = ROUND_UP((uint64_t)memblock_start_of_DRAM(), SECTION_PAIR);
	return *start - window < OF_LINUX_WINDOW;
}

bool earlymem_linux_sees(const struct claim *claim)
{
	/* Linux finds room for reserve_mem= by itself, at an address of its own. */
	if ((claim->kind & (CLAIM_METADATA | CLAIM_MARKER)) ||
	    claim->role == CLAIM_ROLE_RESERVE_MEM)
		return false;
	return claim->kind != CLAIM_LOADED || claim->owner.parent || of_is_initrd(claim);
}

bool earlymem_linux_reserves_late(const struct claim *claim)
{
	return claim->kind == CLAIM_MEMRESERVE || of_is_option_for_linux(claim);
}

const struct claim *earlymem_linux_rival(const struct claim *claim, enum claim_kind kinds)
{
	const struct claim *other = NULL;

	while ((other = claims_find(claim->base, claim->size, kinds, other)))
		if (other != claim && earlymem_linux_sees(other))
			break;
	return other;
}

const struct claim *of_linux_initrd(void)
{
	const struct claim *claim, *last = NULL;

	for_each_claim(claim)
		if (of_is_initrd(claim) && (!last || claim->serial > last->serial))
			last = claim;
	return last;
}

bool of_linux_is_initrd(const struct claim *claim)
{
	const struct claim *initrd;

	if (claim->kind != CLAIM_MEMRESERVE && !of_is_initrd(claim))
		return false;
	initrd = of_linux_initrd();
	return claim == initrd ||
	       (initrd && claim->kind == CLAIM_MEMRESERVE && of_same_pages(claim, initrd));
}

static bool is_all_ram(const struct claim *claim)
{
	return memory_map_ram_in(claim->base, claim->size) == claim->size;
}

enum of_fault of_linux_initrd_fault(const struct of_tree *tree, const struct claim *initrd)
{
	const struct claim *other = NULL;

	if (memblock_phys_mem_size() && !is_all_ram(initrd))
		return OF_NOT_IN_RAM;
	if (initrd->base < tree->kernel.ram_start)
		return OF_BELOW_WINDOW;
	/* It is read through a pointer, and only lowmem has those. */
	if (claim_end(initrd) > of_linux_lowmem_end(tree))
		return OF_PAST_LOWMEM;
	/* Once it is unpacked its pages are freed, whoever else is in them. */
	while ((other = claims_find(initrd->base, initrd->size, CLAIM_ANY, other)))
		if (earlymem_linux_sees(other) && !of_linux_is_initrd(other) && other != initrd)
			return OF_SHARED;
	return OF_SOUND;
}

/* mem_map spans the holes too, and with LPAE the RAM that is out of our reach. */
static uint64_t spanned_pages(const struct of_tree *tree)
{
	const uint64_t start = MAX(tree->kernel.ram_start, memblock_start_of_DRAM());
	const uint64_t end = MAX(memblock_end_of_DRAM(), tree->index.ram_end);

	return MIN(end - start, MAX_LPAE_RAM) / LINUX_PAGE_SIZE;
}

/* Linux 6.12 sets up a default pool with a reg too late to do without its built-in one. */
static bool has_built_in_pool(const struct of_tree *tree)
{
	const struct claim *claim;

	for_each_claim(claim)
		if (claim->kind == CLAIM_REUSABLE && of_is_region(tree, claim) &&
		    fdt_getprop(tree->fdt, of_claim_node(tree, claim), "linux,cma-default", NULL) &&
		    !fdt_getprop(tree->fdt, of_claim_node(tree, claim), "reg", NULL))
			return false;
	return !earlymem_of_has_option(tree, OWNER_CMA_OPTION);
}

/* An initrd below the kernel's window will be moved into it, and needs room there. */
static uint64_t initrd_to_come(const struct of_tree *tree)
{
	const struct claim *const initrd = of_linux_initrd();

	return initrd && initrd->base < tree->kernel.ram_start ? initrd->size : 0;
}

/* The RAM in [start, end) that Linux finds free. */
static uint64_t free_between(uint64_t start, uint64_t end)
{
	const struct phys_range range = { (phys_addr_t)start,
					  (phys_addr_t)MIN(end, PHYS_ADDR_MAX) };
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

bool earlymem_linux_allocates_in(const struct of_tree *tree, const struct claim *claim)
{
	const uint64_t lowmem_end = of_linux_lowmem_end(tree);
	const uint64_t pool = (has_built_in_pool(tree) ? BUILT_IN_CMA : 0) + initrd_to_come(tree);
	uint64_t in_lowmem = spanned_pages(tree) * LEAST_BYTES_FOR_A_PAGE;

	if (lowmem_end == UINT64_MAX)
		return false;
	if (free_between(claim_end(claim), UINT64_MAX) < pool &&
	    tree->index.ram_end <= PHYS_ADDR_MAX)
		return true;
	if (free_between(lowmem_end, UINT64_MAX) < pool)
		in_lowmem += pool;
	return claim->base < lowmem_end && free_between(claim_end(claim), lowmem_end) < in_lowmem;
}

bool earlymem_linux_takes_crashkernel(const struct of_tree *tree, const struct claim *claim)
{
	return (is_all_ram(claim) || !memblock_phys_mem_size()) &&
	       claim->base % CRASHKERNEL_BASE_ALIGN == 0 && claim->base >= tree->kernel.ram_start &&
	       !earlymem_linux_rival(claim, CLAIM_ANY) && !earlymem_linux_allocates_in(tree, claim);
}

/*
 * Until all of lowmem is mapped, Linux allocates below the first edge of RAM that needs page
 * tables.
 */
static uint64_t first_ragged_edge(const struct of_tree *tree)
{
	phys_addr_t start, end;
	uint64_t i;

	for_each_mem_range(i, &start, &end) {
		if (end <= tree->kernel.ram_start)
			continue;
		if (start % SECTION_PAIR && start > tree->kernel.ram_start)
			return ROUND_DOWN(start, SECTION_PAIR);
		if (end % SECTION_PAIR)
			return ROUND_DOWN(end, SECTION_PAIR);
	}
	return UINT64_MAX;
}

void earlymem_linux_first_needs(const struct of_tree *tree,
				struct linux_need needs[LINUX_FIRST_NEEDS])
{
	const uint64_t end = of_linux_lowmem_end(tree), edge = first_ragged_edge(tree);
	const uint64_t mem_map = spanned_pages(tree) * MOST_BYTES_FOR_A_PAGE;

	/* The built-in pool goes into highmem if it can, and is then in nobody's way. */
	needs[0] = (struct linux_need){ has_built_in_pool(tree) ? BUILT_IN_CMA : 0, POOL_ALIGN_MOST,
					UINT64_MAX };
	/* Page tables, in two rounds; the second also stands for the unflattened tree. */
	needs[1] = (struct linux_need){ edge < end ? 256 * KIB : 0, PAGE_SIZE, edge };
	needs[2] = (struct linux_need){ MIB + 8ULL * fdt_totalsize(tree->fdt), PAGE_SIZE, end };
	needs[3] = (struct linux_need){ mem_map, PAGE_SIZE, end };
}
