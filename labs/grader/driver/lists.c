/* Labs 1 and 2. A case is a list and a call; the answer is the result and the list afterwards. */
#include <labs/grader/driver/driver.h>
#include <labs/lists.h>

#define MOST_ENTRIES 512
/* Entries before and behind the array, which no call may change. */
#define GUARDS 8

static struct memblock_region entries[MOST_ENTRIES + 2 * GUARDS];

static struct memblock_region take_region(void)
{
	struct memblock_region region;

	region.base = take();
	region.size = take();
	region.flags = take();
	region.nid = (int)take();
	return region;
}

/*
 * Unused entries hold a region that touches the last one. Code that reads past `cnt` then gives a
 * wrong list, as it sooner or later would in a boot.
 */
static struct region_list take_list(struct memblock_region *stale)
{
	struct region_list list = { .regions = entries + GUARDS };

	*stale = (struct memblock_region){ 0x55555000, 0x1000, MEMBLOCK_NONE, MAX_NUMNODES };
	list.max = take();
	list.cnt = take();
	for (unsigned long i = 0; i < list.cnt; i++) {
		list.regions[i] = take_region();
		list.total_size += list.regions[i].size;
		stale->base = memblock_region_end(&list.regions[i]);
	}
	for (unsigned long i = 0; i < ARRAY_SIZE(entries); i++)
		if (i < GUARDS || i >= GUARDS + list.cnt)
			entries[i] = *stale;
	return list;
}

static void check_bounds(const struct region_list *list, unsigned long max,
			 const struct memblock_region *stale)
{
	if (list->regions != entries + GUARDS || list->max != max)
		lab_fail("`regions` or `max` was changed; the array is the caller's, and stays");
	if (list->cnt > max)
		lab_fail("cnt is %ld, but the array has %lu entries; check for room first",
			 (long)list->cnt, max);
	for (long i = -GUARDS; i < (long)max + GUARDS; i++)
		if ((i < 0 || i >= (long)max) &&
		    memcmp(&list->regions[i], stale, sizeof(*stale)) != 0)
			lab_fail("regions[%ld] was written to, but the array has %lu entries; "
				 "check the indexes, and the length of each memmove()",
				 i, max);
}

#if LAB == 1
static unsigned long call(unsigned long function, struct region_list *list)
{
	const struct memblock_region range = take_region();

	return (phys_addr_t)memblock_add_region(list, range.base, range.size, range.nid,
						range.flags);
}
#else
static unsigned long call(unsigned long function, struct region_list *list)
{
	phys_addr_t numbers[4];

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		numbers[i] = take();
	if (function == 0)
		return (phys_addr_t)memblock_remove_range(list, numbers[0], numbers[1]);
	return memblock_find_range_top_down(list, numbers[0], numbers[1], numbers[2], numbers[3]);
}
#endif

void run_case(unsigned long function)
{
	struct memblock_region stale;
	struct region_list list = take_list(&stale);
	const unsigned long max = list.max, result = call(function, &list);

	check_bounds(&list, max, &stale);
	give(result);
	give(list.total_size);
	for (unsigned long i = 0; i < list.cnt; i++) {
		give(list.regions[i].base);
		give(list.regions[i].size);
		give(list.regions[i].flags);
		give(list.regions[i].nid);
	}
}
