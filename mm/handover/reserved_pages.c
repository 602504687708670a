/*
 * Giving Reserved pages to the buddy allocator by hand, as a kernel does with an initrd that it has
 * unpacked. A page must not be given twice, nor while bootmem or a claim still has it.
 */
#include <mm/handover/handover.h>

/* Release Reserved pages. If bootmem is still in charge, it must never hand out a byte of them. */
static void release_run(const char *call, struct pfn_range run)
{
	if (earlymem_phase != PHASE_BUDDY) {
		earlymem_bootmem_mark(call, run, true);
		earlymem_bootmem_end_packing(run);
	}
	earlymem_release_pages(run);
}

void earlymem_release_freeable(const char *call, struct pfn_range frames, bool skips_reserved)
{
	struct freeable_walk walk = { .skips_reserved = skips_reserved };

	while (earlymem_next_freeable(&walk, frames)) {
		unsigned long pfn = walk.run.start;

		while (pfn < walk.run.end) {
			struct pfn_range run = { pfn,
						 MIN(pfn + zone_pages_from(pfn), walk.run.end) };

			run.end = earlymem_first_released(run);
			if (run.start < run.end)
				release_run(call, run);
			/* A page that is in no zone, or is released already, is passed over. */
			pfn = MAX(run.end, pfn + 1);
		}
	}
}

static int refuse(struct pfn_range frames, const char *fault)
{
	earlymem_log("free_reserved_pages: refused: pfn [0x%lx, 0x%lx): a page is %s\n",
		     frames.start, frames.end, fault);
	return -EINVAL;
}

int free_reserved_pages(unsigned long start_pfn, unsigned long end_pfn)
{
	const struct pfn_range frames = { start_pfn, end_pfn };

	if (start_pfn >= end_pfn)
		return 0;
	if (!earlymem_in_zones(frames))
		return refuse(frames, "in no zone");
	if (earlymem_first_released(frames) < end_pfn)
		return refuse(frames, "not Reserved");

	end_exact_claim_on(phys_range(PFN_PHYS(start_pfn), PFN_PHYS(end_pfn - start_pfn)));
	earlymem_release_freeable(__func__, frames, false);
	return 0;
}
