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
struct range_call {
	const char *name;
	const pg_data_t *only; /* NULL: any node */
	phys_addr_t addr;
	phys_addr_t size;
};

static int refuse(const struct range_call *call, int error, const char *cause, unsigned long pfn)
{
	earlymem_log("%s: refused: %s: pfn 0x%lx %s\n", call->name,
		     SPAN_TEXT(call->addr, call->size), pfn, cause);
	return error;
}

/* A range may end at the very top of the address space, so its last byte stands for its end. */
static phys_addr_t last_byte(const struct range_call *call)
{
	return call->addr + (call->size - 1);
}

static int check_call(const struct range_call *call)
{
	if (earlymem_phase == PHASE_BUDDY)
		return earlymem_refuse(call->name, -EPERM, BOOTMEM_HANDED_OVER);
	if (call->size && last_byte(call) < call->addr)
		return refuse(call, -EINVAL, "starts a range that wraps", pfn_down(call->addr));
	return 0;
}

/* Refuse the call unless a bitmap has a bit for each frame. The banks are in address order. */
static int check_frames(const struct range_call *call, struct pfn_range frames)
{
	const bootmem_data_t *bdata;
	unsigned long pfn = frames.start;

	for_each_bootmem_node(bdata)
		if (bdata->node_min_pfn <= pfn && (!call->only || is_bank_of(bdata, call->only)))
			pfn = MAX(pfn, bdata->node_low_pfn);
	if (pfn >= frames.end)
		return 0;
	return refuse(call, -EINVAL, call->only ? "is outside the node" : "is outside every node",
		      pfn);
}

/*
 * Whether a free must leave memblock's reservations taken. Until there are zones, the host is
 * filling the bitmap by hand. A range that lies inside one reservation then gives that reservation
 * back, but any other range only says "this is RAM".
 */
static bool spares_reservations(const struct range_call *call)
{
	const struct memblock_region *const region =
		memblock_region_above(&memblock.reserved, call->addr);

	return region && earlymem_phase < PHASE_ZONES &&
	       (region->base > call->addr || memblock_region_end(region) <= last_byte(call));
}

static int free_range(const struct range_call *call)
{
	const bool ends_with_page = last_byte(call) % PAGE_SIZE == PAGE_SIZE - 1;
	const struct pfn_range frames = { pfn_up(call->addr),
					  pfn_down(last_byte(call)) + ends_with_page };
	struct freeable_walk walk = { .skips_reserved = spares_reservations(call) };
	unsigned long pfn;
	int error = check_call(call);

	if (error || !call->size || frames.start >= frames.end)
		return error;
	error = check_frames(call, frames);
	if (error)
		return error;
	pfn = earlymem_bootmem_first(frames, false);
	if (pfn < frames.end)
		return refuse(call, -EINVAL, "is free already (double free)", pfn);
	pfn = earlymem_first_released(frames);
	if (pfn < frames.end)
		return refuse(call, -EINVAL, "belongs to the buddy allocator", pfn);

	end_exact_claim_on(phys_range(call->addr, call->size));
	while (earlymem_next_freeable(&walk, frames))
		earlymem_bootmem_mark(call->name, walk.run, false);
	return 0;
}

/*
 * Find a bitmap or a grown list in the range. The hand-over frees those, so a reservation of their
 * pages would be lost. Before there are zones nothing is reported, because a host that fills the
 * bitmap by hand reserves those tables itself. Result: the table, or an empty range.
 */
static struct phys_range temporary_table_in(const struct range_call *call)
{
	if (earlymem_phase != PHASE_ZONES || !memblock.ledger)
		return NO_RANGE;
	return memblock.ledger->temporary_table_in(phys_range(call->addr, call->size));
}

/*
 * A bank keeps two facts about parts of pages: whether the rest of the last block's page is unused,
 * and whether its bitmap has its last page to itself. A reservation can change either.
 */
static void note_reservation(bootmem_data_t *bdata, const struct range_call *call)
{
	const phys_addr_t tail = tail_of(bdata), map_end = bitmap_range(bdata).end;
	const phys_addr_t page_end = PAGE_ALIGN(map_end), last = last_byte(call);

	if (pfn_down(call->addr) <= pfn_down(tail) && last >= tail)
		bdata->tail_is_free = false;
	/*
	 * A reservation that starts or ends behind the bitmap, inside its last page, is for
	 * something else than the bitmap. The hand-over must then keep that page.
	 */
	if ((call->addr >= map_end && call->addr < page_end) ||
	    (last >= map_end && last < page_end - 1))
		bdata->map_page_is_shared = true;
}

static int reserve_range(const struct range_call *call, int flags)
{
	const struct pfn_range frames = { pfn_down(call->addr), pfn_down(last_byte(call)) + 1 };
	const struct phys_range table = temporary_table_in(call);
	bootmem_data_t *bdata;
	unsigned long pfn;
	int error = check_call(call);

	if (error || !call->size)
		return error;
	error = check_frames(call, frames);
	if (error)
		return error;
	pfn = flags & BOOTMEM_EXCLUSIVE ? earlymem_bootmem_first(frames, true) : frames.end;
	if (pfn < frames.end)
		return refuse(call, -EBUSY, "is taken", pfn);
	pfn = earlymem_first_released(frames);
	if (pfn < frames.end)
		return refuse(call, -EBUSY, "belongs to the buddy allocator", pfn);
	if (!range_is_empty(table))
		return refuse(call, -EBUSY, "holds a table that will be freed",
			      MAX(pfn_down(table.base), frames.start));

	for_each_bootmem_node(bdata)
		note_reservation(bdata, call);
	earlymem_bootmem_mark(call->name, frames, true);
	note_bootmem_caller(call->addr, call->size);
	return 0;
}

int free_bootmem(phys_addr_t addr, phys_addr_t size)
{
	return free_range(&(struct range_call){ __func__, NULL, addr, size });
}

int free_bootmem_node(pg_data_t *pgdat, phys_addr_t addr, phys_addr_t size)
{
	if (!pgdat)
		return earlymem_refuse(__func__, -EINVAL, "no such node");
	return free_range(&(struct range_call){ __func__, pgdat, addr, size });
}

int reserve_bootmem(phys_addr_t addr, phys_addr_t size, int flags)
{
	return reserve_range(&(struct range_call){ __func__, NULL, addr, size }, flags);
}

int reserve_bootmem_node(pg_data_t *pgdat, phys_addr_t addr, phys_addr_t size, int flags)
{
	if (!pgdat)
		return earlymem_refuse(__func__, -EINVAL, "no such node");
	return reserve_range(&(struct range_call){ __func__, pgdat, addr, size }, flags);
}
