/*
 * bootmem: the allocator that Linux used before memblock took its place.
 *
 * It keeps one bit for each page, set if the page is taken. That is simple, but the bitmap needs
 * memory before there is an allocator, so the caller says where it goes: 16 KiB for 512 MiB.
 *
 *	frame    0x60000  0x60001  0x60002  0x60003  0x60004
 *	bit         1        1        0        0        1
 *
 * A frame, or pfn, is an address divided by the page size. This file registers the bitmaps; mark.c
 * sets and clears bits, and alloc.c searches them. The calls that free and reserve must also
 * respect claims and zones, so they are in mm/handover.
 */
#include <mm/bootmem/bootmem.h>

struct list_head bdata_list = { &bdata_list, &bdata_list };
bool bootmem_debug;
const char *bootmem_caller;

unsigned long bootmem_bootmap_bytes(unsigned long pages)
{
	return (pages / BITS_PER_LONG + (pages % BITS_PER_LONG != 0)) * sizeof(long);
}

unsigned long bootmem_bootmap_pages(unsigned long pages)
{
	return PFN_UP(bootmem_bootmap_bytes(pages));
}

/* Why this cannot be a new node; NULL if it can. */
static const char *check_node(const bootmem_data_t *bdata, unsigned long map, unsigned long start,
			      unsigned long end)
{
	const bootmem_data_t *other;

	if (earlymem_phase == PHASE_BUDDY)
		return BOOTMEM_HANDED_OVER;
	if (!bdata)
		return "no such node";
	if (map >= PFN_LIMIT)
		return "the bitmap lies past the address space";
	if (start >= end || end > PFN_LIMIT)
		return "the range is empty or runs past the address space";
	for_each_bootmem_node(other) {
		if (other == bdata)
			return "the node is registered already";
		if (start < other->node_low_pfn && other->node_min_pfn < end)
			return "it overlaps another node";
	}
	return earlymem_phys_to_virt(PFN_PHYS(map)) ? NULL : "the bitmap's pointer would be NULL";
}

unsigned long init_bootmem_bank(bootmem_data_t *bdata, int nid, unsigned long freepfn,
				unsigned long startpfn, unsigned long endpfn)
{
	const char *fault = check_node(bdata, freepfn, startpfn, endpfn);
	const unsigned long bytes = bootmem_bootmap_bytes(endpfn - startpfn);
	struct list_head *place = &bdata_list;
	bootmem_data_t *other;

	if (fault) {
		earlymem_log("init_bootmem_node: refused: pfn [0x%lx, 0x%lx): %s\n", startpfn,
			     endpfn, fault);
		return 0;
	}
	*bdata = (bootmem_data_t){
		.node_min_pfn = startpfn,
		.node_low_pfn = endpfn,
		.node_bootmem_map = earlymem_phys_to_virt(PFN_PHYS(freepfn)),
		.nid = nid,
	};
	bitmap_set(bdata->node_bootmem_map, 0, bytes * 8);
	for_each_bootmem_node(other)
		if (other->node_min_pfn < startpfn)
			place = &other->list;
	list_add(&bdata->list, place);
	return bytes;
}

unsigned long init_bootmem_node(pg_data_t *pgdat, unsigned long freepfn, unsigned long startpfn,
				unsigned long endpfn)
{
	return init_bootmem_bank(pgdat ? pgdat->bdata : NULL, pgdat ? pgdat->node_id : NUMA_NO_NODE,
				 freepfn, startpfn, endpfn);
}
