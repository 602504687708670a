/*
 * Notes of which function took which range.
 *
 * A claim has an owner, but a plain memblock_reserve() or alloc_bootmem() names none. The map shows
 * the calling function for those. A note only supplies a name. Whether the range is still taken is
 * for the allocators to say.
 */
#include <mm/handover/handover.h>

static struct {
	struct map_caller *entries;
	unsigned long cnt;
	unsigned long max;
	bool overflowed;
} notes;

/* A loop that takes one block after another needs only one note. Result: whether that note grew. */
static bool extend_last_note(const char *caller, struct phys_range range)
{
	struct map_caller *last;

	if (!notes.cnt)
		return false;
	last = &notes.entries[notes.cnt - 1];
	if (last->name != caller || range.base > last->end || last->base > range.end)
		return false;
	*last = (struct map_caller){ caller, MIN(last->base, range.base),
				     MAX(last->end, range.end) };
	return true;
}

static void note_caller(const char *caller, phys_addr_t base, phys_addr_t size)
{
	const struct phys_range range = phys_range(base, size);

	if (range_is_empty(range) || extend_last_note(caller, range))
		return;
	if (notes.cnt < notes.max)
		notes.entries[notes.cnt++] = (struct map_caller){ caller, range.base, range.end };
	else
		notes.overflowed = true;
}

void memory_map_note_callers(struct map_caller *array, unsigned long max)
{
	notes.entries = array;
	notes.cnt = 0;
	notes.max = array ? max : 0;
	notes.overflowed = false;
	earlymem_note_caller = array ? note_caller : NULL;
	memblock.trace_taking = earlymem_trace_taking;
}

const char *earlymem_caller_of(struct phys_range *range)
{
	/* The newest note counts, because an older one may be of a block that has been freed. */
	for (unsigned long i = notes.cnt; i--;) {
		const struct map_caller *const note = &notes.entries[i];

		if (note->base > range->base) {
			range->end = MIN(range->end, note->base);
		} else if (note->end > range->base) {
			range->end = MIN(range->end, note->end);
			return note->name;
		}
	}
	return NULL;
}

bool earlymem_callers_were_lost(void)
{
	return notes.overflowed;
}
