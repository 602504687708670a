#include <tests/unit/model.h>

struct model model;

phys_addr_t model_address(int cell)
{
	const phys_addr_t address = model.origin + cell * model.unit;

	return cell && !address ? PHYS_ADDR_MAX : address;
}

void model_add(enum list list, struct cells cells, unsigned int flags, int nid)
{
	for (int i = cells.first; i < cells.stop; i++)
		if (!model.lists[list][i].present)
			model.lists[list][i] = (struct cell){ true, flags, nid };
}

void model_remove(enum list list, struct cells cells)
{
	for (int i = cells.first; i < cells.stop; i++)
		model.lists[list][i].present = false;
}

bool model_is_free(int cell, int nid, unsigned int flags)
{
	const struct cell ram = model.lists[MEMORY][cell];

	if (!ram.present || model.lists[RESERVED][cell].present)
		return false;
	if (nid != NUMA_NO_NODE && ram.nid != nid)
		return false;
	if (flags & MEMBLOCK_MIRROR && !(ram.flags & MEMBLOCK_MIRROR))
		return false;
	if (model.movable_nodes && ram.flags & MEMBLOCK_HOTPLUG && !(flags & MEMBLOCK_HOTPLUG))
		return false;
	return !(ram.flags & MEMBLOCK_NOMAP) || flags & MEMBLOCK_NOMAP;
}

static bool alike(const struct cell *a, const struct cell *b)
{
	return a->present == b->present &&
	       (!a->present || (a->flags == b->flags && a->nid == b->nid));
}

int model_run_end(enum list list, int cell)
{
	int end = cell;

	while (end < CELLS && alike(&model.lists[list][cell], &model.lists[list][end]))
		end++;
	return end;
}

unsigned long model_regions(enum list list)
{
	unsigned long count = 0;

	for (int cell = 0; cell < CELLS; cell = model_run_end(list, cell))
		count += model.lists[list][cell].present;
	return count;
}

static bool fits(int first, int size, int align, int nid, unsigned int flags)
{
	const phys_addr_t base = model_address(first);

	if (base < PAGE_SIZE || base % (align * model.unit) ||
	    model_address(first + size) == PHYS_ADDR_MAX)
		return false;
	for (int i = first; i < first + size; i++)
		if (!model_is_free(i, nid, flags) ||
		    !alike(&model.lists[MEMORY][first], &model.lists[MEMORY][i]))
			return false;
	return true;
}

static int scan(int size, int align, struct cells within, int nid, unsigned int flags)
{
	const int last = within.stop - size;

	for (int i = 0; i <= last - within.first; i++) {
		const int first = model.bottom_up ? within.first + i : last - i;

		if (fits(first, size, align, nid, flags))
			return first;
	}
	return -1;
}

int model_find(int size, int align, struct cells within, int nid, bool exact_nid)
{
	const int fallback = exact_nid ? nid : NUMA_NO_NODE;
	int found = -1;

	if (model.has_mirror)
		found = scan(size, align, within, nid, MEMBLOCK_MIRROR);
	if (model.has_mirror && found < 0)
		found = scan(size, align, within, fallback, MEMBLOCK_MIRROR);
	if (found < 0)
		found = scan(size, align, within, nid, MEMBLOCK_NONE);
	return found < 0 ? scan(size, align, within, fallback, MEMBLOCK_NONE) : found;
}
