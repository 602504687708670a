/*
 * The first half of the way from memblock to free pages. Each allocator provides the tables of the
 * next: memblock allocates the bitmap, which is then filled from memblock's lists, and bootmem
 * allocates mem_map and the zones' wait tables. release.c has the second half.
 */
#include <mm/handover/banks.h>
#include <mm/handover/handover.h>
#include <string.h>

#define SPARE_CLAIMS 12 /* for the other tables, and page 0 */

/* Sparse RAM needs a bootmem node and a section of mem_map for each bank. One table holds both. */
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

/* The page whose address or pointer is 0 is never free. Its claim tells the map why. */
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

/* Give each bank of lowmem a bitmap. The first uses the node's own bootmem_data_t. */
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

static void mark_in_bank(const bootmem_data_t *bdata, const char *call, struct pfn_range frames,
			 bool taken)
{
	frames.start = MAX(frames.start, bdata->node_min_pfn);
	frames.end = MIN(frames.end, bdata->node_low_pfn);
	if (frames.start < frames.end)
		earlymem_bootmem_mark(call, frames, taken);
}

/*
 * Copy memblock's lists into a bitmap whose bits are all set. The order is Linux's, and
 * bootmem_debug shows it: first free all RAM, and then mark the reservations as taken.
 */
static void copy_lists_to_bitmap(const bootmem_data_t *bdata)
{
	struct pfn_range ram = { 0, bdata->node_min_pfn };
	const struct memblock_region *region;

	while (earlymem_next_mappable(&ram) && ram.start < bdata->node_low_pfn)
		mark_in_bank(bdata, "free_bootmem", ram, false);
	for_each_reserved_mem_region(region) {
		const struct pfn_range frames = { pfn_down(region->base),
						  pfn_up(memblock_region_end(region)) };

		mark_in_bank(bdata, "reserve_bootmem", frames, true);
	}
}

