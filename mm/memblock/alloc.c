/*
 * Allocating: find a gap that holds the block, and reserve it.
 *
 * The search goes from the top of RAM down, which keeps low addresses for those who need them. It
 * tries the highest aligned address. While a reservation is in the way, it tries again below that:
 *
 *	memory     [==========================================]
 *	reserved          [####]          [######]   [###]
 *	try 1                                            [ block ]   meets a reservation
 *	try 2                               [ block ]                meets the next one
 *	try 3                    [ block ]                           fits
 *
 * Bottom-up is the mirror image. The search ends between two entries of `reserved`, and that is
 * just where the block's own entry belongs, so reserving it needs no second search.
 */
#include <mm/memblock/internal.h>
#include <string.h>

/* Find the highest place for a block in [low, high), which is RAM and at least `size` long. */
replaceable struct place find_top_down(phys_addr_t low, phys_addr_t high, phys_addr_t size,
				       phys_addr_t align)
{
	const struct memblock_region *const lowest = memblock.reserved.regions;
	struct memblock_region *next = regions_below(&memblock.reserved, high);
	phys_addr_t block = ROUND_DOWN(high - size, align);

	while (next > lowest && memblock_region_end(next - 1) > block) {
		next--;
		if (next->base < low + size)
			return (struct place){ 0, NULL };
		block = ROUND_DOWN(next->base - size, align);
	}
	if (block < low)
		return (struct place){ 0, NULL };
	return (struct place){ block, next };
}

/* Find the lowest place. While a reservation is in the way, try again just above it. */
static inline struct place find_bottom_up(phys_addr_t low, phys_addr_t high, phys_addr_t size,
					  phys_addr_t align)
{
	const struct memblock_region *const stop = regions_stop(&memblock.reserved);
	struct memblock_region *next = regions_above(&memblock.reserved, low);
	phys_addr_t block = ROUND_UP(low, align);

	/* Rounding up past the top of the address space gives 0, which is below `low`. */
	for (; block >= low && block <= high - size; next++) {
		if (next == stop || next->base >= block + size)
			return (struct place){ block, next };
		block = ROUND_UP(memblock_region_end(next), align);
	}
	return (struct place){ 0, NULL };
}

/* Search the regions of `memory` one by one: from the highest, or if bottom-up from the lowest. */
static inline struct place memblock_find_in_range_node(const struct memblock_search *search)
{
	const struct memblock_type *const memory = &memblock.memory;
	const bool up = memblock.bottom_up;
	/* The first page is never handed out, so that 0 can mean failure. */
	const phys_addr_t start = MAX(search->start, PAGE_SIZE);
	/* Going down, this index wraps past 0, which ends the loop too. */
	unsigned long index = memblock_search(memory, up ? start : search->end) - memory->regions;
	struct place place = { 0, NULL };

	for (; index < memory->cnt && !place.base; index += up ? 1 : -1) {
		const struct memblock_region *const ram = &memory->regions[index];
		const phys_addr_t low = MAX(ram->base, start);
		const phys_addr_t high = MIN(memblock_region_end(ram), search->end);

		if (high < low || high - low < search->size ||
		    !memblock_filter_passes(&search->filter, ram))
			continue;
		if (up)
			place = find_bottom_up(low, high, search->size, search->align);
		else
			place = find_top_down(low, high, search->size, search->align);
	}
	return place;
}

/* A public call, with all its arguments. */
struct request {
	const char *call;
	phys_addr_t size;
	phys_addr_t align;
	phys_addr_t start;
	phys_addr_t end;
	int nid;
	bool exact_nid;
};

/*
 * Find a place for a request. Its node and mirrored memory are only preferences, which are dropped
 * one by one if nothing fits. So the tries are: mirrored memory on the node, mirrored memory
 * anywhere, any RAM on the node, and any RAM anywhere.
 */
static struct place find_place(const struct request *request)
{
	struct memblock_search search = {
		request->size, request->align, request->start, request->end, { 0, 0, 0 }
	};
	enum memblock_flags flags = memblock.has_mirror ? MEMBLOCK_MIRROR : MEMBLOCK_NONE;
	int nid = request->nid;

	for (;;) {
		struct place place;

		search.filter = memblock_filter(nid, flags);
		place = memblock_find_in_range_node(&search);
		if (place.base)
			return place;
		if (numa_valid_node(nid) && !request->exact_nid) {
			nid = NUMA_NO_NODE;
		} else if (flags == MEMBLOCK_MIRROR) {
			flags = MEMBLOCK_NONE;
			nid = request->nid;
		} else {
			return place;
		}
	}
}

/* Find a place for a block that is used through a pointer: in lowmem, and not at NULL. */
static inline struct place find_place_with_pointer(struct request *request)
{
	const phys_addr_t limit = memblock_lowmem_limit();
	struct place place;

	request->end = MIN(request->end, limit);
	place = find_place(request);
	/* As in Linux, the minimum address of these calls is only a preference too. */
	if (!place.base && request->start) {
		request->start = 0;
		place = find_place(request);
	}
	if (place.base && !earlymem_phys_to_virt(place.base)) {
		request->start = place.base + 1;
		place = find_place(request);
	}
	return place;
}

