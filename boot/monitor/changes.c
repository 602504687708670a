/*
 * The monitor's commands that change something. Each checks its request, notes the state before,
 * changes the allocator and the ledger, and then draws and explains what happened.
 */
#include <boot/monitor/internal.h>
#include <drivers/vexpress.h>
#include <mm/memory_map.h>

/* The monitor leaves this many entries of the ledger free, for the rest of the boot. */
#define CLAIMS_TO_KEEP 16

static const char monitor_owner[] = "monitor";

static void refuse_because_of(const struct claim *claim)
{
	earlymem_log("refused: %s is in use at %s\n", OWNER_TEXT(claim->owner),
		     SPAN_TEXT(claim->base, claim->size));
}

/*
 * Whether the range touches the image, the DTB, the kernel or an allocator's table; if so, the
 * refusal is logged. The boot does not need an initrd, so the user may free that.
 */
static bool is_needed_by_boot(phys_addr_t base, phys_addr_t size)
{
	const struct claim *claim = NULL;

	while ((claim = claims_find(base, size, CLAIM_LOADED | CLAIM_METADATA, claim))) {
		if (is_own_claim(claim)) {
			refuse_because_of(claim);
			return true;
		}
	}
	return false;
}

/*
 * Some tables, such as bootmem's bitmap, are freed later in the boot. A reservation on top of one
 * would be freed with it, so it is refused.
 */
static bool overlaps_temporary_table(phys_addr_t base, phys_addr_t size)
{
	const struct claim *claim = NULL;

	while ((claim = claims_find(base, size, CLAIM_METADATA, claim))) {
		if (claim_is_temporary_table(claim)) {
			refuse_because_of(claim);
			return true;
		}
	}
	return false;
}

static bool may_edit_ram(enum monitor_stage stage)
{
	if (stage != MONITOR_MEMBLOCK)
		earlymem_log(
			"refused: RAM is mapped by now; boot with monitor=memblock to change it\n");
	return stage == MONITOR_MEMBLOCK;
}

static bool is_whole_pages(phys_addr_t base, phys_addr_t size)
{
	if ((base | size) % PAGE_SIZE)
		earlymem_log("refused: RAM comes in whole pages of 4 KiB\n");
	return (base | size) % PAGE_SIZE == 0;
}

static void record(phys_addr_t base, phys_addr_t size, enum claim_kind kind)
{
	claims_record(&(struct claim){
		.base = base, .size = size, .owner.name = monitor_owner, .kind = kind });
}

/* The state before a change, for the picture and for the explanation. */
struct change {
	struct picture picture;
	struct meeting meeting;
};

/* Note the state before a change. `allocator` is NULL for a change to memblock.memory. */
static void begin(struct change *change, const struct allocator *allocator, phys_addr_t base,
		  phys_addr_t size)
{
	next_run_fn *const next_run = allocator ? allocator->next_taken : next_ram_run;
	const phys_addr_t unit = allocator ? allocator->unit : 1;
	const struct phys_range units = { ROUND_DOWN(base, unit),
					  range_end((base + size - 1) | (unit - 1), 1) };

	picture_begin(&change->picture, next_run, unit, phys_range(base, size), false);
	change->meeting = meeting_of(next_run, unit, units);
}

void monitor_add(enum monitor_stage stage, phys_addr_t base, phys_addr_t size)
{
	const phys_addr_t floor = board.is_v2p_ca9 ? VEXPRESS_DDR_START : board.ram_start;
	struct change change;

	if (!may_edit_ram(stage) || !is_whole_pages(base, size))
		return;
	/*
	 * Added RAM is probed only when the monitor ends. Above lowmem nothing uses it until then,
	 * but down here an allocation could.
	 */
	if (base < floor) {
		earlymem_log("refused: this board has devices, not RAM, below %s\n",
			     ADDR_TEXT(floor));
		return;
	}
	begin(&change, NULL, base, size);
	if (memblock_add(base, size))
		return;
	picture_show(&change.picture);
	explain_taking(&change.meeting, next_ram_run, 1);
}

void monitor_remove(enum monitor_stage stage, phys_addr_t base, phys_addr_t size)
{
	struct change change;

	if (!may_edit_ram(stage) || is_needed_by_boot(base, size) || !is_whole_pages(base, size))
		return;
	begin(&change, NULL, base, size);
	if (memblock_remove(base, size))
		return;
	picture_show(&change.picture);
	explain_cutting(&change.meeting, "is no longer RAM");
}

void monitor_nomap(enum monitor_stage stage, phys_addr_t base, phys_addr_t size)
{
	struct change change;

	if (!may_edit_ram(stage) || is_needed_by_boot(base, size) ||
	    !claims_have_room(CLAIMS_TO_KEEP))
		return;
	begin(&change, NULL, base, size);
	if (memblock_claim(base, size, monitor_owner, CLAIM_NOMAP))
		return;
	picture_show(&change.picture);
	explain_cutting(&change.meeting, "is flagged no-map");
}

