/* Lab 1 in the place of earlymem_list_add(), for all of memblock's lists. */
#include <labs/glue/list_view.h>

#define CALL "lab 1: memblock_add_region()"

/* The library does not edit a list that has the range already. The lab is to see that case too. */
bool has_range_already(const struct memblock_region *region, const struct memblock_region *range)
{
	return false;
}

/* The pieces of the range that the list does not have yet. The lab may need an entry for each. */
static unsigned long count_gaps(const struct memblock_type *type, struct phys_range range)
{
	unsigned long gaps = 0;

	for (const struct memblock_region *region = regions_above(type, range.base);
	     region < regions_stop(type) && region->base < range.end; region++) {
		gaps += region->base > range.base;
		range.base = memblock_region_end(region);
	}
	return gaps + !range_is_empty(range);
}

bool __wrap_earlymem_list_add(struct memblock_type *type, struct memblock_region *next,
			      const struct memblock_region *range)
{
	const struct list_edit edit =
		begin_list_edit(EDIT_ADD, type, phys_range(range->base, range->size));
	struct region_list list = begin_lab_edit(type);
	const int result =
		memblock_add_region(&list, range->base, range->size, range->nid, range->flags);

	end_lab_edit(CALL, type, &list, result);
	check_list_edit(&edit, !result);
	if (!result)
		return true;
	check_refusal(CALL, type, MAX(count_gaps(type, edit.range), 1));
	return __real_earlymem_list_add(type, regions_above(type, range->base), range);
}
