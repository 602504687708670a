/*
 * Where the lists live.
 *
 * The first allocator cannot allocate its own lists, so each begins in a static array of 128
 * entries. When that is full, memblock allocates from itself: it finds free pages, copies the list
 * there, and only then records the pages as reserved, since that record may need the new room.
 */
#include <mm/memblock/internal.h>

static struct memblock_region static_arrays[MEMBLOCK_LISTS][INIT_MEMBLOCK_REGIONS];

#define EMPTY_LIST(list_name, index)                                                     \
	{                                                                                \
		.cnt = 1, .max = INIT_MEMBLOCK_REGIONS, .regions = static_arrays[index], \
		.name = (list_name), .array = static_arrays[index]                       \
	}

#define INITIAL_STATE                                                                        \
	{                                                                                    \
		.current_limit = MEMBLOCK_ALLOC_ANYWHERE, .memory = EMPTY_LIST("memory", 0), \
		.reserved = EMPTY_LIST("reserved", 1), .physmem = EMPTY_LIST("physmem", 2)   \
	}

struct memblock memblock = INITIAL_STATE;

struct memblock_type *const earlymem_lists[MEMBLOCK_LISTS] = { &memblock.memory, &memblock.reserved,
							       &memblock.physmem };

/* Reserving a new array can add an entry to `reserved`, and so can freeing the old one. */
#define ENTRIES_TO_SWAP_ARRAYS 2

/*
 * The most entries that a caller may ask for. Even after two doublings, the size cannot overflow.
 */
#define MAX_ENTRIES (MIN(SIZE_MAX, PHYS_ADDR_MAX) / 8 / sizeof(struct memblock_region))

static phys_addr_t array_bytes(unsigned long max)
{
	return PAGE_ALIGN(max * sizeof(struct memblock_region));
}

struct phys_range earlymem_grown_array(struct memblock_type *type)
{
	const struct memblock_region *array = regions_array(type);

	if (!type->array_is_allocated)
		return NO_RANGE;
	return phys_range(earlymem_virt_to_phys(array), array_bytes(type->max));
}

/* A chain of ranges that a new array must not land on. It is at most three long. */
struct keep_out {
	struct phys_range range;
	const struct keep_out *next;
};

/*
 * Find pages in [start, end) that avoid each range of the chain: above it if possible, else below.
 */
static phys_addr_t find_outside(phys_addr_t size, phys_addr_t start, phys_addr_t end,
				const struct keep_out *avoid)
{
	phys_addr_t found;

	if (!avoid)
		return earlymem_find_table_place(size, PAGE_SIZE, start, end);
	found = find_outside(size, MAX(start, avoid->range.end), end, avoid->next);
	if (found)
		return found;
	return find_outside(size, start, MIN(end, avoid->range.base), avoid->next);
}

/*
 * Move a list into new pages for `max` entries, doubled as often as it takes to hold `more` further
 * entries. Every step that can fail comes before the list is changed.
 */
static bool move_array(struct memblock_type *type, unsigned long max, unsigned long more,
		       const struct keep_out *avoid)
{
	struct memblock_type *const reserved = &memblock.reserved;
	const struct phys_range old = earlymem_grown_array(type);
	const unsigned long swap = range_is_empty(old) ? 1 : ENTRIES_TO_SWAP_ARRAYS;
	struct keep_out array = { NO_RANGE, avoid };
	phys_addr_t base, size;

	if (more > MAX_ENTRIES || max > MAX_ENTRIES)
		return false;
	while (max < type->cnt + more + 2 * ENTRIES_TO_SWAP_ARRAYS)
		max *= 2;
	size = array_bytes(max);
	base = find_outside(size, 0, PHYS_ADDR_MAX, avoid);
	if (!base)
		return false;
	array.range = (struct phys_range){ base, base + size };
	/*
	 * `reserved` needs entries to record the new array and to free the old one. If it lacks
	 * them, grow it first, away from the place that was just found. If `reserved` is itself the
	 * list that moves, its new array has the room.
	 */
	if (type != reserved && !has_room(reserved, swap) &&
	    !move_array(reserved, 2 * reserved->max, swap, &array))
		return false;

	earlymem_list_move(type, (struct memblock_region *)earlymem_phys_to_virt(base), max);
	type->array_is_allocated = true;
	if (!range_is_empty(old))
		earlymem_list_remove(reserved, old.base, old.end);
	earlymem_put_region(reserved, plain_region(base, size));
	if (memblock.ledger)
		memblock.ledger->array_moved(old, array.range);
	memblock_trace("memblock_grow", base, size);
	return true;
}

static bool memblock_double_array(struct memblock_type *type, unsigned long more,
				  struct phys_range avoid)
{
	const struct keep_out keep_out = { avoid, NULL };

	return move_array(type, 2 * type->max, more, &keep_out);
}

bool earlymem_has_array_in(struct phys_range range)
{
	for (int list = 0; list < MEMBLOCK_LISTS; list++)
		if (ranges_meet(earlymem_grown_array(earlymem_lists[list]), range))
			return true;
	return false;
}

/* Whether the range holds a table that memblock cannot move, such as a grown ledger. */
static bool has_fixed_table_in(struct phys_range range)
{
	return memblock.ledger && memblock.ledger->has_table_in(range);
}

