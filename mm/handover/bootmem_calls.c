/*
 * free_bootmem() and reserve_bootmem(). They change bootmem's bits, but must also respect claims
 * and zones.
 *
 * A bit stands for a whole page, and a range need not. A page that a range covers only in part ends
 * up taken: freeing rounds inward, and reserving rounds outward.
 *
 *	pages     |  0  |  1  |  2  |  3  |
 *	range        [################]
 *	free            ^^^^^^^^^^^^^
 *	reserve   ^^^^^^^^^^^^^^^^^^^^^^^^^
 */
#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/handover/handover.h>

/* A public call, with its arguments. */
struct mark {
	const char *call;
	const pg_data_t *only; /* NULL: any node */
	phys_addr_t addr;
	phys_addr_t size;
};

static int refuse(const struct mark *mark, int error, const char *cause, unsigned long pfn)
{
	earlymem_log("%s: refused: %s: pfn 0x%lx %s\n", mark->call,
		     SPAN_TEXT(mark->addr, mark->size), pfn, cause);
	return error;
}

/* A range may end at the very top of the address space, so its last byte stands for its end. */
static phys_addr_t last_byte(const struct mark *mark)
{
	return mark->addr + (mark->size - 1);
}

static int check_call(const struct mark *mark)
{
	if (earlymem_phase == PHASE_BUDDY)
		return earlymem_refuse(mark->call, -EPERM, BOOTMEM_HANDED_OVER);
	if (mark->size && last_byte(mark) < mark->addr)
		return refuse(mark, -EINVAL, "starts a range that wraps", pfn_down(mark->addr));
	return 0;
}

/* Refuse the call unless a bitmap has a bit for each frame. The banks are in address order. */
static int check_frames(const struct mark *mark, struct pfn_range frames)
{
	const bootmem_data_t *bdata;
	unsigned long pfn = frames.start;

	for_each_bootmem_node(bdata)
		if (bdata->node_min_pfn <= pfn && (!mark->only || is_bank_of(bdata, mark->only)))
			pfn = MAX(pfn, bdata->node_low_pfn);
	if (pfn >= frames.end)
		return 0;
	return refuse(mark, -EINVAL, mark->only ? "is outside the node" : "is outside every node",
		      pfn);
}

/*
 * Whether a free must leave memblock's reservations taken. Until there are zones, the host is
 * filling the bitmap by hand. A range that lies inside one reservation then gives that reservation
 * back, but any other range only says "this is RAM".
 */
static bool spares_reservations(const struct mark *mark)
{
	const struct memblock_region *const region =
		memblock_region_above(&memblock.reserved, mark->addr);

	return region && earlymem_phase < PHASE_ZONES &&
	       (region->base > mark->addr || memblock_region_end(region) <= last_byte(mark));
}

static int free_range(const struct mark *mark)
{
	const bool ends_with_page = last_byte(mark) % PAGE_SIZE == PAGE_SIZE - 1;
	const struct pfn_range frames = { pfn_up(mark->addr),
					  pfn_down(last_byte(mark)) + ends_with_page };
	struct freeable_walk walk = { .heeds_reserved = spares_reservations(mark) };
	unsigned long pfn;
	int error = check_call(mark);

	if (error || !mark->size || frames.start >= frames.end)
		return error;
	error = check_frames(mark, frames);
	if (error)
		return error;
	pfn = earlymem_bootmem_first(frames, false);
	if (pfn < frames.end)
		return refuse(mark, -EINVAL, "is free already (double free)", pfn);
	pfn = earlymem_first_released(frames);
	if (pfn < frames.end)
		return refuse(mark, -EINVAL, "belongs to the buddy allocator", pfn);

	end_exact_claim_on(phys_range(mark->addr, mark->size));
	while (earlymem_next_freeable(&walk, frames))
		earlymem_bootmem_mark(mark->call, walk.run, false);
	return 0;
}

/*
 * Find a bitmap or a grown list in the range. The hand-over frees those, so a reservation of their
 * pages would be lost. Before there are zones nothing is reported, because a host that fills the
 * bitmap by hand reserves those tables itself. Result: the table, or an empty range.
 */
static struct phys_range temporary_table_in(const struct mark *mark)
{
	if (earlymem_phase != PHASE_ZONES || !memblock.ledger)
		return NO_RANGE;
	return memblock.ledger->temporary_table_in(phys_range(mark->addr, mark->size));
}

/*
 * A bank keeps two facts about parts of pages: whether the rest of the last block's page is unused,
 * and whether its bitmap has its last page to itself. A reservation can change either.
 */
static void note_reservation(bootmem_data_t *bdata, const struct mark *mark)
{
	const phys_addr_t tail = tail_of(bdata), map_end = bitmap_range(bdata).end;
	const phys_addr_t page_end = PAGE_ALIGN(map_end), last = last_byte(mark);

	if (pfn_down(mark->addr) <= pfn_down(tail) && last >= tail)
		bdata->tail_is_free = false;
	/*
	 * A reservation that starts or ends behind the bitmap, inside its last page, is for
	 * something else than the bitmap. The hand-over must then keep that page.
	 */
	if ((mark->addr >= map_end && mark->addr < page_end) ||
	    (last >= map_end && last < page_end - 1))
		bdata->map_page_is_shared = true;
}

static int reserve_range(const struct mark *mark, int flags)
{
	const struct pfn_range frames = { pfn_down(mark->addr), pfn_down(last_byte(mark)) + 1 };
	const struct phys_range table = temporary_table_in(mark);
	bootmem_data_t *bdata;
	unsigned long pfn;
	int error = check_call(mark);

	if (error || !mark->size)
		return error;
	error = check_frames(mark, frames);
	if (error)
		return error;
	pfn = flags & BOOTMEM_EXCLUSIVE ? earlymem_bootmem_first(frames, true) : frames.end;
	if (pfn < frames.end)
		return refuse(mark, -EBUSY, "is taken", pfn);
	pfn = earlymem_first_released(frames);
	if (pfn < frames.end)
		return refuse(mark, -EBUSY, "belongs to the buddy allocator", pfn);
	if (!range_is_empty(table))
		return refuse(mark, -EBUSY, "holds a table that will be freed",
			      MAX(pfn_down(table.base), frames.start));

	for_each_bootmem_node(bdata)
		note_reservation(bdata, mark);
	earlymem_bootmem_mark(mark->call, frames, true);
	note_bootmem_caller(mark->addr, mark->size);
	return 0;
}

int free_bootmem(phys_addr_t addr, phys_addr_t size)
{
	return free_range(&(struct mark){ __func__, NULL, addr, size });
}

int free_bootmem_node(pg_data_t *pgdat, phys_addr_t addr, phys_addr_t size)
{
	if (!pgdat)
		return earlymem_refuse(__func__, -EINVAL, "no such node");
	return free_range(&(struct mark){ __func__, pgdat, addr, size });
}

int reserve_bootmem(phys_addr_t addr, phys_addr_t size, int flags)
{
	return reserve_range(&(struct mark){ __func__, NULL, addr, size }, flags);
}

int reserve_bootmem_node(pg_data_t *pgdat, phys_addr_t addr, phys_addr_t size, int flags)
{
	if (!pgdat)
		return earlymem_refuse(__func__, -EINVAL, "no such node");
	return reserve_range(&(struct mark){ __func__, pgdat, addr, size }, flags);
}
