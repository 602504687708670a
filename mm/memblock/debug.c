/* Printing memblock's calls and lists, in the forms that Linux's memblock=debug has. */
#include <mm/common/callers.h>
#include <mm/memblock/internal.h>

static void log_call(const char *call, phys_addr_t base, phys_addr_t size)
{
	const phys_addr_t end = range_end(base, size);

	earlymem_log("%s: %s %s\n", call, end > base ? SPAN_TEXT(base, end - base) : "[nothing]",
		     memblock.caller ? memblock.caller : "(unnamed caller)");
}

void earlymem_trace_taking(const char *call, phys_addr_t base, phys_addr_t size)
{
	if (earlymem_note_caller)
		earlymem_note_caller(memblock.caller ? memblock.caller : call, base, size);
	memblock_trace(call, base, size);
}

void memblock_set_debug(bool enable)
{
	memblock.trace = enable ? log_call : NULL;
	if (enable)
		memblock.trace_taking = earlymem_trace_taking;
}

void memblock_dump(const struct memblock_type *type)
{
	earlymem_log(" %s.cnt  = 0x%lx\n", type->name, type->cnt);
	for (unsigned long i = 0; i < type->cnt; i++) {
		const struct memblock_region *region = &type->regions[i];
		const phys_addr_t last = memblock_region_end(region) - 1;

		earlymem_log(" %s[0x%lx]\t[%s-%s], %s bytes", type->name, i,
			     ADDR_TEXT(region->base), ADDR_TEXT(last), ADDR_TEXT(region->size));
		if (region->size && numa_valid_node(region->nid))
			earlymem_log(" on node %d", region->nid);
		earlymem_log(" flags: 0x%x\n", (unsigned int)region->flags);
	}
}

void memblock_dump_all(void)
{
	earlymem_log("MEMBLOCK configuration:\n");
	earlymem_log(" memory size = %s reserved size = %s\n",
		     ADDR_TEXT(memblock.memory.total_size),
		     ADDR_TEXT(memblock.reserved.total_size));
	memblock_dump(&memblock.memory);
	memblock_dump(&memblock.reserved);
}

void memblock_show(const struct memblock_type *type)
{
	for (unsigned long i = 0; i < regions_used(type); i++) {
		const struct memblock_region *region = &type->regions[i];

		earlymem_log("%4lu: %s..%s ", i, ADDR_TEXT(region->base),
			     ADDR_TEXT(memblock_region_end(region) - 1));
		if (numa_valid_node(region->nid))
			earlymem_log("%4d", region->nid);
		else
			earlymem_log("%4s", "x");
		earlymem_log("%s%s%s%s\n", region->flags ? "" : " NONE",
			     memblock_is_hotpluggable(region) ? " HOTPLUG" : "",
			     memblock_is_mirror(region) ? " MIRROR" : "",
			     memblock_is_nomap(region) ? " NOMAP" : "");
	}
}
