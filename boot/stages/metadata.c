/* The allocators' own tables get owners too. */
#include <boot/stages/stages.h>

const char bitmap_owner[] = "bootmem bitmap";
const char grown_array_owner[] = "memblock array";

void record_metadata(phys_addr_t base, phys_addr_t size, const char *owner)
{
	if (claims_record(&(struct claim){
		    .base = base, .size = size, .owner.name = owner, .kind = CLAIM_METADATA }))
		panic("the ledger has no room for the %s", owner);
}

void record_grown_arrays(void)
{
	const struct claim *claim = NULL;
	phys_addr_t base = 0, size;

	while ((claim = claims_find(0, PHYS_ADDR_MAX, CLAIM_METADATA, claim))) {
		if (claim->owner.name == grown_array_owner) {
			claims_forget(claim->base, claim->size, CLAIM_METADATA);
			claim = NULL;
		}
	}
	size = get_allocated_memblock_memory_regions_info(&base);
	record_metadata(base, size, grown_array_owner);
	size = get_allocated_memblock_reserved_regions_info(&base);
	record_metadata(base, size, grown_array_owner);
}

static phys_addr_t largest_free_range(void)
{
	phys_addr_t start, end, largest = 0;
	uint64_t i;

	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_NONE, &start, &end, NULL)
		if (start < memblock.current_limit)
			largest = MAX(largest, MIN(end, memblock.current_limit) - start);
	return largest;
}

phys_addr_t alloc_metadata(phys_addr_t size, phys_addr_t align, const char *owner)
{
	phys_addr_t base;

	size = PAGE_ALIGN(size);
	base = memblock_phys_alloc(size, align);
	if (!base)
		panic("too little RAM for the %s: %s wanted, and the largest free range is %s",
		      owner, SIZE_TEXT(size), SIZE_TEXT(largest_free_range()));
	/* First, as this allocation may have moved an array. */
	record_grown_arrays();
	record_metadata(base, size, owner);
	return base;
}
