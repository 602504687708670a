/*
 * The way from memblock to free pages. Each allocator provides the tables of the next:
 *
 *	prepare   memblock allocates the bitmap, which is then filled from memblock's lists
 *	          bootmem allocates mem_map and the zones' wait tables
 *	release   bootmem's free pages go to the buddy allocator, then highmem, which has no bitmap,
 *	          and last the tables that are no longer needed
 */
#include <mm/handover/banks.h>
#include <mm/handover/handover.h>
#include <string.h>

#define SPARE_CLAIMS 12 /* for the other tables, and page 0 */

/* For sparse RAM: one table with a section, and room for a bootmem node, for each bank. */
struct bank_table {
	bootmem_data_t *nodes;
	struct mem_section *sections;
};

static bool alloc_bank_table(const struct ram_layout *layout, struct bank_table *table,
			     struct safe_text *cause)
{
	unsigned long start, end = 0;

	table->nodes = earlymem_alloc_table_as(
		layout->banks * (sizeof(*table->nodes) + sizeof(*table->sections)), PAGE_SIZE,
		"bank table", CLAIM_ROLE_TABLE, cause);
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

static bool alloc_bitmaps(pg_data_t *node, const struct ram_layout *layout,
			  bootmem_data_t *more_nodes, struct safe_text *cause)
{
	for (unsigned long start, end = 0;
	     earlymem_next_bank(layout, &start, &end) && start < layout->low_end;) {
		const unsigned long stop = MIN(end, layout->low_end);
		const void *map =
			earlymem_alloc_table_as(bootmem_bootmap_bytes(stop - start), PAGE_SIZE,
						earlymem_bitmap_owner, CLAIM_ROLE_BITMAP, cause);
		unsigned long map_pfn;

		if (!map)
			return false;
		map_pfn = pfn_down(earlymem_virt_to_phys(map));
		if (start == layout->start)
			init_bootmem_node(node, map_pfn, start, stop);
		else
			init_bootmem_bank(more_nodes++, node->node_id, map_pfn, start, stop);
	}
	return true;
}

static void mark_in_bank(const bootmem_data_t *bdata, unsigned long start, unsigned long end,
			 bool taken)
{
	const struct pfn_range frames = { MAX(start, bdata->node_min_pfn),
					  MIN(end, bdata->node_low_pfn) };

	if (frames.start < frames.end)
		earlymem_bootmem_mark(taken ? "reserve_bootmem" : "free_bootmem", frames, taken);
}

/* Everything starts taken: free the RAM that can be used, then take the reservations back. */
static void fill_bitmap(const bootmem_data_t *bdata)
{
	const struct memblock_region *region;
	phys_addr_t start, end;
	uint64_t i;

	for_each_mem_range(i, &start, &end)
		mark_in_bank(bdata, pfn_up(start), pfn_down(end), false);
	for_each_reserved_mem_region(region)
		if (region->size)
			mark_in_bank(bdata, pfn_down(region->base),
				     pfn_up(memblock_region_end(region)), true);
}

static void log_bitmap(const bootmem_data_t *bdata)
{
	const unsigned long pages = bdata->node_low_pfn - bdata->node_min_pfn;
	const unsigned long free = bootmem_free_pages(bdata);

	earlymem_log("bootmem: node 0 pfn [0x%lx, 0x%lx) bitmap %lu bytes at %s, %lu free, %lu "
		     "reserved\n",
		     bdata->node_min_pfn, bdata->node_low_pfn, bootmem_bootmap_bytes(pages),
		     ADDR_TEXT(earlymem_virt_to_phys(bdata->node_bootmem_map)), free, pages - free);
}

static void record_table(const void *table, phys_addr_t bytes, const char *owner)
{
	earlymem_record_table(earlymem_virt_to_phys(table), PAGE_ALIGN(bytes), owner,
			      CLAIM_ROLE_TABLE);
}

/* earlymem_init_node(), or what stands in for it. */
typedef int init_node_fn(pg_data_t *node, const unsigned long *zones_size, unsigned long start_pfn,
			 const unsigned long *zholes_size);

static bool init_zones(init_node_fn *init_node, pg_data_t *node, const struct ram_layout *layout,
		       struct mem_section *sections, struct safe_text *cause)
{
	const unsigned long sizes[MAX_NR_ZONES] = {
		[ZONE_NORMAL] = layout->low_end - layout->start,
		[ZONE_HIGHMEM] = layout->end - layout->low_end,
	};
	const unsigned long holes[MAX_NR_ZONES] = {
		[ZONE_NORMAL] = earlymem_hole_pages(layout->start, layout->low_end),
		[ZONE_HIGHMEM] = earlymem_hole_pages(layout->low_end, layout->end),
	};
	const struct zone *zone;

