/*
 * The allocators' own tables need memory too, and get owners in the ledger like anything else. Each
 * takes whole pages, so that freeing it cannot free a neighbour's bytes.
 */
#include <mm/handover/handover.h>

const char earlymem_bitmap_owner[] = "bootmem bitmap";
const char earlymem_array_owner[] = "memblock array";
static const char ledger_owner[] = "claims ledger";

int earlymem_record_table(phys_addr_t base, phys_addr_t size, const char *owner,
			  enum claim_role role)
{
	const struct claim table = {
		.base = base, .size = size, .owner.name = owner, .kind = CLAIM_METADATA
	};

	return claims_record_as(&table, role);
}

/* memblock grows its lists without making claims, so drop the old records and make new ones. */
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

/* memblock=debug shows the table as an allocation by this function. */
static void *alloc_metadata(phys_addr_t size, phys_addr_t align)
{
	const phys_addr_t base =
		earlymem_find_table_place(size, MAX(align, PAGE_SIZE), 0, PHYS_ADDR_MAX);

	if (!base ||
	    memblock_add_range(&memblock.reserved, base, size, MAX_NUMNODES, MEMBLOCK_NONE))
		return NULL;
	memblock_trace("memblock_phys_alloc", base, size);
	return earlymem_phys_to_virt(base);
}

/* Reserve whole pages for a table. It has no claim yet. */
static void *reserve_table(phys_addr_t size, phys_addr_t align, const char *owner,
			   struct safe_text *cause)
{
	void *table = NULL;

	if (size && size <= PHYS_ADDR_MAX - PAGE_SIZE) {
		size = PAGE_ALIGN(size);
		table = alloc_metadata(size, align);
	}
	if (!table)
		earlymem_set_cause(cause, "too little RAM for the ", owner, ": ", SIZE_TEXT(size),
				   " wanted, and the largest free range is ",
				   SIZE_TEXT(largest_free_range(memblock_lowmem_limit())), NULL);
	return table;
}

void *earlymem_alloc_table_as(phys_addr_t size, phys_addr_t align, const char *owner,
			      enum claim_role role, struct safe_text *cause)
{
	void *const table = reserve_table(size, align, owner, cause);

	if (table)
		earlymem_record_table(earlymem_virt_to_phys(table), PAGE_ALIGN(size), owner, role);
	/* Reserving the table may have made a list grow. */
	earlymem_record_arrays();
	return table;
}

void *earlymem_alloc_table(phys_addr_t size, phys_addr_t align, const char *owner,
			   struct safe_text *cause)
{
	if (!owner || !cause) {
		earlymem_refuse(__func__, -EINVAL, "the owner or the place for a cause is NULL");
		return NULL;
	}
	if (earlymem_phase != PHASE_MEMBLOCK) {
		earlymem_set_cause(cause, MEMBLOCK_HANDED_OVER, NULL);
		return NULL;
	}
	if (align && !IS_POWER_OF_2(align)) {
		earlymem_set_cause(cause, "the alignment of the ", owner, " is not a power of two",
				   NULL);
		return NULL;
	}
	if (!earlymem_make_ledger_room(1 + MEMBLOCK_LISTS, cause))
		return NULL;
	return earlymem_alloc_table_as(size, align, owner, CLAIM_ROLE_HOST_TABLE, cause);
}

void earlymem_free_table_pages(struct phys_range range)
{
	if (earlymem_phase == PHASE_MEMBLOCK)
		earlymem_unreserve_unclaimed(range);
	else
		earlymem_release_freeable(NULL, frames_touched(range), false);
}

void earlymem_free_table(const struct claim *table)
{
	const struct phys_range range = claim_range(table);

	earlymem_drop_claim(table);
	earlymem_free_table_pages(range);
}

size_t earlymem_larger_ledger_bytes(unsigned long more)
{
	if (more <= claims_ledger.max - claims_ledger.cnt)
		return 0;
	/* The new table has a claim of its own, and allocating it may make a list grow. */
	return PAGE_ALIGN((claims_ledger.cnt + more + 1 + MEMBLOCK_LISTS) * sizeof(struct claim));
}

void earlymem_move_ledger(struct claim *table, size_t bytes)
{
	const struct claim *old;

	claims_use_array(table, bytes / sizeof(*table));
	old = earlymem_find_role(CLAIM_ROLE_LEDGER, NULL);
	if (old)
		earlymem_free_table(old);
	earlymem_record_table(earlymem_virt_to_phys(table), (phys_addr_t)bytes, ledger_owner,
			      CLAIM_ROLE_LEDGER);
}

bool earlymem_make_ledger_room(unsigned long more, struct safe_text *cause)
{
	const size_t bytes = earlymem_larger_ledger_bytes(more);
	struct claim *table;

	if (!bytes)
		return true;
	table = reserve_table((phys_addr_t)bytes, PAGE_SIZE, ledger_owner, cause);
	if (table)
		earlymem_move_ledger(table, bytes);
	return table != NULL;
}
