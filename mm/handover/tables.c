/*
 * The allocators' own tables need memory too, and get owners in the ledger like anything else. They
 * are whole pages, so that each can be freed without a thought for its neighbours.
 */
#include <mm/handover/handover.h>

const char earlymem_bitmap_owner[] = "bootmem bitmap";
const char earlymem_array_owner[] = "memblock array";

int earlymem_record_table(phys_addr_t base, phys_addr_t size, const char *owner,
			  enum claim_role role)
{
	const struct claim table = {
		.base = base, .size = size, .owner.name = owner, .kind = CLAIM_METADATA
	};

	return claims_record_as(&table, role);
}

int earlymem_record_arrays(void)
{
	for (unsigned long i = claims_ledger.cnt; i--;)
		if (claims_ledger.entries[i].role == CLAIM_ROLE_ARRAY)
			earlymem_drop_claim(&claims_ledger.entries[i]);
	for (int list = 0; list < MEMBLOCK_LISTS; list++) {
		const struct phys_range array = earlymem_grown_array(earlymem_lists[list]);

		if (earlymem_record_table(array.base, array.end - array.base, earlymem_array_owner,
					  CLAIM_ROLE_ARRAY))
			return -ENOMEM;
	}
	return 0;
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

void *earlymem_alloc_table_as(phys_addr_t size, phys_addr_t align, const char *owner,
			      enum claim_role role, struct safe_text *cause)
{
	void *table = NULL;

	if (!owner || !cause) {
		earlymem_refuse("earlymem_alloc_table", -EINVAL,
				"the owner or the place for a cause is NULL");
		return NULL;
	}
	if (earlymem_in_charge != MEMBLOCK_IN_CHARGE) {
		text_set(cause, MEMBLOCK_HANDED_OVER, NULL);
		return NULL;
	}
	/* The table, and two arrays that its allocation may move. */
	if (!claims_have_room(3)) {
		text_set(cause, "the ledger has no room for the ", owner, NULL);
		return NULL;
	}
	if (size <= PHYS_ADDR_MAX - PAGE_SIZE) {
		size = PAGE_ALIGN(size);
		table = alloc_metadata(size, align);
	}
	if (!table) {
		text_set(cause, "too little RAM for the ", owner, ": ", SIZE_TEXT(size),
			 " wanted, and the largest free range is ",
			 SIZE_TEXT(largest_free_range(memblock_lowmem_limit())), NULL);
		return NULL;
	}
	earlymem_record_table(earlymem_virt_to_phys(table), size, owner, role);
	earlymem_record_arrays();
	return table;
}

void *earlymem_alloc_table(phys_addr_t size, phys_addr_t align, const char *owner,
			   struct safe_text *cause)
{
	return earlymem_alloc_table_as(size, align, owner, CLAIM_ROLE_HOST_TABLE, cause);
}