static void fill_bitmaps(void)
{
	struct freeable_walk walk = { .skips_reserved = false };
	const bootmem_data_t *bdata;

	claims_sort();
	for_each_bootmem_node(bdata) {
		const struct pfn_range bank = { bdata->node_min_pfn, bdata->node_low_pfn };
		unsigned long done = bank.start;

		copy_lists_to_bitmap(bdata);
		/*
		 * The lists do not show every page that must stay taken: a claim may have been
		 * recorded without a reservation. So mark all that lies between the freeable runs.
		 */
		while (earlymem_next_freeable(&walk, bank)) {
			mark_in_bank(bdata, NULL, (struct pfn_range){ done, walk.run.start }, true);
			done = walk.run.end;
		}
		mark_in_bank(bdata, NULL, (struct pfn_range){ done, bank.end }, true);
	}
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

/* The bytes of the largest piece of mem_map. */
static uint64_t largest_mem_map(const struct ram_layout *layout)
{
	unsigned long start, end = 0, pages = 0;

	while (earlymem_next_bank(layout, &start, &end))
		pages = MAX(pages, ROUND_UP(end, MAX_ORDER_NR_PAGES) -
					   ROUND_DOWN(start, MAX_ORDER_NR_PAGES));
	return (uint64_t)pages * sizeof(struct page);
}

/* Say why bootmem had no room for the tables of `ram_pages` pages. */
static void explain_no_room(const struct ram_layout *layout, unsigned long ram_pages,
			    struct safe_text *cause)
{
	const uint64_t needed = largest_mem_map(layout);
	const uint64_t largest = earlymem_bootmem_largest_run();
	const bootmem_data_t *bdata;
	uint64_t free = 0;

	for_each_bootmem_node(bdata)
		free += (uint64_t)bootmem_free_pages(bdata) * PAGE_SIZE;
	if (largest < needed && needed < free)
		earlymem_set_cause(cause, "mem_map needs ", SIZE_TEXT(needed),
				   " in one piece, and the largest free piece of lowmem is ",
				   SIZE_TEXT(largest), NULL);
	else
		earlymem_set_cause(cause, "too little RAM for mem_map and the wait tables of ",
				   earlymem_decimal(ram_pages).text, " pages", NULL);
}

/* The step that sets up the zones: earlymem_init_node(), or a function that also logs. */
typedef int init_node_fn(pg_data_t *node, const unsigned long *zones_size, unsigned long start_pfn,
			 const unsigned long *zholes_size);

/* Set up the zones Normal and HighMem, and record their tables in the ledger. */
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

	node->sections = sections;
	node->nr_sections = layout->banks;
	if (init_node(node, sizes, layout->start, holes)) {
		explain_no_room(layout,
				layout->end - layout->start - holes[ZONE_NORMAL] -
					holes[ZONE_HIGHMEM],
				cause);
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

/* Make the last allocations from memblock, and fill the bitmaps. bootmem is then in charge. */
static bool arm_bootmem_init(pg_data_t *node, const struct ram_layout *layout,
			     struct bank_table *table, struct safe_text *cause)
{
	if (!keep_back_page_0(layout)) {
		earlymem_set_cause(cause, "page 0 cannot be kept back", NULL);
		return false;
	}
	if (layout->sparse && !alloc_bank_table(layout, table, cause))
		return false;
	if (!alloc_bitmaps(node, layout, table->nodes, cause))
		return false;
	fill_bitmaps();
	return true;
}

/*
 * After a failure, put memblock in charge again, and free the tables that were claimed from this
 * serial number on. A list or a ledger that has grown meanwhile is in use, so it stays.
 */
static void undo(unsigned long first_serial)
{
	INIT_LIST_HEAD(&bdata_list);
	earlymem_phase = PHASE_MEMBLOCK;
	for (unsigned long i = claims_ledger.cnt; i--;) {
		const struct claim *const claim = &claims_ledger.entries[i];

		if (claim->serial >= first_serial && claim->role != CLAIM_ROLE_ARRAY &&
		    claim->role != CLAIM_ROLE_LEDGER)
			earlymem_free_table(claim);
	}
}

static int refuse(struct safe_text *cause, int error, const char *why)
{
	earlymem_set_cause(cause, why, NULL);
	return error;
}

/* Check that the pages can be set up, work out their layout, and make room for the claims. */
static int begin(struct ram_layout *layout, struct safe_text *cause)
{
	if (!cause)
		return earlymem_refuse("earlymem_pages_prepare", -EINVAL,
				       "the place for a cause is NULL");
	if (earlymem_phase != PHASE_MEMBLOCK)
		return refuse(cause, -EPERM, "memblock has handed its memory over already");
	if (!list_empty(&bdata_list) || nr_all_pages)
		return refuse(cause, -EPERM, "the host has set up a bitmap or a zone of its own");
	*layout = earlymem_ram_layout();
	if (layout->start == layout->low_end)
		return refuse(cause, -ENOMEM,
			      "no whole page of RAM lies below memblock.current_limit");
	if (layout->banks > MAX_SECTIONS)
		return refuse(cause, -ENOMEM, "RAM has more banks than the limit of 4096");
	/* Each bank has a bitmap and a piece of mem_map to record. */
	return earlymem_make_ledger_room(2 * layout->banks + SPARE_CLAIMS, cause) ? 0 : -ENOMEM;
}

/* Build the bitmaps, and then the zones. After a failure the caller must call undo(). */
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
	struct ram_layout layout = { 0 };
	const int error = begin(&layout, cause);

	if (error || build_tables(NODE_DATA(0), init_node_and_log, &layout, cause))
		return error;
	undo(first_serial);
	return -ENOMEM;
}

int earlymem_pages_prepare_lean(struct safe_text *cause)
{
	const unsigned long first_serial = claims_ledger.serials;
	pg_data_t *const earlier = earlymem_nodes[0];
	struct ram_layout layout = { 0 };
	const int error = begin(&layout, cause);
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
