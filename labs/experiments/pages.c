/*
 * make qemu EXPERIMENT=labs/experiments/pages.c
 *
 * One page is cut out of a largest block, which leaves one more free block of every lower order.
 * Freeing the page joins them all again.
 * Try: another order; __GFP_MOVABLE, which is served from the small blocks that are free already.
 */
#include <boot/experiment.h>

void after_pages(void)
{
	struct page *const page = alloc_pages(GFP_KERNEL, 0);

	if (!page)
		return;
	pr_info("experiment: took pfn %#lx, whose struct page has %zu bytes\n", page_to_pfn(page),
		sizeof(*page));
	show_free_areas();
	__free_pages(page, 0);
	pr_info("experiment: gave it back\n");
	show_free_areas();
}
