/*
 * How Linux sees RAM, and the ranges that reach it through /chosen.
 *
 * An arm kernel has 1 GiB of addresses for itself. It keeps the start of RAM mapped there, and
 * needs the rest for vmalloc(). RAM beyond that is highmem, and RAM below its window it ignores:
 *
 *	|..ignored..|[kernel]....lowmem....[first allocations]|.....highmem.....|
 *	            ^ the window                              ^ the end of lowmem
 *
 * A 64-bit kernel maps all RAM. Its zones end where devices stop reaching it.
 */
#include <drivers/of/linux/rules.h>
#include <mm/memory_map.h>

#define DEFAULT_LOWMEM (768 * MIB)
#define DEFAULT_VMALLOC (240 * MIB)
#define MIN_VMALLOC (16 * MIB)
#define MIN_LOWMEM (32 * MIB)
#define SECTION_PAIR (2 * MIB) /* the unit in which lowmem is mapped */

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

	if (!earlymem_linux_rules(tree)->has_highmem || !memblock_phys_mem_size())
		return UINT64_MAX;
	if (!start)
		start = ROUND_UP((uint64_t)memblock_start_of_DRAM(), SECTION_PAIR);
	return start + MIN(of_linux_lowmem_size(tree), UINT64_MAX - start);
}

uint64_t earlymem_linux_dma_end(const struct of_tree *tree)
{
	const uint64_t start = memblock_start_of_DRAM();
	uint64_t end = tree->index.dma_end;

	if (earlymem_linux_rules(tree)->dma_zone != DMA_ZONE_BY_BUSES)
		return LINUX_4G;
	/* Ignore the limit of a bus that reaches no RAM at all. */
	if (end <= start)
		end = UINT64_MAX;
	return start < LINUX_4G ? MIN(end, LINUX_4G) : end;
}

struct phys_range earlymem_linux_zone_of(const struct of_tree *tree, phys_addr_t address)
{
	/* There are at most three zones, with the boundaries `first` and `second`. */
	uint64_t first = of_linux_lowmem_end(tree), second = UINT64_MAX;

	if (earlymem_linux_rules(tree)->dma_zone != DMA_ZONE_UNKNOWN) {
		first = earlymem_linux_dma_end(tree);
		second = MAX(first, LINUX_4G);
	}
	if (address < first)
		return of_between(0, first);
	return address < second ? of_between(first, second) : of_between(second, UINT64_MAX);
}

bool of_linux_ram_start(uint64_t window, uint64_t *start)
{
	*start = window;
	if (window < PHYS_ADDR_MAX && memblock_is_memory((phys_addr_t)window))
		return true;
	/* If the window does not start in RAM, the zImage uses the lowest RAM of the tree. */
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

bool of_linux_starts_empty(const struct claim *claim)
{
	return claim->kind == CLAIM_REUSABLE || claim->role == CLAIM_ROLE_CRASHKERNEL;
}

const struct claim *earlymem_linux_overlapping(const struct claim *claim, enum claim_kind kinds)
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
	/* The kernel reads the initrd through a pointer, and only lowmem is always mapped. */
	if (claim_end(initrd) > of_linux_lowmem_end(tree))
		return OF_PAST_LOWMEM;
	/* Linux frees the initrd's pages after unpacking it, even if another owner shares them. */
	while ((other = claims_find(initrd->base, initrd->size, CLAIM_ANY, other)))
		if (earlymem_linux_sees(other) && !of_linux_is_initrd(other) && other != initrd)
			return OF_SHARED;
	return OF_SOUND;
}