int earlymem_move_tables_from(const char *call, struct phys_range first, struct phys_range second)
{
	const struct keep_out rest = { second, NULL }, both = { first, &rest };

	if (has_fixed_table_in(first) || has_fixed_table_in(second))
		return earlymem_refuse(call, -EBUSY, TABLE_IN_RANGE);
	for (int list = 0; any_array_has_grown() && list < MEMBLOCK_LISTS; list++) {
		struct memblock_type *const type = earlymem_lists[list];
		const struct phys_range array = earlymem_grown_array(type);

		if ((ranges_meet(array, first) || ranges_meet(array, second)) &&
		    !move_array(type, type->max, 0, &both))
			return earlymem_refuse(
				call, -ENOMEM,
				"a grown list lies in the range, and has no other place");
	}
	return 0;
}

void memblock_set_current_limit(phys_addr_t limit)
{
	/*
	 * The limit says what the host has mapped, so it is set even if a table cannot move below
	 * it. The log then has the refusal.
	 */
	if (earlymem_phase == PHASE_MEMBLOCK && limit < memblock.current_limit)
		earlymem_move_tables_from("moving the tables below current_limit",
					  (struct phys_range){ limit, PHYS_ADDR_MAX }, NO_RANGE);
	memblock.current_limit = limit;
}

static int report_full(const struct memblock_type *type, const char *cause)
{
	earlymem_log("memblock: the %s list is full (%lu entries): %s\n", type->name, type->max,
		     cause);
	return -ENOMEM;
}

int earlymem_make_room(struct memblock_type *type, unsigned long more, struct phys_range avoid)
{
	if (has_room(type, more))
		return 0;
	if (!memblock.can_resize)
		return report_full(type, "resizing is not allowed");
	if (!memblock_double_array(type, more, avoid))
		return report_full(type, "no room to double it");
	return 0;
}

int memblock_make_room(struct memblock_type *type, unsigned long more)
{
	if (!type)
		return earlymem_refuse(__func__, -EINVAL, "no such list");
	if (!has_room(type, more) && !memblock_is_in_charge(__func__))
		return -EPERM;
	return earlymem_make_room(type, more, NO_RANGE);
}

void memblock_allow_resize(void)
{
	memblock.can_resize = earlymem_phase == PHASE_MEMBLOCK;
}

int memblock_use_array(struct memblock_type *type, struct memblock_region *array, unsigned long max)
{
	if (!type || !array)
		return earlymem_refuse(__func__, -EINVAL, "the list or the array is NULL");
	if (max < type->cnt)
		return earlymem_refuse(__func__, -ENOMEM, "the list does not fit");
	earlymem_list_move(type, array, max);
	return 0;
}

void earlymem_use_static_array(int list)
{
	if (earlymem_lists[list]->cnt <= INIT_MEMBLOCK_REGIONS)
		earlymem_list_move(earlymem_lists[list], static_arrays[list],
				   INIT_MEMBLOCK_REGIONS);
}

static phys_addr_t array_info(struct memblock_type *type, phys_addr_t *addr)
{
	const struct phys_range array = earlymem_grown_array(type);

	if (addr && !range_is_empty(array))
		*addr = array.base;
	return array.end - array.base;
}

phys_addr_t get_allocated_memblock_memory_regions_info(phys_addr_t *addr)
{
	return array_info(&memblock.memory, addr);
}

phys_addr_t get_allocated_memblock_reserved_regions_info(phys_addr_t *addr)
{
	return array_info(&memblock.reserved, addr);
}

void memblock_retire(void)
{
	enter_phase(PHASE_BOOTMEM);
}

/* Take an array that is no longer wanted out of `reserved`, unless that would need a new entry. */
static bool free_array(struct phys_range array, bool forget_owner)
{
	if (range_is_empty(array) ||
	    !earlymem_list_remove(&memblock.reserved, array.base, array.end))
		return false;
	memblock_trace("memblock_phys_free", array.base, array.end - array.base);
	if (forget_owner && memblock.ledger)
		memblock.ledger->array_moved(array, NO_RANGE);
	return true;
}

void memblock_discard(void)
{
	/*
	 * After the hand-over, bootmem or the buddy allocator has marked the arrays' pages as
	 * taken, so their claims stay until that allocator frees them.
	 */
	const bool was_in_charge = earlymem_phase == PHASE_MEMBLOCK;
	bool freed[MEMBLOCK_LISTS];

	memblock_retire();
	memblock.caller = __func__;
	for (int list = 0; list < MEMBLOCK_LISTS; list++)
		freed[list] = free_array(earlymem_grown_array(earlymem_lists[list]), was_in_charge);
	/*
	 * Move the lists only now: freeing the arrays may have made `reserved` short enough to fit.
	 */
	for (int list = 0; list < MEMBLOCK_LISTS; list++) {
		if (!freed[list])
			continue;
		earlymem_use_static_array(list);
		if (was_in_charge)
			earlymem_lists[list]->array_is_allocated = false;
	}
}

void memblock_reset(void)
{
	memblock = (struct memblock)INITIAL_STATE;
	for (int list = 0; list < MEMBLOCK_LISTS; list++)
		static_arrays[list][0] = (struct memblock_region){ 0 };
	earlymem_phase = PHASE_MEMBLOCK;
}
