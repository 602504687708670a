/*
 * A check at the end of the boot that no page was lost or handed out twice.
 * The buddy allocator counts the free pages. The other pages are counted here in another way, from
 * what was asked for: the claims, the reservations and allocations that have no claim, and the
 * no-map flags. The two counts must add up to all of RAM.
 */
#include <boot/stages/stages.h>
#include <mm/handover/handover.h>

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

	for (struct pfn_range ram = { 0, 0 }; earlymem_next_mappable(&ram);)
		pages += ram.end - ram.start;
	return pages;
}

/* The mapped pages that claims of these kinds touch, each counted once. */
static unsigned long claimed_pages(enum claim_kind kinds)
{
	const struct claim *claim = claims_ledger.entries;
	const struct claim *const stop = claim + claims_ledger.cnt;
	unsigned long pages = 0, claimed_to = 0;

	claims_sort();
	for (struct pfn_range ram = { 0, 0 }; earlymem_next_mappable(&ram);) {
		const unsigned long first = ram.start, last = ram.end;

		/* A claim that began in an earlier range of RAM may reach into this one. */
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

struct page_count {
	unsigned long pages;
	unsigned long next_pfn; /* two rows can share a page, which counts once */
};

/*
 * Whether some call has asked for this taken page. If none has, the page is lost. Page 0 needs no
 * call: it is always kept back, because its address would look like NULL.
 */
static bool was_asked_for(const struct map_row *row, unsigned long pfn)
{
	return row->caller || earlymem_callers_were_lost() || !pfn ||
	       memblock_is_region_reserved(PFN_PHYS(pfn), PAGE_SIZE);
}

/* Count the pages of one row of the memory map that are reserved, but touched by no claim. */
static void count_unclaimed_row(const struct map_row *row, void *context)
{
	struct page_count *const count = context;
	const unsigned long end = PFN_UP(row->base + row->size);

	if (row->kind != MAP_RESERVED)
		return;
	for (unsigned long pfn = MAX(PFN_DOWN(row->base), count->next_pfn); pfn < end; pfn++) {
		struct pfn_range ram = { 0, pfn };
		const bool is_mapped = earlymem_next_mappable(&ram) && ram.start == pfn;

		if (is_mapped && was_asked_for(row, pfn) &&
		    !claims_find(PFN_PHYS(pfn), PAGE_SIZE, CLAIM_ANY, NULL))
			count->pages++;
	}
	count->next_pfn = end;
}

unsigned long pages_taken_without_claim(void)
{
	struct page_count count = { 0, 0 };

	memory_map_walk(count_unclaimed_row, &count);
	return count.pages;
}

void account_for_pages(unsigned long unclaimed)
{
	const unsigned long total = ram_pages(), free = nr_free_pages();
	const unsigned long nomap = total - mapped_pages();
	/* A page that holds both metadata and another claim counts as reserved. */
	const unsigned long claimed = claimed_pages(CLAIM_ANY & ~CLAIM_METADATA);
	const unsigned long metadata = claimed_pages(CLAIM_ANY) - claimed;
	const unsigned long reserved = claimed + unclaimed;

	earlymem_log("Memory: %luK/%luK available (%luK reserved, %luK no-map, %luK metadata)\n",
		     PAGES_TO_KIB(free), PAGES_TO_KIB(total), PAGES_TO_KIB(reserved),
		     PAGES_TO_KIB(nomap), PAGES_TO_KIB(metadata));
	if (free + reserved + nomap + metadata != total)
		panic("the pages do not add up: %lu are accounted for, of %lu",
		      free + reserved + nomap + metadata, total);
}
