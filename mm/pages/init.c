/* The way from memblock to free pages. */
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/log.h>
#include <mm/pages/banks.h>
#include <mm/pages/internal.h>
#include <mm/pages_init.h>

#define SPARE_CLAIMS 12 /* for the other tables, and page 0 */

static const char ledger_owner[] = "claims ledger";

/* Where the first half left lowmem's end, in frames. */
static unsigned long low_end_pfn;

/* For sparse RAM: one table with a section, and room for a bootmem node, for each bank. */
struct bank_table {
	bootmem_data_t *nodes;
	struct mem_section *sections;
};

static bool alloc_bank_table(const struct ram_layout *layout, struct bank_table *table,
			     struct safe_text *cause)
{
	unsigned long start, end = 0;

	table->nodes = earlymem_alloc_table(
		layout->banks * (sizeof(*table->nodes) + sizeof(*table->sections)), PAGE_SIZE,
		"bank table", cause);
	if (!table->nodes)
		return false;
	table->sections = (struct mem_section *)(table->nodes + layout->banks);
	for (struct mem_section *section = table->sections;
	     earlymem_next_bank(layout, &start, &end); section++) {
		start = ROUND_DOWN(start, MAX_ORDER_NR_PAGES);
		*section = (struct mem_section){ start, ROUND_UP(end, MAX_ORDER_NR_PAGES) - start,
						 NULL };
	}
	return true;
}

/* Address 0 and a NULL pointer both mean failure, so no page may have either. */
static bool keep_back_page_0(const struct ram_layout *layout)
{
	phys_addr_t start, end;
	uint64_t i;

	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_HOTPLUG, &start, &end, NULL)
		if (pfn_down(start) < layout->low_end &&
		    (!start || !earlymem_phys_to_virt(start)) && end - start >= PAGE_SIZE &&
		    memblock_claim(start, PAGE_SIZE, "page 0", CLAIM_METADATA))
			return false;
	return true;
}

static bool alloc_bitmaps(const struct ram_layout *layout, bootmem_data_t *more_nodes,
			  struct safe_text *cause)
{
	for (unsigned long start, end = 0;
	     earlymem_next_bank(layout, &start, &end) && start < layout->low_end;) {
		const unsigned long stop = MIN(end, layout->low_end);
		const void *map = earlymem_alloc_table(bootmem_bootmap_bytes(stop - start),
						       PAGE_SIZE, earlymem_bitmap_owner, cause);

		if (!map)
			return false;
		init_bootmem_bank(start == layout->start ? NODE_DATA(0)->bdata : more_nodes++, 0,
				  pfn_down(earlymem_virt_to_phys(map)), start, stop);
	}
	return true;
}

/* Everything starts taken: free the RAM that can be used, then take the reservations back. */
static void fill_bitmap(const bootmem_data_t *bdata)
{
	const phys_addr_t low = PFN_PHYS(bdata->node_min_pfn), high = PFN_PHYS(bdata->node_low_pfn);
	const unsigned long pages = bdata->node_low_pfn - bdata->node_min_pfn;
	const struct memblock_region *region;
	phys_addr_t start, end;
	unsigned long free;
	uint64_t i;

	for_each_mem_range(i, &start, &end)
		if (MAX(start, low) < MIN(end, high))
			free_bootmem(MAX(start, low), MIN(end, high) - MAX(start, low));
	for_each_reserved_mem_region(region) {
		start = MAX(region->base, low);
		end = MIN(memblock_region_end(region), high);
		if (start < end)
			reserve_bootmem(start, end - start, BOOTMEM_DEFAULT);
	}

	free = bootmem_free_pages(bdata);
	earlymem_log("bootmem: node 0 pfn [0x%lx, 0x%lx) bitmap %lu bytes at %s, %lu free, %lu "
		     "reserved\n",
		     bdata->node_min_pfn, bdata->node_low_pfn, bootmem_bootmap_bytes(pages),
		     ADDR_TEXT(earlymem_virt_to_phys(bdata->node_bootmem_map)), free, pages - free);
}

static void record_table(const void *table, phys_addr_t bytes, const char *owner)
{
	claims_record(&(struct claim){ .base = earlymem_virt_to_phys(table),
				       .size = PAGE_ALIGN(bytes),
				       .owner.name = owner,
				       .kind = CLAIM_METADATA });
}

static bool init_zones(const struct ram_layout *layout, struct mem_section *sections,
		       struct safe_text *cause)
{
	const unsigned long sizes[MAX_NR_ZONES] = {
		[ZONE_NORMAL] = layout->low_end - layout->start,
		[ZONE_HIGHMEM] = layout->end - layout->low_end,
	};
	const unsigned long holes[MAX_NR_ZONES] = {
		[ZONE_NORMAL] = earlymem_hole_pages(layout->start, layout->low_end),
		[ZONE_HIGHMEM] = earlymem_hole_pages(layout->low_end, layout->end),
	};
	const pg_data_t *node = NODE_DATA(0);
	const struct zone *zone;