	if (!claims_have_room(layout->banks + (layout->low_end < layout->end ? 2 : 1))) {
		text_set(cause, "the ledger has no room for mem_map and the wait tables", NULL);
		return false;
	}
	node->sections = sections;
	node->nr_sections = layout->banks;
	if (init_node(node, sizes, layout->start, holes)) {
		text_set(cause, "too little RAM for mem_map and the wait tables of ",
			 earlymem_decimal(layout->end - layout->start - holes[ZONE_NORMAL] -
					  holes[ZONE_HIGHMEM])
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
	array = earlymem_alloc_table_as(max * sizeof(*array), PAGE_SIZE, "claims ledger",
					CLAIM_ROLE_LEDGER, cause);
	return array && !claims_use_array(array, PAGE_ALIGN(max * sizeof(*array)) / sizeof(*array));
}

/* The last allocations from memblock. bootmem is in charge after this. */
static bool arm_bootmem_init(pg_data_t *node, const struct ram_layout *layout,
			     struct bank_table *table, struct safe_text *cause)
{
	const bootmem_data_t *bdata;

	if (!enlarge_ledger(layout, cause))
		return false;
	if (!keep_back_page_0(layout)) {
		text_set(cause, "page 0 cannot be kept back", NULL);
		return false;
	}
	if (layout->sparse && !alloc_bank_table(layout, table, cause))
		return false;
	if (!alloc_bitmaps(node, layout, table->nodes, cause))
		return false;
	for_each_bootmem_node(bdata)
		fill_bitmap(bdata);
	return true;
}

/* Give back what was claimed from this serial number on. Grown arrays stay in use. */
static void undo(unsigned long first_serial)
{
	const bool debug = bootmem_debug;

	bootmem_reset();
	bootmem_debug = debug;
	for (unsigned long i = claims_ledger.cnt; i--;) {
		const struct claim claim = claims_ledger.entries[i];

		if (claim.serial >= first_serial && claim.role != CLAIM_ROLE_ARRAY &&
		    claim.role != CLAIM_ROLE_LEDGER)
			memblock_unclaim(claim.base, claim.size);
	}
}

static int refuse(struct safe_text *cause, int error, const char *why)
{
	text_set(cause, why, NULL);
	return error;
}

static int check_start(struct ram_layout *layout, struct safe_text *cause)
{
	if (!cause)
		return earlymem_refuse("earlymem_pages_prepare", -EINVAL,
				       "the place for a cause is NULL");
	if (earlymem_in_charge != MEMBLOCK_IN_CHARGE || !list_empty(&bdata_list) ||
	    next_populated_zone(NULL))
		return refuse(cause, -EPERM, "memblock has handed its memory over already");
	*layout = earlymem_ram_layout();
	if (layout->start == layout->low_end)
		return refuse(cause, -ENOMEM,
			      "no whole page of RAM lies below memblock.current_limit");
	if (layout->banks > MAX_SECTIONS)
		return refuse(cause, -ENOMEM, "RAM has more banks than the limit of 4096");
	return 0;
}

static bool build_tables(pg_data_t *node, init_node_fn *init_node, const struct ram_layout *layout,
			 struct safe_text *cause)
{
	struct bank_table table = { NULL, NULL };

	if (!arm_bootmem_init(node, layout, &table, cause) ||
	    !init_zones(init_node, node, layout, table.sections, cause))
		return false;
	if (pfn_down(memblock_end_of_DRAM()) == PFN_LIMIT)
		earlymem_log("pages: RAM from %s up is not used: its frames have no numbers\n",
			     ADDR_TEXT(PFN_PHYS(PFN_LIMIT)));
	return true;
}

static int init_node_and_log(pg_data_t *node, const unsigned long *zones_size,
			     unsigned long start_pfn, const unsigned long *zholes_size)
{
	const bootmem_data_t *bdata;

	for_each_bootmem_node(bdata)
		log_bitmap(bdata);
	return free_area_init_node(node->node_id, zones_size, start_pfn, zholes_size);
}

int earlymem_pages_prepare(struct safe_text *cause)
{
	const unsigned long first_serial = claims_ledger.serials;
	struct ram_layout layout;
	const int error = check_start(&layout, cause);

	if (error || build_tables(NODE_DATA(0), init_node_and_log, &layout, cause))
		return error;
	undo(first_serial);
	return -ENOMEM;
}

int earlymem_pages_prepare_lean(struct safe_text *cause)
{
	const unsigned long first_serial = claims_ledger.serials;
	pg_data_t *const earlier = earlymem_nodes[0];
	struct ram_layout layout;
	const int error = check_start(&layout, cause);
	struct {
		pg_data_t node;
		bootmem_data_t bdata;
	} * table;

	if (error)
		return error;
	table = earlymem_alloc_table_as(sizeof(*table), PAGE_SIZE, "bank table", CLAIM_ROLE_TABLE,
					cause);
	if (!table)
		return -ENOMEM;
	memset(table, 0, sizeof(*table));
	table->node.bdata = &table->bdata;
	earlymem_nodes[0] = &table->node;
	if (build_tables(&table->node, earlymem_init_node, &layout, cause))
		return 0;
	earlymem_nodes[0] = earlier;
	undo(first_serial);
	return -ENOMEM;
}
