/* Marking bootmem's pages free or taken. */
#include <mm/bootmem/internal.h>

enum marking {
	MARK_FREE,
	MARK_TAKEN,
	MARK_TAKEN_EXCLUSIVE,
};

struct mark {
	const char *call;
	enum marking marking;
	phys_addr_t addr; /* as asked for */
	phys_addr_t size;
	unsigned long start; /* in frames */
	unsigned long end;
};

static int refuse(const struct mark *mark, int error, const char *cause, unsigned long pfn)
{
	earlymem_log("%s: refused: %s: pfn 0x%lx %s\n", mark->call,
		     SPAN_TEXT(mark->addr, mark->size), pfn, cause);
	return error;
}

/* The bits [*first, *stop) of a node that a mark covers. False if there are none. */
static bool bits_of(const bootmem_data_t *bdata, const struct mark *mark, unsigned long *first,
		    unsigned long *stop)
{
	*first = MAX(mark->start, bdata->node_min_pfn) - bdata->node_min_pfn;
	*stop = MIN(mark->end, bdata->node_low_pfn) - bdata->node_min_pfn;
	return mark->start < bdata->node_low_pfn && mark->end > bdata->node_min_pfn;
}

static int check_mark(const pg_data_t *only, const struct mark *mark)
{
	const bootmem_data_t *bdata;
	unsigned long covered_to = mark->start;

	for_each_bootmem_node(bdata) {
		const unsigned long *map = bdata->node_bootmem_map;
		unsigned long first, stop, bit;

		if (!bits_of(bdata, mark, &first, &stop) || (only && bdata != only->bdata) ||
		    bdata->node_min_pfn > covered_to)
			continue;
		covered_to = bdata->node_min_pfn + stop;
		if (mark->marking == MARK_FREE &&
		    (bit = find_next_zero_bit(map, stop, first)) < stop)
			return refuse(mark, -EINVAL, "is free already (double free)",
				      bdata->node_min_pfn + bit);
		if (mark->marking == MARK_TAKEN_EXCLUSIVE &&
		    (bit = find_next_bit(map, stop, first)) < stop)
			return refuse(mark, -EBUSY, "is taken", bdata->node_min_pfn + bit);
	}
	if (covered_to < mark->end)
		return refuse(mark, -EINVAL, only ? "is outside the node" : "is outside every node",
			      covered_to);
	return 0;
}

static void mark_node(bootmem_data_t *bdata, const struct mark *mark)
{
	const phys_addr_t tail = PFN_PHYS(bdata->node_min_pfn) + bdata->last_end_off;
	unsigned long first, stop;

	if (!bits_of(bdata, mark, &first, &stop))
		return;
	if (mark->marking == MARK_FREE) {
		bitmap_clear(bdata->node_bootmem_map, first, stop - first);
		bdata->hint_idx = MIN(bdata->hint_idx, first);
	} else {
		bitmap_set(bdata->node_bootmem_map, first, stop - first);
	}
	/* The tail is no longer ours to pack into once its page is freed or its bytes reserved. */
	if (PFN_DOWN(tail) >= mark->start && PFN_DOWN(tail) < mark->end &&
	    mark->addr + (mark->size - 1) >= tail)
		bdata->tail_is_free = false;
}

/* A reservation that starts behind a bitmap, in its last page, needs that page for longer. */
static void note_lodger(bootmem_data_t *bdata, phys_addr_t addr)
{
	const phys_addr_t map_end =
		earlymem_virt_to_phys(bdata->node_bootmem_map) +
		bootmem_bootmap_bytes(bdata->node_low_pfn - bdata->node_min_pfn);

	if (addr >= map_end && addr < PAGE_ALIGN(map_end))
		bdata->map_page_is_shared = true;
}

static int mark_range(const char *call, const pg_data_t *only, enum marking marking,
		      phys_addr_t addr, phys_addr_t size)
{
	const phys_addr_t last = addr + (size - 1);
	struct mark mark = { call, marking, addr, size, pfn_down(addr), pfn_down(last) + 1 };
	bootmem_data_t *bdata;
	int error;

	if (earlymem_bootmem_retired) {
		earlymem_log("%s: refused: %s\n", call, HANDED_OVER);
		return -EPERM;
	}
	if (!size)
		return 0;
	if (last < addr)
		return refuse(&mark, -EINVAL, "starts a range that wraps", mark.start);
	if (marking == MARK_FREE) {
		mark.start = pfn_up(addr);
		mark.end -= last % PAGE_SIZE != PAGE_SIZE - 1;
	}
	if (mark.start >= mark.end)
		return 0;

	error = check_mark(only, &mark);
	if (error)
		return error;
	if (marking == MARK_FREE)
		hull_widen(&earlymem_given_to_bootmem, mark.start, mark.end);
	for_each_bootmem_node(bdata) {
		mark_node(bdata, &mark);
		if (marking != MARK_FREE)
			note_lodger(bdata, addr);
	}
	if (bootmem_debug)
		earlymem_log("bootmem::%s pfn [0x%lx, 0x%lx)\n", call, mark.start, mark.end);
	return 0;
}

static enum marking reservation(int flags)
{
	return flags & BOOTMEM_EXCLUSIVE ? MARK_TAKEN_EXCLUSIVE : MARK_TAKEN;
}

int free_bootmem(phys_addr_t addr, phys_addr_t size)
{
	return mark_range(__func__, NULL, MARK_FREE, addr, size);
}

int free_bootmem_node(pg_data_t *pgdat, phys_addr_t addr, phys_addr_t size)
{
	return mark_range(__func__, pgdat, MARK_FREE, addr, size);
}

int reserve_bootmem(phys_addr_t addr, phys_addr_t size, int flags)
{
	return mark_range(__func__, NULL, reservation(flags), addr, size);
}

int reserve_bootmem_node(pg_data_t *pgdat, phys_addr_t addr, phys_addr_t size, int flags)
{
	return mark_range(__func__, pgdat, reservation(flags), addr, size);
}

bool bootmem_next_free_run(const bootmem_data_t *bdata, unsigned long pfn, unsigned long *start,
			   unsigned long *end)
{
	const unsigned long base = bdata->node_min_pfn, bits = bdata->node_low_pfn - base;
	const unsigned long first =
		find_next_zero_bit(bdata->node_bootmem_map, bits, MAX(pfn, base) - base);

	*start = base + first;
	*end = base + find_next_bit(bdata->node_bootmem_map, bits, first);
	return first < bits;
}

unsigned long bootmem_free_pages(const bootmem_data_t *bdata)
{
	unsigned long start, end = 0, pages = 0;

	while (bootmem_next_free_run(bdata, end, &start, &end))
		pages += end - start;
	return pages;
}
