/*
 * Giving Reserved pages to the buddy allocator by hand, as a kernel does with an initrd that it has
 * unpacked. A page must not be given twice, nor while bootmem or a claim still has it.
 */
#include <mm/handover/handover.h>

static int refuse(struct pfn_range frames, const char *fault)
{
	earlymem_log("free_reserved_pages: refused: pfn [0x%lx, 0x%lx): a page is %s\n",
		     frames.start, frames.end, fault);
	return -EINVAL;
}

int free_reserved_pages(unsigned long start_pfn, unsigned long end_pfn)
{
	const struct pfn_range frames = { start_pfn, end_pfn };
	struct pfn_range run = { 0, start_pfn };

	if (start_pfn >= end_pfn)
		return 0;
	if (!earlymem_in_zones(frames))
		return refuse(frames, "in no zone");
	if (earlymem_first_released(frames) < end_pfn)
		return refuse(frames, "not Reserved");

	earlymem_end_exact_claim(phys_range(PFN_PHYS(start_pfn), PFN_PHYS(end_pfn - start_pfn)));
	while (earlymem_next_unheld(&run, end_pfn, false)) {
		if (earlymem_in_charge != BUDDY_IN_CHARGE)
			earlymem_bootmem_mark(__func__, run, true);
		earlymem_release_pages(run);
	}
	return 0;
}
