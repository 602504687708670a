/* Lab 4 in other ways: by recursion, and handing out the upper half. */
#include <labs/buddy.h>

void free_one_page(struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	const unsigned long half = 1UL << order, whole = ROUND_DOWN(pfn, 2 * half);

	free_list_add(lists, pfn, order);
	if (order + 1 < MAX_ORDER && free_list_has(lists, whole, order) &&
	    free_list_has(lists, whole + half, order)) {
		free_list_del(lists, whole, order);
		free_list_del(lists, whole + half, order);
		free_one_page(lists, whole, order + 1);
	}
}

unsigned long __rmqueue_smallest(struct free_lists *lists, unsigned int order)
{
	unsigned long pfn;

	if (order == MAX_ORDER)
		return NO_BLOCK;
	pfn = free_list_first(lists, order);
	if (pfn != NO_BLOCK) {
		free_list_del(lists, pfn, order);
		return pfn;
	}
	pfn = __rmqueue_smallest(lists, order + 1);
	if (pfn == NO_BLOCK)
		return NO_BLOCK;
	free_list_add(lists, pfn, order);
	return pfn + (1UL << order);
}