phys_addr_t earlymem_find_table_place(phys_addr_t size, phys_addr_t align, phys_addr_t start,
				      phys_addr_t end)
{
	struct request request = { __func__, size, align, start, end, NUMA_NO_NODE, false };
	const phys_addr_t base = find_place_with_pointer(&request).base;

	return base < start ? 0 : base;
}

/* Fill in a request's defaults. False if it must be refused however much memory is free. */
static inline bool accept(struct request *request)
{
	if (!request->align)
		request->align = SMP_CACHE_BYTES;
	if (request->end == MEMBLOCK_ALLOC_ACCESSIBLE)
		request->end = memblock.current_limit;
	if (!memblock_is_in_charge(request->call))
		return false;
	if (!IS_POWER_OF_2(request->align)) {
		earlymem_refuse(request->call, -EINVAL, "the alignment is not a power of two");
		return false;
	}
	return request->size != 0;
}

/* Reserve the block that was found. Result: its address, or 0. */
static inline phys_addr_t take_place(const struct request *request, struct place place)
{
	const struct memblock_region block = plain_region(place.base, request->size);

	/* If the list is full, memblock_add_range() grows it. */
	if (place.base && !earlymem_list_add(&memblock.reserved, place.next, &block) &&
	    memblock_add_range(&memblock.reserved, block.base, block.size, block.nid, block.flags))
		place.base = 0;
	memblock_trace_taking(request->call, place.base, place.base ? request->size : 0);
	return place.base;
}

static phys_addr_t alloc_address(struct request *request)
{
	return accept(request) ? take_place(request, find_place(request)) : 0;
}

static void *alloc_raw(struct request *request)
{
	phys_addr_t base;

	if (!accept(request) || request->size != (size_t)request->size)
		return NULL;
	base = take_place(request, find_place_with_pointer(request));
	return base ? earlymem_phys_to_virt(base) : NULL;
}

static void *alloc_zeroed(struct request *request)
{
	void *const block = alloc_raw(request);

	return block ? memset(block, 0, (size_t)request->size) : NULL;
}

/*
 * The public calls differ only in which arguments they leave out.
 */

#define ACCESSIBLE MEMBLOCK_ALLOC_ACCESSIBLE

phys_addr_t memblock_find_in_range(phys_addr_t start, phys_addr_t end, phys_addr_t size,
				   phys_addr_t align)
{
	struct request request = { __func__, size, align, start, end, NUMA_NO_NODE, false };

	return accept(&request) ? find_place(&request).base : 0;
}

phys_addr_t memblock_phys_alloc(phys_addr_t size, phys_addr_t align)
{
	struct request request = { __func__, size, align, 0, ACCESSIBLE, NUMA_NO_NODE, false };

	return alloc_address(&request);
}

phys_addr_t memblock_phys_alloc_range(phys_addr_t size, phys_addr_t align, phys_addr_t start,
				      phys_addr_t end)
{
	struct request request = { __func__, size, align, start, end, NUMA_NO_NODE, false };

	return alloc_address(&request);
}

phys_addr_t memblock_phys_alloc_try_nid(phys_addr_t size, phys_addr_t align, int nid)
{
	struct request request = { __func__, size, align, 0, ACCESSIBLE, nid, false };

	return alloc_address(&request);
}

phys_addr_t memblock_alloc_range_nid(phys_addr_t size, phys_addr_t align, phys_addr_t start,
				     phys_addr_t end, int nid, bool exact_nid)
{
	struct request request = { __func__, size, align, start, end, nid, exact_nid };

	return alloc_address(&request);
}

void *memblock_alloc(phys_addr_t size, phys_addr_t align)
{
	struct request request = { __func__, size, align, 0, ACCESSIBLE, NUMA_NO_NODE, false };

	return alloc_zeroed(&request);
}

void *memblock_alloc_raw(phys_addr_t size, phys_addr_t align)
{
	struct request request = { __func__, size, align, 0, ACCESSIBLE, NUMA_NO_NODE, false };

	return alloc_raw(&request);
}

void *memblock_alloc_from(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr)
{
	struct request request = {
		__func__, size, align, min_addr, ACCESSIBLE, NUMA_NO_NODE, false
	};

	return alloc_zeroed(&request);
}

void *memblock_alloc_low(phys_addr_t size, phys_addr_t align)
{
	struct request request = { __func__,	 size, align, 0, ARCH_LOW_ADDRESS_LIMIT,
				   NUMA_NO_NODE, false };

	return alloc_zeroed(&request);
}

void *memblock_alloc_node(phys_addr_t size, phys_addr_t align, int nid)
{
	struct request request = { __func__, size, align, 0, ACCESSIBLE, nid, false };

	return alloc_zeroed(&request);
}

void *memblock_alloc_try_nid(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr,
			     phys_addr_t max_addr, int nid)
{
	struct request request = { __func__, size, align, min_addr, max_addr, nid, false };

	return alloc_zeroed(&request);
}

void *memblock_alloc_try_nid_raw(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr,
				 phys_addr_t max_addr, int nid)
{
	struct request request = { __func__, size, align, min_addr, max_addr, nid, false };

	return alloc_raw(&request);
}

void *memblock_alloc_exact_nid_raw(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr,
				   phys_addr_t max_addr, int nid)
{
	struct request request = { __func__, size, align, min_addr, max_addr, nid, true };

	return alloc_raw(&request);
}
