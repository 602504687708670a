/* Lab 3 in the place of the search in one bank's bitmap. */
#include <boot/monitor/checker.h>
#include <labs/bitmap.h>
#include <mm/bootmem/bootmem.h>

/* What is wrong with the block that the lab gave; NULL if nothing is. */
static const char *fault_of(const struct bootmem *view, const struct bootmem_request *request,
			    phys_addr_t block, unsigned long pages_taken)
{
	if (block & (request->align - 1))
		return "is not aligned";
	if (block < request->goal)
		return "is below the goal";
	if (PFN_DOWN(block) < view->start_pfn || PFN_DOWN(block) >= view->end_pfn ||
	    request->size > PFN_PHYS(view->end_pfn) - block)
		return "is outside the bitmap";
	for (unsigned long pfn = PFN_DOWN(block); pfn < PFN_UP(block + request->size); pfn++)
		if (!page_is_taken(view, pfn))
			return "has a page that is not marked as taken";
	if (pages_taken < PFN_UP(block + request->size) - PFN_UP(block))
		return "has a page that was taken before";
	if (pages_taken > PFN_UP(block + request->size) - PFN_UP(block))
		return "has fewer pages than were marked as taken";
	if (view->last_end != block + request->size || view->hint_pfn != PFN_UP(view->last_end))
		return "does not end where last_end and hint_pfn say";
	return NULL;
}

bool alloc_bootmem_core(bootmem_data_t *bdata, const struct bootmem_request *request,
			phys_addr_t *addr)
{
	const bool is_checked = list_checks != LISTS_UNCHECKED;
	const unsigned long free_before = is_checked ? bootmem_free_pages(bdata) : 0;
	const phys_addr_t start = PFN_PHYS(bdata->node_min_pfn);
	/* The image is little-endian, so the bitmap's words can be read as bytes. */
	struct bootmem view = {
		.start_pfn = bdata->node_min_pfn,
		.end_pfn = MIN(request->limit_pfn, bdata->node_low_pfn),
		.map = (unsigned char *)bdata->node_bootmem_map,
		.hint_pfn = bdata->node_min_pfn + bdata->hint_idx,
		.last_end = bdata->tail_is_free ? start + bdata->last_end_off : 0,
	};
	const char *fault = NULL;
	phys_addr_t block;

	if (view.start_pfn >= view.end_pfn)
		return false;
	block = alloc_bootmem_bdata(&view, request->size, request->align, request->goal);
	if (!block)
		return false;
	if (is_checked)
		fault = fault_of(&view, request, block, free_before - bootmem_free_pages(bdata));
	if (fault)
		lab_fail("lab 3: alloc_bootmem_bdata(bdata, %s, %s, %s) gave a block at %s, which "
			 "%s",
			 HEX_TEXT(request->size), HEX_TEXT(request->align), HEX_TEXT(request->goal),
			 ADDR_TEXT(block), fault);

	bdata->hint_idx = view.hint_pfn - bdata->node_min_pfn;
	bdata->last_end_off = view.last_end - start;
	bdata->tail_is_free = view.last_end % PAGE_SIZE != 0;
	*addr = block;
	return true;
}
