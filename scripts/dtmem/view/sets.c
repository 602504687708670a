/*
 * Sets of addresses, for sums over ranges that may overlap. memblock could do this too, but its
 * lists are in use for the board's map.
 */
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

static uint64_t end_of(uint64_t base, uint64_t size)
{
	return base + MIN(size, UINT64_MAX - base);
}

/* The index of the first range that ends above an address. */
static size_t first_above(const struct address_set *set, uint64_t address)
{
	size_t low = 0, high = set->count;

	while (low < high) {
		const size_t middle = (low + high) / 2;

		if (set->items[middle].end > address)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

/* Put `count` ranges in the place of those from index `first` up to `stop`. */
static void splice(struct address_set *set, size_t first, size_t stop,
		   const struct address_range *with, size_t count)
{
	set->items = resize(set->items, (set->count + count) * sizeof(*with));
	memmove(set->items + first + count, set->items + stop, (set->count - stop) * sizeof(*with));
	memcpy(set->items + first, with, count * sizeof(*with));
	set->count = set->count - (stop - first) + count;
}

uint64_t set_bytes_in(const struct address_set *set, uint64_t base, uint64_t size)
{
	const uint64_t end = end_of(base, size);
	uint64_t bytes = 0;

	for (size_t i = first_above(set, base); i < set->count && set->items[i].base < end; i++)
		bytes += MIN(set->items[i].end, end) - MAX(set->items[i].base, base);
	return bytes;
}

uint64_t set_take(struct address_set *set, uint64_t base, uint64_t size)
{
	const uint64_t end = end_of(base, size), bytes = set_bytes_in(set, base, size);
	const size_t first = first_above(set, base);
	size_t stop = first, count = 0;
	struct address_range ends[2];

	if (!bytes)
		return 0;
	while (stop < set->count && set->items[stop].base < end)
		stop++;
	if (set->items[first].base < base)
		ends[count++] = (struct address_range){ set->items[first].base, base };
	if (set->items[stop - 1].end > end)
		ends[count++] = (struct address_range){ end, set->items[stop - 1].end };
	splice(set, first, stop, ends, count);
	return bytes;
}

void set_add(struct address_set *set, uint64_t base, uint64_t size)
{
	const struct address_range added = { base, end_of(base, size) };
	size_t place;

	set_take(set, base, size);
	place = first_above(set, base);
	if (added.base < added.end)
		splice(set, place, place, &added, 1);
}
