/* The calls that edit memblock's lists. */
#include <mm/memblock_internal.h>

/* Whether every byte that is free after this edit was free before, in the same region. */
static bool only_takes_away(const struct memblock_type *type, const struct region_edit *edit)
{
	if (type == &memblock.reserved)
		return edit->kind == EDIT_ADD;
	return edit->kind == EDIT_REMOVE ||
	       (edit->kind == EDIT_SET_FLAGS && edit->flags == MEMBLOCK_NOMAP);
}

inline int memblock_edit(struct memblock_type *type, const struct region_edit *edit)
{
	struct memblock_hint *const hint = &memblock.hint;
	unsigned long needed;

	if (edit->base == edit->end)
		return 0;
	if (hint->found && (!only_takes_away(type, edit) || hint->lists != memblock_fingerprint()))
		hint->found = 0;

	while ((needed = regions_edit(type, edit)))
		if (memblock_grow(type, needed, edit))
			return -ENOMEM;

	if (hint->found)
		hint->lists = memblock_fingerprint();
	return 0;
}

static inline int edit_list(const char *call, struct memblock_type *type, enum edit_kind kind,
			    phys_addr_t base, phys_addr_t size, int nid, enum memblock_flags flags)
{
	const struct region_edit edit = { base, range_end(base, size), flags, nid, kind };

	memblock_trace(call, edit.base, edit.end - edit.base);
	return memblock_edit(type, &edit);
}

static inline int edit_plain(const char *call, struct memblock_type *type, enum edit_kind kind,
			     phys_addr_t base, phys_addr_t size)
{
	return edit_list(call, type, kind, base, size, MAX_NUMNODES, MEMBLOCK_NONE);
}

static int edit_flags(const char *call, enum edit_kind kind, phys_addr_t base, phys_addr_t size,
		      enum memblock_flags flags)
{
	return edit_list(call, &memblock.memory, kind, base, size, MAX_NUMNODES, flags);
}

int memblock_add(phys_addr_t base, phys_addr_t size)
{
	return edit_plain(__func__, &memblock.memory, EDIT_ADD, base, size);
}

int memblock_add_node(phys_addr_t base, phys_addr_t size, int nid, enum memblock_flags flags)
{
	return edit_list(__func__, &memblock.memory, EDIT_ADD, base, size, nid, flags);
}

int memblock_add_range(struct memblock_type *type, phys_addr_t base, phys_addr_t size, int nid,
		       enum memblock_flags flags)
{
	return edit_list(__func__, type, EDIT_ADD, base, size, nid, flags);
}

int memblock_physmem_add(phys_addr_t base, phys_addr_t size)
{
	return edit_plain(__func__, &memblock.physmem, EDIT_ADD, base, size);
}

int memblock_remove(phys_addr_t base, phys_addr_t size)
{
	return edit_plain(__func__, &memblock.memory, EDIT_REMOVE, base, size);
}

int memblock_reserve(phys_addr_t base, phys_addr_t size)
{
	return edit_plain(__func__, &memblock.reserved, EDIT_ADD, base, size);
}

int memblock_phys_free(phys_addr_t base, phys_addr_t size)
{
	return edit_plain(__func__, &memblock.reserved, EDIT_REMOVE, base, size);
}

void memblock_free(void *ptr, size_t size)
{
	if (ptr)
		edit_plain(__func__, &memblock.reserved, EDIT_REMOVE, earlymem_virt_to_phys(ptr),
			   (phys_addr_t)MIN(size, (uint64_t)PHYS_ADDR_MAX));
}

int memblock_mark_hotplug(phys_addr_t base, phys_addr_t size)
{
	return edit_flags(__func__, EDIT_SET_FLAGS, base, size, MEMBLOCK_HOTPLUG);
}

int memblock_clear_hotplug(phys_addr_t base, phys_addr_t size)
{
	return edit_flags(__func__, EDIT_CLEAR_FLAGS, base, size, MEMBLOCK_HOTPLUG);
}

int memblock_mark_nomap(phys_addr_t base, phys_addr_t size)
{
	return edit_flags(__func__, EDIT_SET_FLAGS, base, size, MEMBLOCK_NOMAP);
}

int memblock_clear_nomap(phys_addr_t base, phys_addr_t size)
{
	return edit_flags(__func__, EDIT_CLEAR_FLAGS, base, size, MEMBLOCK_NOMAP);
}

int memblock_mark_mirror(phys_addr_t base, phys_addr_t size)
{
	const int error = edit_flags(__func__, EDIT_SET_FLAGS, base, size, MEMBLOCK_MIRROR);

	if (!error)
		memblock.has_mirror = true;
	return error;
}

int memblock_set_node(phys_addr_t base, phys_addr_t size, struct memblock_type *type, int nid)
{
	return edit_list(__func__, type, EDIT_SET_NODE, base, size, nid, MEMBLOCK_NONE);
}
