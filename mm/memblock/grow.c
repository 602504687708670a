/* Giving a full list a larger array. */
#include <mm/log.h>
#include <mm/memblock/internal.h>

/* A chain of ranges that a new array must not land on. */
struct keep_out {
	phys_addr_t base;
	phys_addr_t end;
	const struct keep_out *next;
};

/* Reserving a new array can add an entry to `reserved`, and so can freeing the old one. */
#define ENTRIES_TO_SWAP_ARRAYS 2

static phys_addr_t array_bytes(unsigned long max)
{
	return PAGE_ALIGN(max * sizeof(struct memblock_region));
}

phys_addr_t memblock_grown_array(struct memblock_type *type, phys_addr_t *addr)
{
	const struct memblock_region *array = regions_array(type);

	if (!type->array_is_allocated)
		return 0;
	*addr = earlymem_virt_to_phys(array);
	return array_bytes(type->max);
}

/* Above each range if possible, else below it. The chain is at most two long. */
static phys_addr_t find_outside(phys_addr_t size, phys_addr_t start, phys_addr_t end,
				const struct keep_out *range)
{
	phys_addr_t found;

	if (!range) {
		const struct memblock_search search = {
			size, PAGE_SIZE, start, end, memblock_filter(NUMA_NO_NODE, MEMBLOCK_NONE)
		};

		return memblock_find(&search);
	}
	found = find_outside(size, MAX(start, range->end), end, range->next);
	return found ? found : find_outside(size, start, MIN(end, range->base), range->next);
}

/* Cannot fail: grow() has made room. */
static void edit_reserved(region_edit_fn *apply, phys_addr_t base, phys_addr_t size)
{
	const struct region_edit edit = { base, base + size, MEMBLOCK_NONE, MAX_NUMNODES };

	apply(&memblock.reserved, &edit);
}

/* Everything that can fail comes before the first change. */
static bool grow(struct memblock_type *type, unsigned long needed, const struct keep_out *avoid)
{
	struct memblock_type *const reserved = &memblock.reserved;
	struct keep_out array = { .next = avoid };
	struct memblock_region *regions;
	unsigned long max = type->max * 2;
	phys_addr_t old_base = 0;
	const phys_addr_t old_size = memblock_grown_array(type, &old_base);
	const unsigned long reserved_needs = regions_used(reserved) + 1 + (old_size != 0);

	while (max < needed + 2 * ENTRIES_TO_SWAP_ARRAYS)
		max *= 2;
	/* Again, higher up, if the array's pointer would be NULL. */
	do {
		array.base = find_outside(array_bytes(max), array.base + 1,
					  memblock_pointer_limit(), avoid);
		if (!array.base)
			return false;
		regions = earlymem_phys_to_virt(array.base);
	} while (!regions);
	array.end = array.base + array_bytes(max);
	if (type != reserved && reserved_needs > reserved->max &&
	    !grow(reserved, reserved_needs, &array))
		return false;

	regions_rehouse(type, regions, max);
	type->array_is_allocated = true;
	if (old_size)
		edit_reserved(regions_remove, old_base, old_size);
	edit_reserved(regions_add, array.base, array.end - array.base);
	if (BUILT_FOR_SPEED)
		memblock.hint.found = 0;
	memblock_trace("memblock_grow", array.base, array.end - array.base);
	return true;
}

int memblock_grow(struct memblock_type *type, unsigned long needed, const struct region_edit *avoid)
{
	if (memblock.can_resize &&
	    grow(type, needed, avoid ? &(struct keep_out){ avoid->base, avoid->end, NULL } : NULL))
		return 0;
	earlymem_log("memblock: the %s list is full (%lu entries): %s\n", type->name, type->max,
		     memblock.can_resize ? "no room to double it" : "resizing is not allowed");
	return -ENOMEM;
}

int memblock_make_room(struct memblock_type *type, unsigned long more)
{
	return more > type->max - type->cnt ? memblock_grow(type, type->cnt + more, NULL) : 0;
}

void memblock_allow_resize(void)
{
	memblock.can_resize = !memblock.retired;
}

int memblock_use_array(struct memblock_type *type, struct memblock_region *array, unsigned long max)
{
	if (max < type->cnt)
		return -ENOMEM;
	regions_rehouse(type, array, max);
	return 0;
}

phys_addr_t get_allocated_memblock_memory_regions_info(phys_addr_t *addr)
{
	return memblock_grown_array(&memblock.memory, addr);
}

phys_addr_t get_allocated_memblock_reserved_regions_info(phys_addr_t *addr)
{
	return memblock_grown_array(&memblock.reserved, addr);
}
