/*
 * The least that a loader can do with <earlymem.h>, to measure what it links. It starts from
 * ranges, or with FROM_TREE from a tree. EVERY_CALL adds the calls that a loader can do without.
 */
#include <earlymem.h>

void _start(const struct earlymem_config *config, struct earlymem_range *range)
{
#ifdef FROM_TREE
	earlymem_scan_tree(config, range->base);
#else
	earlymem_scan_ranges(config, range, 1);
#endif
	earlymem_finish(0);
	earlymem_free(earlymem_alloc(0), 0);
#ifdef EVERY_CALL
	earlymem_next_ram(range);
	earlymem_take(earlymem_free_count(), 0, 0, 0);
	earlymem_find("initrd", range);
	earlymem_give_back(range);
#endif
}
