/* Lab 3 in another way: one pass down the bitmap, which keeps the lowest run of each kind. */
#include <labs/bitmap.h>

phys_addr_t alloc_bootmem_bdata(struct bootmem *bdata, phys_addr_t size, phys_addr_t align,
				phys_addr_t goal)
{
	const phys_addr_t packed = ROUND_UP(bdata->last_end, align);
	phys_addr_t anywhere = 0, behind_hint = 0, block;
	unsigned long free_pages = 0;

	for (unsigned long pfn = bdata->end_pfn; pfn-- > bdata->start_pfn;) {
		free_pages = page_is_taken(bdata, pfn) ? 0 : free_pages + 1;
		if (free_pages < PFN_UP(size) || PFN_PHYS(pfn) % align || PFN_PHYS(pfn) < goal)
			continue;
		anywhere = PFN_PHYS(pfn);
		if (pfn >= bdata->hint_pfn)
			behind_hint = anywhere;
	}
	block = behind_hint ? behind_hint : anywhere;
	if (!block)
		return 0;
	if (bdata->last_end < block && block - bdata->last_end < PAGE_SIZE && packed >= goal)
		block = packed;
	for (unsigned long pfn = PFN_DOWN(block); pfn <= PFN_DOWN(block + size - 1); pfn++)
		take_page(bdata, pfn);
	bdata->last_end = block + size;
	bdata->hint_pfn = PFN_UP(block + size);
	return block;
}