	if (!claims_have_room(layout->banks + (layout->low_end < layout->end ? 2 : 1))) {
		*cause = text_join("the ledger has no room for mem_map and the wait tables", NULL);
		return false;
	}
	if (earlymem_init_sparse_node(0, sizes, layout->start, holes, sections, layout->banks)) {
		*cause = text_join("too little RAM for mem_map and the wait tables of ",
				   earlymem_decimal(layout->end - layout->start -
						    holes[ZONE_NORMAL] - holes[ZONE_HIGHMEM])
					   .text,
				   " pages", NULL);
		return false;
	}
	for (unsigned long i = 0; i < node_section_count(node); i++)
		record_table(node_section(node, i).map,
			     node_section(node, i).pages * sizeof(struct page), "mem_map");
	for_each_populated_zone(zone)
		record_table(zone->wait_table,
			     zone->wait_table_hash_nr_entries * sizeof(wait_queue_head_t),
			     "wait table");
	return true;
}

/* Each bank has a bitmap and a mem_map to record, which can be more than a ledger holds. */
static bool enlarge_ledger(const struct ram_layout *layout, struct safe_text *cause)
{
	const unsigned long max = claims_ledger.cnt + 2 * layout->banks + SPARE_CLAIMS;
	struct claim *array;

	if (max <= claims_ledger.max)
		return true;
	array = earlymem_alloc_table(max * sizeof(*array), PAGE_SIZE, ledger_owner, cause);
	return array && !claims_use_array(array, PAGE_ALIGN(max * sizeof(*array)) / sizeof(*array));
}

static bool build_tables(const struct ram_layout *layout, struct safe_text *cause)
{
	struct bank_table table = { NULL, NULL };
	const bootmem_data_t *bdata;

	if (!enlarge_ledger(layout, cause))
		return false;
	if (!keep_back_page_0(layout)) {
		*cause = text_join("page 0 cannot be kept back", NULL);
		return false;
	}
	if ((layout->sparse && !alloc_bank_table(layout, &table, cause)) ||
	    !alloc_bitmaps(layout, table.nodes, cause))
		return false;
	for_each_bootmem_node(bdata)
		fill_bitmap(bdata);
	return init_zones(layout, table.sections, cause);
}

/* Give back what was claimed from this serial number on. Grown arrays stay in use. */
static void undo(unsigned long first_serial)
{
	const bool debug = bootmem_debug;

	bootmem_reset();
	bootmem_debug = debug;
	for (unsigned long i = claims_ledger.cnt; i--;) {
		const struct claim claim = claims_ledger.entries[i];

		if (claim.serial >= first_serial && claim.owner.name != earlymem_array_owner &&
		    claim.owner.name != ledger_owner)
			memblock_unclaim(claim.base, claim.size);
	}
}

static int refuse(struct safe_text *cause, int error, const char *why)
{
	*cause = text_join(why, NULL);
	return error;
}

int earlymem_pages_prepare(struct safe_text *cause)
{
	const unsigned long first_serial = claims_ledger.serials;
	struct ram_layout layout;

	if (memblock.retired || !list_empty(&bdata_list) || next_populated_zone(NULL))
		return refuse(cause, -EPERM, "memblock has handed its memory over already");
	layout = earlymem_ram_layout();
	if (layout.start == layout.low_end)
		return refuse(cause, -ENOMEM,
			      "no whole page of RAM lies below memblock.current_limit");
	if (layout.banks > MAX_SECTIONS)
		return refuse(cause, -ENOMEM, "RAM has more banks than the limit of 4096");
	if (!build_tables(&layout, cause)) {
		undo(first_serial);
		return -ENOMEM;
	}
	if (pfn_down(memblock_end_of_DRAM()) == PFN_LIMIT)
		earlymem_log("pages: RAM from %s up is not used: its frames have no numbers\n",
			     ADDR_TEXT(PFN_PHYS(PFN_LIMIT)));
	low_end_pfn = layout.low_end;
	memblock_retire();
	return 0;
}

void earlymem_pages_release(void)
{
	const bootmem_data_t *bdata;
	phys_addr_t start, end;
	uint64_t i;

	free_all_bootmem();
	for_each_bootmem_node(bdata)
		claims_forget(
			earlymem_virt_to_phys(bdata->node_bootmem_map),
			PFN_PHYS(bootmem_bootmap_pages(bdata->node_low_pfn - bdata->node_min_pfn)),
			CLAIM_METADATA);
	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_HOTPLUG, &start, &end, NULL)
		free_reserved_pages(MAX(pfn_up(start), low_end_pfn), pfn_down(end));
}

int earlymem_pages_init(void)
{
	struct safe_text cause;
	const int error = earlymem_pages_prepare(&cause);

	if (error)
		earlymem_log("%s: %s\n", __func__, cause.text);
	else
		earlymem_pages_release();
	return error;
}
