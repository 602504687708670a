/* The allocators' own tables get owners too. */
#include <mm/claims.h>
#include <mm/common/common.h>
#include <mm/log.h>
#include <mm/pages_init.h>

const char earlymem_bitmap_owner[] = "bootmem bitmap";
const char earlymem_array_owner[] = "memblock array";

static int record(phys_addr_t base, phys_addr_t size, const char *owner)
{
	return claims_record(&(struct claim){
		.base = base, .size = size, .owner.name = owner, .kind = CLAIM_METADATA });
}

int earlymem_record_arrays(void)
{
	const struct claim *claim = NULL;
	phys_addr_t base = 0, size;

	while ((claim = claims_find(0, PHYS_ADDR_MAX, CLAIM_METADATA, claim))) {
		if (claim->owner.name != earlymem_array_owner)
			continue;
		/* Only this entry: a table may have moved into the array's old place. */
		claims_ledger.entries[claim - claims_ledger.entries] =
			claims_ledger.entries[--claims_ledger.cnt];
		claims_ledger.unsorted = true;
		claim = NULL;
	}
	size = get_allocated_memblock_memory_regions_info(&base);
	if (record(base, size, earlymem_array_owner))
		return -ENOMEM;
	size = get_allocated_memblock_reserved_regions_info(&base);
	return record(base, size, earlymem_array_owner);
}

static phys_addr_t largest_free_range(phys_addr_t limit)
{
	phys_addr_t start, end, largest = 0;
	uint64_t i;

	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_NONE, &start, &end, NULL)
		if (start < limit)
			largest = MAX(largest, MIN(end, limit) - start);
	return largest;
}

static void *alloc_metadata(phys_addr_t size, phys_addr_t align)
{
	const phys_addr_t limit = memblock.current_limit;
	phys_addr_t base;

	memblock_set_current_limit(memblock_lowmem_limit());
	base = memblock_phys_alloc(size, align);
	if (base && !earlymem_phys_to_virt(base)) {
		memblock_phys_free(base, size);
		base = memblock_phys_alloc_range(size, align, base + 1, MEMBLOCK_ALLOC_ACCESSIBLE);
	}
	memblock_set_current_limit(limit);
	return base ? earlymem_phys_to_virt(base) : NULL;
}

void *earlymem_alloc_table(phys_addr_t size, phys_addr_t align, const char *owner,
			   struct safe_text *cause)
{
	void *table;

	/* The table, and two arrays that its allocation may move. */
	if (!claims_have_room(3)) {
		*cause = text_join("the ledger has no room for the ", owner, NULL);
		return NULL;
	}
	size = PAGE_ALIGN(size);
	table = alloc_metadata(size, align);
	if (!table) {
		*cause = text_join("too little RAM for the ", owner, ": ", SIZE_TEXT(size),
				   " wanted, and the largest free range is ",
				   SIZE_TEXT(largest_free_range(memblock_lowmem_limit())), NULL);
		return NULL;
	}
	earlymem_record_arrays();
	record(earlymem_virt_to_phys(table), size, owner);
	return table;
}
