/* memblock, bootmem and the page allocator, each behind the same four operations. */
#include <boot/monitor/internal.h>
#include <mm/bitmap.h>
#include <mm/bootmem.h>
#include <mm/page_alloc.h>

static bool next_region(const struct memblock_type *type, phys_addr_t from, struct run *run)
{
	const struct memblock_region *region = memblock_region_above(type, from);

	if (!region)
		return false;
	*run = (struct run){ region->base, memblock_region_end(region),
			     type == &memblock.reserved ? '#' :
			     memblock_is_nomap(region)	? 'N' :
							  '=' };
	return true;
}

bool next_ram_run(phys_addr_t from, phys_addr_t limit, struct run *run)
{
	return from < limit && next_region(&memblock.memory, from, run);
}

static bool next_reserved_run(phys_addr_t from, phys_addr_t limit, struct run *run)
{
	return from < limit && next_region(&memblock.reserved, from, run);
}

bool next_claim_run(phys_addr_t from, phys_addr_t limit, struct run *run)
{
	const struct claim *claim;

	claims_sort();
	claim = from < limit ? claims_find(from, limit - from, CLAIM_ANY & ~CLAIM_NOMAP, NULL) :
			       NULL;
	if (claim)
		*run = (struct run){ claim->base, claim_end(claim), '#' };
	return claim;
}

static int reserve_in_memblock(phys_addr_t base, phys_addr_t size)
{
	return memblock_reserve(base, size);
}

static int free_in_memblock(phys_addr_t base, phys_addr_t size)
{
	return memblock_unclaim(base, size);
}

static int alloc_in_memblock(struct alloc_request *request, phys_addr_t *base)
{
	*base = memblock_phys_alloc(request->size, request->align);
	if (!*base)
		earlymem_log("memblock: no free range of lowmem holds %s\n",
			     SIZE_TEXT(request->size));
	return *base ? 0 : -ENOMEM;
}

/* The next run of pages for which `taken` holds. It may reach below `from` and above `limit`. */
static bool next_page_run(bool (*taken)(unsigned long pfn), phys_addr_t from, phys_addr_t limit,
			  struct run *run)
{
	unsigned long pfn = PFN_DOWN(from);

	while (pfn < PFN_DOWN(limit) && !taken(pfn))
		pfn++;
	if (pfn >= PFN_DOWN(limit))
		return false;
	*run = (struct run){ PFN_PHYS(pfn), 0, '#' };
	while (run->start && taken(PFN_DOWN(run->start) - 1))
		run->start -= PAGE_SIZE;
	while (pfn < PFN_DOWN(PHYS_ADDR_MAX) && taken(pfn))
		pfn++;
	run->end = PFN_PHYS(pfn);
	return true;
}

static bool bit_is_set(unsigned long pfn)
{
	const bootmem_data_t *bdata;

	for_each_bootmem_node(bdata)
		if (pfn >= bdata->node_min_pfn && pfn < bdata->node_low_pfn)
			return test_bit(pfn - bdata->node_min_pfn, bdata->node_bootmem_map);
	return false;
}

static bool next_bitmap_run(phys_addr_t from, phys_addr_t limit, struct run *run)
{
	return next_page_run(bit_is_set, from, limit, run);
}

/*
 * free_bootmem() keeps the pages that somebody has claimed. The monitor is to free whatever the
 * user names, so it ends those claims first, unless the free is going to be refused.
 */
static int free_in_bootmem(phys_addr_t base, phys_addr_t size)
{
	for (unsigned long pfn = PFN_DOWN(base); pfn < PFN_DOWN(base + size); pfn++)
		if (!bit_is_set(pfn))
			return free_bootmem(base, size); /* which refuses, and says why */
	claims_forget(base, size, CLAIM_ANY & ~CLAIM_NOMAP);
	return free_bootmem(base, size);
}

static int reserve_in_bootmem(phys_addr_t base, phys_addr_t size)
{
	return reserve_bootmem(base, size, BOOTMEM_DEFAULT);
}

static int alloc_in_bootmem(struct alloc_request *request, phys_addr_t *base)
{
	return bootmem_phys_alloc(NULL, request->size, request->align, request->goal, 0, base);
}

static bool page_is_taken(unsigned long pfn)
{
	return zone_pages_from(pfn) && !page_is_free(pfn_to_page(pfn));
}

static bool next_taken_pages(phys_addr_t from, phys_addr_t limit, struct run *run)
{
	return next_page_run(page_is_taken, from, limit, run);
}

static int refuse_page(unsigned long pfn, const char *why)
{
	earlymem_log("pages: refused: pfn 0x%lx %s\n", pfn, why);
	return -EINVAL;
}

/* What the monitor holds is split into single pages, so that any part of it can be freed. */
static int reserve_pages(phys_addr_t base, phys_addr_t size)
{
	for (unsigned long pfn = PFN_DOWN(base); pfn < PFN_UP(base + size); pfn++)
		if (!zone_pages_from(pfn))
			return refuse_page(pfn, "is in no zone");
	for (unsigned long pfn = PFN_DOWN(base); pfn < PFN_UP(base + size); pfn++)
		take_free_page(pfn_to_page(pfn));
	return 0;
}

static int free_single_pages(phys_addr_t base, phys_addr_t size)
{
	for (unsigned long pfn = PFN_DOWN(base); pfn < PFN_DOWN(base + size); pfn++) {
		if (!page_is_taken(pfn))
			return refuse_page(pfn, "is free already (double free)");
		if (PageReserved(pfn_to_page(pfn)))
			return refuse_page(pfn, "is Reserved");
	}
	for (unsigned long pfn = PFN_DOWN(base); pfn < PFN_DOWN(base + size); pfn++)
		__free_pages(pfn_to_page(pfn), 0);
	return 0;
}

static int alloc_block(struct alloc_request *request, phys_addr_t *base)
{
	const phys_addr_t bytes = MAX(request->size, request->align);
	unsigned int order = 0;
	struct page *block;

	while (order < MAX_ORDER && PAGE_SIZE << order < bytes)
		order++;
	/*
	 * Every pageblock starts out movable. Asking for that type keeps the allocator from
	 * stealing a block of another, which the explanation does not cover.
	 */
	block = alloc_pages(__GFP_MOVABLE, order);
	if (!block) {
		earlymem_log("pages: no free block holds %s; the largest order is %s\n",
			     SIZE_TEXT(bytes), SIZE_TEXT(PFN_PHYS(MAX_ORDER_NR_PAGES)));
		return -ENOMEM;
	}
	split_page(block, order);
	*base = PFN_PHYS(page_to_pfn(block));
	request->size = PAGE_SIZE << order;
	return 0;
}

const struct allocator *allocator_at(enum monitor_stage stage)
{
	static const struct allocator allocators[] = {
		[MONITOR_MEMBLOCK] = { "memblock", 1, reserve_in_memblock, free_in_memblock,
				       alloc_in_memblock, next_reserved_run },
		[MONITOR_BOOTMEM] = { "bootmem", PAGE_SIZE, reserve_in_bootmem, free_in_bootmem,
				      alloc_in_bootmem, next_bitmap_run },
		[MONITOR_PAGES] = { "pages", PAGE_SIZE, reserve_pages, free_single_pages,
				    alloc_block, next_taken_pages },
	};

	return &allocators[stage];
}