static int largest_free_order(struct phys_range range)
{
	int largest = -1;

	for (unsigned long pfn = PFN_DOWN(range.base); pfn < PFN_UP(range.end); pfn++)
		largest = MAX(largest, free_order_at(PFN_PHYS(pfn)));
	return largest;
}

/* memblock allows this, as Linux's does, but it is seldom what was meant. */
static void remark_if_outside_ram(phys_addr_t base, phys_addr_t size)
{
	const phys_addr_t outside = size - memory_map_ram_in(base, size);

	if (outside == size)
		earlymem_log("note: %s is outside RAM, so no page is kept by it\n",
			     SPAN_TEXT(base, size));
	else if (outside)
		earlymem_log("note: %s of the range is outside RAM\n", SIZE_TEXT(outside));
}

void monitor_reserve(enum monitor_stage stage, phys_addr_t base, phys_addr_t size)
{
	const struct allocator *allocator = allocator_at(stage);
	struct change change;
	int order;

	if (overlaps_temporary_table(base, size) || !claims_have_room(CLAIMS_TO_KEEP))
		return;
	begin(&change, allocator, base, size);
	order = stage == MONITOR_PAGES ? largest_free_order(change.meeting.range) : -1;
	if (allocator->reserve(base, size))
		return;
	record(base, size, CLAIM_RESERVED);
	picture_show(&change.picture);
	if (stage == MONITOR_PAGES)
		explain_buddy_reserve(change.meeting.range, order);
	else
		explain_taking(&change.meeting, allocator->next_taken, allocator->unit);
	remark_if_outside_ram(base, size);
}

/*
 * Freed pages will be handed out, so they must be real RAM. bootmem's bitmap does not tell a hole
 * from a taken page, and the probe could not test RAM that was claimed.
 */
static bool is_usable_ram(phys_addr_t base, phys_addr_t size)
{
	if (memory_map_ram_in(base, size) == size && !claims_find(base, size, CLAIM_NOMAP, NULL) &&
	    ram_answers(base + size - sizeof(uint32_t)))
		return true;
	earlymem_log("refused: not all of %s is mapped RAM\n", SPAN_TEXT(base, size));
	return false;
}

void monitor_free(enum monitor_stage stage, phys_addr_t base, phys_addr_t size)
{
	const struct allocator *allocator = allocator_at(stage);
	const enum claim_kind kinds = CLAIM_ANY & ~CLAIM_NOMAP;
	const phys_addr_t end = ROUND_DOWN(base + size, allocator->unit);
	struct change change;

	if (is_needed_by_boot(base, size))
		return;
	if (end <= base || end - base < allocator->unit) {
		earlymem_log("refused: %s frees whole pages, and the range holds none\n",
			     allocator->name);
		return;
	}
	base = ROUND_UP(base, allocator->unit);
	size = end - base;
	if ((stage != MONITOR_MEMBLOCK && !is_usable_ram(base, size)) ||
	    !claims_have_room(CLAIMS_TO_KEEP) || !claims_can_forget(base, size, kinds))
		return;
	begin(&change, allocator, base, size);
	if (allocator->free(base, size))
		return;
	claims_forget(base, size, kinds);
	picture_show(&change.picture);
	if (stage == MONITOR_PAGES)
		explain_buddy_free(change.meeting.range);
	else
		explain_cutting(&change.meeting, "is free again");
}

void monitor_alloc(enum monitor_stage stage, struct alloc_request request)
{
	const struct allocator *allocator = allocator_at(stage);
	struct pages_before before;
	struct picture picture;
	phys_addr_t base, size;
	bool is_packed;

	note_pages(&before);
	if (!claims_have_room(CLAIMS_TO_KEEP) || allocator->alloc(&request, &base))
		return;
	size = request.size;
	record(base, size, CLAIM_RESERVED);
	earlymem_log("allocated %s at %s\n", SIZE_TEXT(size), ADDR_TEXT(base));
	/* The bitmap does not show blocks that share a page. The ledger does. */
	is_packed = (base | size) % allocator->unit;
	picture_begin(&picture, is_packed ? next_claim_run : allocator->next_taken,
		      is_packed ? 1 : allocator->unit, phys_range(base, size), true);
	picture_show(&picture);
	if (stage == MONITOR_MEMBLOCK)
		explain_memblock_alloc(phys_range(base, size), request.align);
	else if (stage == MONITOR_BOOTMEM)
		explain_bootmem_alloc(&before, phys_range(base, size), request.goal);
	else
		explain_buddy_alloc(&before, phys_range(base, size));
}
