/*
 * Allocating from bootmem's bitmaps: find a run of clear bits, and set them.
 *
 * The search starts behind the previous block, so that it need not pass the same set bits again.
 * A bit is a whole page, which would be a waste for a block of 100 bytes. So bootmem remembers
 * where the previous block ended, and the next one may start in the rest of that page:
 *
 *	|        page n        |       page n+1       |
 *	[previous][new block             ]
 */
#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/bootmem/bootmem.h>
#include <mm/text.h>
#include <string.h>

/* Move *pfn up to the first aligned run that holds the request and ends by `end`. */
static inline bool find_run(const bootmem_data_t *bdata, const struct bootmem_request *request,
			    unsigned long *pfn, unsigned long end)
{
	const unsigned long *map = bdata->node_bootmem_map;
	const unsigned long base = bdata->node_min_pfn;

	for (unsigned long bit = *pfn - base;;) {
		const unsigned long clear = find_next_zero_bit(map, end - base, bit);
		const unsigned long first = ROUND_UP(base + clear, request->step);
		const unsigned long stop = first - base + request->pages;

		if (first >= end || request->pages > end - first)
			return false;
		/* Bit `clear` is known, so a run of that one page needs no further search. */
		bit = MAX(first - base, clear + 1);
		if (bit < stop)
			bit = find_next_bit(map, stop, bit);
		if (bit == stop && request->by_pointer && !earlymem_phys_to_virt(PFN_PHYS(first))) {
			bit = first - base + 1;
		} else if (bit == stop) {
			*pfn = first;
			return true;
		}
	}
}

/* Take the run at `pfn`, starting the block in the page before it if that has room to spare. */
static inline phys_addr_t take_run(bootmem_data_t *bdata, const struct bootmem_request *request,
				   unsigned long pfn)
{
	const phys_addr_t node_base = PFN_PHYS(bdata->node_min_pfn);
	const phys_addr_t tail = node_base + bdata->last_end_off;
	const unsigned long bit = pfn - bdata->node_min_pfn;
	phys_addr_t block = PFN_PHYS(pfn);

	if (bdata->tail_is_free && PFN_DOWN(tail) + 1 == pfn &&
	    ROUND_UP(tail, request->align) >= request->goal)
		block = ROUND_UP(tail, request->align);

	bdata->last_end_off = block - node_base + request->size;
	bdata->tail_is_free = bdata->last_end_off % PAGE_SIZE != 0;
	/*
	 * Compute the hint from the last byte: at the top of the address space the end wraps to 0.
	 */
	bdata->hint_idx = PFN_DOWN((phys_addr_t)(bdata->last_end_off - 1)) + 1;
	if (bdata->hint_idx > bit)
		bitmap_set(bdata->node_bootmem_map, bit, bdata->hint_idx - bit);
	return block;
}

/*
 * Allocate in one bank. The search starts at the goal, or behind the previous block if that is
 * higher. If nothing fits from there, it starts again at the goal.
 */
replaceable bool alloc_bootmem_core(bootmem_data_t *bdata, const struct bootmem_request *request,
				    phys_addr_t *addr)
{
	const unsigned long start = MAX(pfn_up(request->goal), bdata->node_min_pfn);
	const unsigned long end = MIN(request->limit_pfn, bdata->node_low_pfn);
	unsigned long pfn = MAX(start, bdata->node_min_pfn + bdata->hint_idx);

	if (start >= end)
		return false;
	while (!find_run(bdata, request, &pfn, end)) {
		if (pfn == start)
			return false;
		pfn = start;
	}
	*addr = take_run(bdata, request, pfn);
	return true;
}

static bool alloc_in_bank(bootmem_data_t *bdata, const struct bootmem_request *request,
			  phys_addr_t *addr)
{
	if (!alloc_bootmem_core(bdata, request, addr))
		return false;
	if (bootmem_debug)
		earlymem_log("bootmem::alloc %s on node %d\n", SPAN_TEXT(*addr, request->size),
			     bdata->nid);
	return true;
}

static bool alloc_in_any_node(const pg_data_t *preferred, const struct bootmem_request *request,
			      phys_addr_t *addr)
{
	bootmem_data_t *bdata;

	if (preferred)
		for_each_bootmem_node(bdata)
			if (is_bank_of(bdata, preferred) && alloc_in_bank(bdata, request, addr))
				return true;
	for_each_bootmem_node(bdata)
		if (alloc_in_bank(bdata, request, addr))
			return true;
	return false;
}

