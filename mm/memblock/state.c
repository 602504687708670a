/* The one memblock: how it starts, and how it ends. */
#include <mm/memblock/internal.h>

static struct memblock_region static_regions[3][INIT_MEMBLOCK_REGIONS];

#define EMPTY_LIST(list_name, index)                                                      \
	{                                                                                 \
		.cnt = 1, .max = INIT_MEMBLOCK_REGIONS, .regions = static_regions[index], \
		.name = (list_name), .array = static_regions[index]                       \
	}

#define INITIAL_STATE                                                                        \
	{                                                                                    \
		.current_limit = MEMBLOCK_ALLOC_ANYWHERE, .memory = EMPTY_LIST("memory", 0), \
		.reserved = EMPTY_LIST("reserved", 1), .physmem = EMPTY_LIST("physmem", 2)   \
	}

struct memblock memblock = INITIAL_STATE;

void memblock_reset(void)
{
	memblock = (struct memblock)INITIAL_STATE;
	for (size_t i = 0; i < ARRAY_SIZE(static_regions); i++)
		static_regions[i][0] = (struct memblock_region){ 0 };
}

void memblock_retire(void)
{
	memblock.retired = true;
	memblock.can_resize = false;
}

void memblock_discard(void)
{
	struct memblock_type *const lists[] = { &memblock.memory, &memblock.reserved,
						&memblock.physmem };
	bool was_grown[ARRAY_SIZE(lists)];

	memblock_retire();
	memblock.caller = __func__;
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		phys_addr_t base = 0;
		const phys_addr_t size = memblock_grown_array(lists[i], &base);

		was_grown[i] = size && !memblock_phys_free(base, size);
	}
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		if (!was_grown[i])
			continue;
		lists[i]->array_is_allocated = false;
		/* Refused, rightly, for a list that is too long. */
		memblock_use_array(lists[i], static_regions[i], INIT_MEMBLOCK_REGIONS);
	}
}
