/*
 * Tell memblock who is calling, for its debug log. It costs one store a call, and the caller's
 * name as a string. Define MEMBLOCK_NO_CALLER_NAMES before <mm/memblock.h> to do without.
 */
#ifndef MM_MEMBLOCK_CALLERS_H
#define MM_MEMBLOCK_CALLERS_H
#ifndef MEMBLOCK_NO_CALLER_NAMES

#include <mm/memblock_types.h>
#include <stddef.h>

EARLYMEM_BEGIN

extern struct memblock memblock;

static inline void memblock_set_caller(const char *name)
{
	memblock.caller = EARLYMEM_MESSAGES ? name : NULL;
}

#define MEMBLOCK_CALL(function, ...) (memblock_set_caller(__func__), (function)(__VA_ARGS__))

#define memblock_add(...) MEMBLOCK_CALL(memblock_add, __VA_ARGS__)
#define memblock_add_node(...) MEMBLOCK_CALL(memblock_add_node, __VA_ARGS__)
#define memblock_add_range(...) MEMBLOCK_CALL(memblock_add_range, __VA_ARGS__)
#define memblock_physmem_add(...) MEMBLOCK_CALL(memblock_physmem_add, __VA_ARGS__)
#define memblock_remove(...) MEMBLOCK_CALL(memblock_remove, __VA_ARGS__)
#define memblock_reserve(...) MEMBLOCK_CALL(memblock_reserve, __VA_ARGS__)
#define memblock_phys_free(...) MEMBLOCK_CALL(memblock_phys_free, __VA_ARGS__)
#define memblock_free(...) MEMBLOCK_CALL(memblock_free, __VA_ARGS__)
#define memblock_mark_hotplug(...) MEMBLOCK_CALL(memblock_mark_hotplug, __VA_ARGS__)
#define memblock_clear_hotplug(...) MEMBLOCK_CALL(memblock_clear_hotplug, __VA_ARGS__)
#define memblock_mark_nomap(...) MEMBLOCK_CALL(memblock_mark_nomap, __VA_ARGS__)
#define memblock_clear_nomap(...) MEMBLOCK_CALL(memblock_clear_nomap, __VA_ARGS__)
#define memblock_mark_mirror(...) MEMBLOCK_CALL(memblock_mark_mirror, __VA_ARGS__)
#define memblock_set_node(...) MEMBLOCK_CALL(memblock_set_node, __VA_ARGS__)
#define memblock_trim_memory(...) MEMBLOCK_CALL(memblock_trim_memory, __VA_ARGS__)
#define memblock_cap_memory_range(...) MEMBLOCK_CALL(memblock_cap_memory_range, __VA_ARGS__)
#define memblock_enforce_memory_limit(...) MEMBLOCK_CALL(memblock_enforce_memory_limit, __VA_ARGS__)
#define memblock_mem_limit_remove_map(...) MEMBLOCK_CALL(memblock_mem_limit_remove_map, __VA_ARGS__)
#define memblock_phys_alloc(...) MEMBLOCK_CALL(memblock_phys_alloc, __VA_ARGS__)
#define memblock_phys_alloc_range(...) MEMBLOCK_CALL(memblock_phys_alloc_range, __VA_ARGS__)
#define memblock_phys_alloc_try_nid(...) MEMBLOCK_CALL(memblock_phys_alloc_try_nid, __VA_ARGS__)
#define memblock_alloc_range_nid(...) MEMBLOCK_CALL(memblock_alloc_range_nid, __VA_ARGS__)
#define memblock_alloc(...) MEMBLOCK_CALL(memblock_alloc, __VA_ARGS__)
#define memblock_alloc_raw(...) MEMBLOCK_CALL(memblock_alloc_raw, __VA_ARGS__)
#define memblock_alloc_from(...) MEMBLOCK_CALL(memblock_alloc_from, __VA_ARGS__)
#define memblock_alloc_low(...) MEMBLOCK_CALL(memblock_alloc_low, __VA_ARGS__)
#define memblock_alloc_node(...) MEMBLOCK_CALL(memblock_alloc_node, __VA_ARGS__)
#define memblock_alloc_try_nid(...) MEMBLOCK_CALL(memblock_alloc_try_nid, __VA_ARGS__)
#define memblock_alloc_try_nid_raw(...) MEMBLOCK_CALL(memblock_alloc_try_nid_raw, __VA_ARGS__)
#define memblock_alloc_exact_nid_raw(...) MEMBLOCK_CALL(memblock_alloc_exact_nid_raw, __VA_ARGS__)

EARLYMEM_END

#endif
#endif
