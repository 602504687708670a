/*
 * Lab 1, the textbook way: count, insert, merge.
 *
 * A new range may overlap regions that the list has already. Those stay as they are, and only the
 * gaps between them are inserted. That keeps the list disjoint at every step:
 *
 *	list      .....[####].....[####]..........
 *	range     ..[                       ].....
 *	count       1          2          3          three gaps, so three spare entries are needed
 *	insert    ..[#][####][###][####][###].....
 *	merge     ..[#######################].....
 *
 * Counting comes first so that a call that lacks room can fail before it has changed anything.
 *
 * To step through it: `make debug LAB=1 SOLUTION=1`, and `break memblock_add_region` in `make gdb`.
 */
#include <labs/lists.h>

/* Put a region in entry `index`. The entries from there on move up by one to make room. */
static void memblock_insert_region(struct region_list *list, unsigned long index,
				   struct memblock_region region)
{
	struct memblock_region *const slot = &list->regions[index];

	memmove(slot + 1, slot, (list->cnt - index) * sizeof(*slot));
	*slot = region;
	list->cnt++;
	list->total_size += region.size;
}

/* Join each pair of neighbours that touch and are alike. The total does not change. */
static void memblock_merge_regions(struct region_list *list)
{
	unsigned long i = 0;

	while (i + 1 < list->cnt) {
		struct memblock_region *const left = &list->regions[i];
		struct memblock_region *const right = left + 1;

		if (memblock_region_end(left) == right->base && are_alike(left, right)) {
			/* `i` stays, because the grown region may touch its next neighbour too. */
			left->size += right->size;
			memmove(right, right + 1, (list->cnt - i - 2) * sizeof(*right));
			list->cnt--;
		} else {
			i++;
		}
	}
}

/*
 * Walk along the list and count the gaps in `range`. With `insert`, also fill each of them.
 *
 * `done` moves from the range's base to its end. All of the range below `done` has been dealt with.
 */
static unsigned long walk_gaps(struct region_list *list, struct memblock_region range, bool insert)
{
	const phys_addr_t end = memblock_region_end(&range);
	phys_addr_t done = range.base;
	unsigned long gaps = 0, i = 0;

	while (done < end) {
		struct memblock_region gap = range;

		/* Pass a region that starts at or below `done`. What it covers is no gap. */
		if (i < list->cnt && list->regions[i].base <= done) {
			done = MAX(done, memblock_region_end(&list->regions[i]));
			i++;
			continue;
		}

		/* A gap starts here. It ends at the next region, or where the range does. */
		gap.base = done;
		gap.size = end - done;
		if (i < list->cnt && list->regions[i].base < end)
			gap.size = list->regions[i].base - done;
		if (insert)
			memblock_insert_region(list, i, gap);
		done += gap.size;
		gaps++;
	}
	return gaps;
}

int memblock_add_region(struct region_list *list, phys_addr_t base, phys_addr_t size, int nid,
			enum memblock_flags flags)
{
	const struct memblock_region range = { base, size, flags, nid };

	/* The first walk only counts. Each gap needs an entry of its own until the merge. */
	if (list->cnt + walk_gaps(list, range, false) > list->max)
		return -ENOMEM;

	/* The second walk inserts. After it the list is sorted and disjoint, but not minimal. */
	walk_gaps(list, range, true);

	memblock_merge_regions(list);
	return 0;
}