static inline int try_alloc(const pg_data_t *pgdat, phys_addr_t size, phys_addr_t align,
			    phys_addr_t goal, phys_addr_t limit, bool by_pointer, phys_addr_t *addr)
{
	struct bootmem_request request = {
		.size = size,
		.align = align ? align : SMP_CACHE_BYTES,
		.goal = goal,
		.pages = pfn_up(size),
		.step = MAX(pfn_down(align), 1),
		.limit_pfn = limit ? pfn_down(limit) : PFN_LIMIT,
		.by_pointer = by_pointer,
	};

	if (earlymem_phase == PHASE_BUDDY)
		return -EPERM;
	if (!size || !IS_POWER_OF_2(request.align))
		return -EINVAL;
	/*
	 * If phys_addr_t is wider than long, a size or an alignment may not fit in a frame number.
	 */
	if (sizeof(size) > sizeof(long) &&
	    (MAX(request.pages, request.step) == PFN_LIMIT || (by_pointer && size != (size_t)size)))
		return -ENOMEM;

	while (!alloc_in_any_node(pgdat, &request, addr)) {
		if (!request.goal)
			return -ENOMEM;
		request.goal = 0;
	}
	note_bootmem_caller(*addr, size);
	return 0;
}

/* Log a failure, or panic with the same words. */
__attribute__((cold, noinline)) static void report(int error, phys_addr_t size, phys_addr_t align,
						   bool fatal)
{
	const char *cause = "the alignment is not a power of two";
	struct safe_text message;

	if (error == -EPERM)
		cause = BOOTMEM_HANDED_OVER;
	else if (error == -ENOMEM)
		cause = "the largest free run is ";
	else if (!size)
		cause = "the size is 0";
	earlymem_set_cause(&message, "bootmem: cannot allocate ", SIZE_TEXT(size), " aligned to ",
			   HEX_TEXT(align ? align : SMP_CACHE_BYTES), ": ", cause, NULL);
	if (EARLYMEM_MESSAGES && error == -ENOMEM)
		text_append(&message, SIZE_TEXT(earlymem_bootmem_largest_run()), SIZE_MAX);

	if (fatal)
		earlymem_panic(message.text);
	earlymem_log("%s\n", message.text);
}

int bootmem_phys_alloc(pg_data_t *pgdat, phys_addr_t size, phys_addr_t align, phys_addr_t goal,
		       phys_addr_t limit, phys_addr_t *addr)
{
	int error;

	if (!addr)
		return earlymem_refuse(__func__, -EINVAL, "the place for the address is NULL");
	error = try_alloc(pgdat, size, align, goal, limit, false, addr);
	if (error)
		report(error, size, align, false);
	return error;
}

enum alloc_options {
	MAY_FAIL = 0,
	MUST_SUCCEED = 1,
	LOW = 2,
	RAW = 4,
};

static void *alloc_pointer(const pg_data_t *pgdat, phys_addr_t size, phys_addr_t align,
			   phys_addr_t goal, unsigned int options)
{
	phys_addr_t addr;
	const int error = try_alloc(pgdat, size, align, goal,
				    options & LOW ? ARCH_LOW_ADDRESS_LIMIT : 0, true, &addr);

	if (!error)
		return memset(earlymem_phys_to_virt(addr), 0, options & RAW ? 0 : (size_t)size);
	report(error, size, align, options & MUST_SUCCEED);
	return NULL;
}

void *bootmem_alloc_raw(pg_data_t *pgdat, phys_addr_t size, phys_addr_t align)
{
	return alloc_pointer(pgdat, size, align, 0, RAW);
}

void *__alloc_bootmem(phys_addr_t size, phys_addr_t align, phys_addr_t goal)
{
	return alloc_pointer(NULL, size, align, goal, MUST_SUCCEED);
}

void *__alloc_bootmem_nopanic(phys_addr_t size, phys_addr_t align, phys_addr_t goal)
{
	return alloc_pointer(NULL, size, align, goal, MAY_FAIL);
}

void *__alloc_bootmem_node(pg_data_t *pgdat, phys_addr_t size, phys_addr_t align, phys_addr_t goal)
{
	return alloc_pointer(pgdat, size, align, goal, MUST_SUCCEED);
}

void *__alloc_bootmem_node_nopanic(pg_data_t *pgdat, phys_addr_t size, phys_addr_t align,
				   phys_addr_t goal)
{
	return alloc_pointer(pgdat, size, align, goal, MAY_FAIL);
}

void *__alloc_bootmem_low(phys_addr_t size, phys_addr_t align, phys_addr_t goal)
{
	return alloc_pointer(NULL, size, align, goal, MUST_SUCCEED | LOW);
}

void *__alloc_bootmem_low_nopanic(phys_addr_t size, phys_addr_t align, phys_addr_t goal)
{
	return alloc_pointer(NULL, size, align, goal, MAY_FAIL | LOW);
}

void *__alloc_bootmem_low_node(pg_data_t *pgdat, phys_addr_t size, phys_addr_t align,
			       phys_addr_t goal)
{
	return alloc_pointer(pgdat, size, align, goal, MUST_SUCCEED | LOW);
}
