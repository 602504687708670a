/*
 * The boot's own proof. Free pages are counted by the page allocator, the others from the ledger
 * and the no-map flags; only if no page was lost or handed out twice do they add up to RAM.
 */
#include <boot/stages/stages.h>
#include <mm/memory_map.h>
#include <mm/page_alloc.h>

#define PAGES_TO_KIB(pages) ((pages) * (PAGE_SIZE / KIB))

static unsigned long pages_between(unsigned long start, unsigned long end)
{
	return start < end ? end - start : 0;
}

static unsigned long ram_pages(void)
{
	unsigned long pages = 0;

	for (phys_addr_t start, end = 0; memory_map_next_bank(end, &start, &end);)
		pages += pages_between(PFN_UP(start), PFN_DOWN(end));
	return pages;
}

static unsigned long mapped_pages(void)
{
	unsigned long pages = 0;
	phys_addr_t start, end;
	uint64_t i;

	for_each_mem_range(i, &start, &end)
		pages += pages_between(PFN_UP(start), PFN_DOWN(end));
	return pages;
}

/* The mapped pages that claims of these kinds touch, each counted once. */
static unsigned long claimed_pages(enum claim_kind kinds)
{
	const struct claim *claim = claims_ledger.entries;
	const struct claim *const stop = claim + claims_ledger.cnt;
	unsigned long pages = 0, claimed_to = 0;
	phys_addr_t start, end;
	uint64_t i;

	claims_sort();
	for_each_mem_range(i, &start, &end) {
		const unsigned long first = PFN_UP(start), last = PFN_DOWN(end);

		pages += pages_between(first, MIN(claimed_to, last));
		for (; claim < stop && PFN_DOWN(claim->base) < last; claim++) {
			const unsigned long from = MAX(PFN_DOWN(claim->base), claimed_to);

			if (!(claim->kind & kinds))
				continue;
			claimed_to = MAX(claimed_to, PFN_UP(claim_end(claim)));
			pages += pages_between(MAX(from, first), MIN(claimed_to, last));
		}
	}
	return pages;
}

void account_for_pages(void)
{
	const unsigned long total = ram_pages(), free = nr_free_pages();
	const unsigned long nomap = total - mapped_pages();
	const unsigned long reserved = claimed_pages(CLAIM_ANY & ~CLAIM_METADATA);
	const unsigned long metadata = claimed_pages(CLAIM_ANY) - reserved;

	earlymem_log("Memory: %luK/%luK available (%luK reserved, %luK no-map, %luK metadata)\n",
		     PAGES_TO_KIB(free), PAGES_TO_KIB(total), PAGES_TO_KIB(reserved),
		     PAGES_TO_KIB(nomap), PAGES_TO_KIB(metadata));
	if (free + reserved + nomap + metadata != total)
		panic("the pages do not add up: %lu are accounted for, of %lu",
		      free + reserved + nomap + metadata, total);
}
