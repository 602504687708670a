/*
 * One of memblock's lists as labs 1 and 2 see it. The library's list may start in the middle of its
 * array, and has one region of size 0 when it is empty. A lab's list starts at the first entry, and
 * may have none. These functions convert between the two.
 */
#ifndef LABS_GLUE_LIST_VIEW_H
#define LABS_GLUE_LIST_VIEW_H

#include <boot/monitor/checker.h>
#include <labs/lists.h>

static inline struct region_list begin_lab_edit(struct memblock_type *type)
{
	struct memblock_region *const array = regions_array(type);

	if (type->regions != array) {
		memmove(array, type->regions, type->cnt * sizeof(*array));
		type->regions = array;
	}
	return (struct region_list){ array, regions_used(type), type->max, type->total_size };
}

/* `call` names the lab and its function, which gave `result`. */
static inline void end_lab_edit(const char *call, struct memblock_type *type,
				const struct region_list *list, int result)
{
	if (result && result != -ENOMEM)
		lab_fail("%s gave %d, which is neither 0 nor -ENOMEM", call, result);
	if (list->cnt > type->max)
		lab_fail("%s left cnt at %ld, but the array has %lu entries", call, (long)list->cnt,
			 type->max);
	type->total_size = list->total_size;
	type->cnt = MAX(list->cnt, 1);
	if (!list->cnt)
		type->regions[0] = (struct memblock_region){ 0 };
}

/*
 * A lab may refuse an edit only if the list has fewer than `room` spare entries. The library's own
 * edit needs fewer, and its callers count on that, so it is tried after a lab has refused.
 */
static inline void check_refusal(const char *call, const struct memblock_type *type,
				 unsigned long room)
{
	if (has_room(type, room))
		lab_fail("%s gave -ENOMEM, but only %lu of the array's %lu entries are in use",
			 call, regions_used(type), type->max);
}

#endif
