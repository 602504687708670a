/* The calls that edit memblock's lists. */
#include <mm/memblock/internal.h>

/* Whether every byte that is free after this edit was free before, in the same region. */
static bool only_takes_away(const struct memblock_type *type, region_edit_fn *apply,
			    const struct region_edit *edit)
{
	if (type == &memblock.reserved)
		return apply == regions_add;
	return apply == regions_remove ||
	       (apply == regions_set_flags && edit->flags == MEMBLOCK_NOMAP);
}

inline int memblock_edit(struct memblock_type *type, region_edit_fn *apply,
			 const struct region_edit *edit)
{
	/* The range of new RAM may cover all the old, and an array there does no harm. */
	const bool adds_ram = type != &memblock.reserved && apply == regions_add;
	struct memblock_hint *const hint = &memblock.hint;
	unsigned long needed;

	if (edit->base == edit->end)
		return 0;
	if (memblock_has_hint() &&
	    (!only_takes_away(type, apply, edit) || hint->lists != memblock_fingerprint()))
		hint->found = 0;

	while (__builtin_expect((needed = apply(type, edit)) != 0, 0))
		if (memblock_grow(type, needed, adds_ram ? NULL : edit))
			return -ENOMEM;

	if (memblock_has_hint())
		hint->lists = memblock_fingerprint();
	return 0;
}

static inline int edit_list(const char *call, struct memblock_type *type, region_edit_fn *apply,
			    phys_addr_t base, phys_addr_t size, int nid, enum memblock_flags flags)
{
	const struct region_edit edit = { base, range_end(base, size), flags, nid };

	memblock_trace(call, edit.base, edit.end - edit.base);
	return memblock_edit(type, apply, &edit);
}

static inline int edit_plain(phys_addr_t base, phys_addr_t size, const char *call,
			     struct memblock_type *type, region_edit_fn *apply)
{
	const struct region_edit edit = { base, range_end(base, size), MEMBLOCK_NONE,
					  MAX_NUMNODES };

	memblock_trace(call, edit.base, edit.end - edit.base);
	return memblock_edit(type, apply, &edit);
}

static int edit_flags(const char *call, region_edit_fn *apply, phys_addr_t base, phys_addr_t size,
		      enum memblock_flags flags)
{
	return edit_list(call, &memblock.memory, apply, base, size, MAX_NUMNODES, flags);
}

/* The ledger sees new RAM first, so that what was claimed there is never free. */
__attribute__((always_inline)) static inline bool guard_refuses(phys_addr_t base, phys_addr_t size,
								int nid, enum memblock_flags flags)
{
	return memblock.guard_new_ram && memblock.guard_new_ram(base, size, nid, flags);
}

int memblock_add(phys_addr_t base, phys_addr_t size)
{
	if (guard_refuses(base, size, MAX_NUMNODES, MEMBLOCK_NONE))
		return -ENOMEM;
	return edit_plain(base, size, __func__, &memblock.memory, regions_add);
}

int memblock_add_node(phys_addr_t base, phys_addr_t size, int nid, enum memblock_flags flags)
{
	if (guard_refuses(base, size, nid, flags))
		return -ENOMEM;
	return edit_list(__func__, &memblock.memory, regions_add, base, size, nid, flags);
}

int memblock_add_range(struct memblock_type *type, phys_addr_t base, phys_addr_t size, int nid,
		       enum memblock_flags flags)
{
	if (type == &memblock.memory && guard_refuses(base, size, nid, flags))
		return -ENOMEM;
	return edit_list(__func__, type, regions_add, base, size, nid, flags);
}

int memblock_physmem_add(phys_addr_t base, phys_addr_t size)
{
	return edit_plain(base, size, __func__, &memblock.physmem, regions_add);
}

int memblock_remove(phys_addr_t base, phys_addr_t size)
{
	return edit_plain(base, size, __func__, &memblock.memory, regions_remove);
}

int memblock_reserve(phys_addr_t base, phys_addr_t size)
{
	return edit_plain(base, size, __func__, &memblock.reserved, regions_add);
}

int memblock_phys_free(phys_addr_t base, phys_addr_t size)
{
	return edit_plain(base, size, __func__, &memblock.reserved, regions_remove);
}

void memblock_free(void *ptr, size_t size)
{
	if (ptr)
		edit_plain(earlymem_virt_to_phys(ptr),
			   size == (phys_addr_t)size ? (phys_addr_t)size : PHYS_ADDR_MAX, __func__,
			   &memblock.reserved, regions_remove);
}

int memblock_mark_hotplug(phys_addr_t base, phys_addr_t size)
{
	return edit_flags(__func__, regions_set_flags, base, size, MEMBLOCK_HOTPLUG);
}

int memblock_clear_hotplug(phys_addr_t base, phys_addr_t size)
{
	return edit_flags(__func__, regions_clear_flags, base, size, MEMBLOCK_HOTPLUG);
}

int memblock_mark_nomap(phys_addr_t base, phys_addr_t size)
{
	return edit_flags(__func__, regions_set_flags, base, size, MEMBLOCK_NOMAP);
}

int memblock_clear_nomap(phys_addr_t base, phys_addr_t size)
{
	return edit_flags(__func__, regions_clear_flags, base, size, MEMBLOCK_NOMAP);
}

int memblock_mark_mirror(phys_addr_t base, phys_addr_t size)
{
	const int error = edit_flags(__func__, regions_set_flags, base, size, MEMBLOCK_MIRROR);

	if (!error)
		memblock.has_mirror = true;
	return error;
}

int memblock_set_node(phys_addr_t base, phys_addr_t size, struct memblock_type *type, int nid)
{
	return edit_list(__func__, type, regions_set_node, base, size, nid, MEMBLOCK_NONE);
}
