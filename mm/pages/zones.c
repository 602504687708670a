/*
 * Setting up a node: its zones' figures, mem_map, wait tables and empty free lists.
 *
 * A node is the RAM that is near one group of CPUs; most boards have one. A zone is the part of a
 * node that suits one kind of user, and has free lists of its own:
 *
 *	| DMA: old devices reach it | Normal: always mapped | HighMem: mapped on demand |
 *
 * Every page starts out Reserved, so a page that nobody frees later is never handed out.
 */
#include <mm/arch/arm/arm.h>
#include <mm/bootmem/bootmem.h>
#include <mm/log.h>
#include <mm/pages/pages.h>

#define PAGES_PER_WAIT_QUEUE 256
#define MIN_WAIT_QUEUES 4
#define MAX_WAIT_QUEUES 4096

struct page *mem_map;
unsigned long nr_all_pages;
unsigned long nr_kernel_pages;
static unsigned long dma_reserve;

void set_dma_reserve(unsigned long pages)
{
	dma_reserve = pages;
}

static void clear_node(pg_data_t *node)
{
	*node = (pg_data_t){ .node_id = node->node_id, .bdata = node->bdata };
}

void earlymem_forget_zones(void)
{
	for (int nid = 0; nid < MAX_NUMNODES; nid++) {
		if (earlymem_nodes[nid])
			clear_node(earlymem_nodes[nid]);
		earlymem_nodes[nid] = NULL;
	}
	mem_map = NULL;
	nr_all_pages = nr_kernel_pages = dma_reserve = 0;
}

/*
 * Allocate a table from bootmem, not zeroed. It takes whole pages, so that a set-up that fails can
 * give all of it back.
 */
static void *alloc_table(pg_data_t *node, const char *what, uint64_t bytes)
{
	void *table = bytes < PHYS_ADDR_MAX / 2 ?
			      bootmem_alloc_raw(node, (phys_addr_t)PAGE_ALIGN(bytes), PAGE_SIZE) :
			      NULL;

	if (table)
		return table;
	earlymem_log("zones: node %d has no room for its %s (%s)\n", node->node_id, what,
		     SIZE_TEXT(bytes));
	return NULL;
}

static void free_table(const void *table, size_t bytes)
{
	const unsigned long pfn = table ? pfn_down(earlymem_virt_to_phys(table)) : 0;

	if (table)
		earlymem_bootmem_mark("free_bootmem",
				      (struct pfn_range){ pfn, pfn + PFN_UP(bytes) }, false);
}

static bool alloc_node_mem_map(pg_data_t *node)
{
	/* mem_map covers whole blocks of the largest order, so every buddy has a struct page. */
	const unsigned long start = ROUND_DOWN(node->node_start_pfn, MAX_ORDER_NR_PAGES);
	const unsigned long end =
		ROUND_UP(node->node_start_pfn + node->node_spanned_pages, MAX_ORDER_NR_PAGES);
	struct mem_section whole = { start, end - start, NULL };
	struct mem_section *const sections = node->sections ? node->sections : &whole;
	const unsigned long count = node_section_count(node);

	for (unsigned long i = 0; i < count; i++) {
		sections[i].map = alloc_table(node, "mem_map",
					      (uint64_t)sections[i].pages * sizeof(struct page));
		if (!sections[i].map)
			return false;
	}
	node->map = sections->map;
	node->map_start_pfn = sections->start_pfn;
	node->map_pages = sections->pages;
	node->node_mem_map = node->map + (node->node_start_pfn - node->map_start_pfn);
	return true;
}

/* Count the zone's frames that have a struct page. */
static unsigned long mapped_pages(const pg_data_t *node, const struct zone *zone)
{
	unsigned long pages = 0;

	for (unsigned long i = 0; i < node_section_count(node); i++) {
		const struct mem_section section = node_section(node, i);
		const unsigned long start = MAX(section.start_pfn, zone->zone_start_pfn);
		const unsigned long end = MIN(section.start_pfn + section.pages,
					      zone->zone_start_pfn + zone->spanned_pages);

		pages += start < end ? end - start : 0;
	}
	return pages;
}

static bool zone_wait_table_init(pg_data_t *node, struct zone *zone, unsigned long pages)
{
	unsigned long queues = MIN_WAIT_QUEUES;

	while (queues < pages / PAGES_PER_WAIT_QUEUE && queues < MAX_WAIT_QUEUES)
		queues *= 2;
	zone->wait_table_hash_nr_entries = queues;
	zone->wait_table = alloc_table(node, "wait table", queues * sizeof(wait_queue_head_t));
	if (!zone->wait_table)
		return false;
	for (unsigned long i = 0; i < queues; i++)
		INIT_LIST_HEAD(&zone->wait_table[i].task_list);
	return true;
}

static void zone_init_free_lists(struct zone *zone)
{
	for (int order = 0; order < MAX_ORDER; order++)
		for (int type = 0; type < MIGRATE_TYPES; type++)
			INIT_LIST_HEAD(&zone->free_area[order].free_list[type]);
}

/*
 * Make every struct page of a zone Reserved, in holes too. mem_map is rounded outward, and its
 * pages below and above the node count as part of the node's first and last zone.
 */
static void memmap_init(pg_data_t *node, enum zone_type type)
{
	const struct zone *zone = &node->node_zones[type];
	const unsigned long flags = PG_RESERVED | (unsigned long)type << PAGE_ZONE_SHIFT |
				    (unsigned long)node->node_id << PAGE_NODE_SHIFT;
	unsigned long start = zone->zone_start_pfn, end = start + zone->spanned_pages;

	if (start == node->node_start_pfn)
		start = 0;
	if (end == node->node_start_pfn + node->node_spanned_pages)
		end = ~0UL;

	for (unsigned long i = 0; i < node_section_count(node); i++) {
		const struct mem_section section = node_section(node, i);
		const unsigned long first = MAX(start, section.start_pfn) - section.start_pfn;
		const unsigned long stop =
			MIN(MAX(end, section.start_pfn) - section.start_pfn, section.pages);

		if (first >= stop)
			continue;
		earlymem_fill_reserved(section.map + first, stop - first,
				       flags | i << PAGE_SECTION_SHIFT);
		for (unsigned long head = ROUND_UP(first, pageblock_nr_pages); head < stop;
		     head += pageblock_nr_pages)
			set_page_field(&section.map[head], PAGE_MIGRATE_SHIFT, MIGRATE_MOVABLE);
	}
}

/* Work out a zone's figures as Linux 3.x does. `pages` of its frames have a struct page. */
static void size_zone(struct zone *zone, unsigned long pages, unsigned long reserve)
{
	zone->memmap_pages = PFN_UP((uint64_t)pages * sizeof(struct page));
	zone->present_pages = zone->spanned_pages - zone->hole_pages;
	/*
	 * If a zone has fewer pages than its mem_map fills, that lies elsewhere: subtract nothing.
	 */
	if (zone->present_pages >= zone->memmap_pages)
		zone->present_pages -= zone->memmap_pages;
	if (zone->present_pages > reserve)
		zone->present_pages -= reserve;
}

static bool free_area_init_core(pg_data_t *node, const unsigned long *zones_size,
				const unsigned long *zholes_size)
{
	static const char *const names[MAX_NR_ZONES] = { "DMA", "Normal", "HighMem" };
	unsigned long pfn = node->node_start_pfn;

	for (int type = 0; type < MAX_NR_ZONES; pfn += zones_size[type++]) {
		struct zone *zone = &node->node_zones[type];

		zone->name = names[type];
		zone->zone_start_pfn = pfn;
		zone->spanned_pages = zones_size[type];
		zone->hole_pages = zholes_size ? zholes_size[type] : 0;
		node->node_present_pages += zone->spanned_pages - zone->hole_pages;
		if (!zone->spanned_pages)
			continue;
		size_zone(zone, mapped_pages(node, zone),
			  pfn == node->node_start_pfn ? dma_reserve : 0);
		if (!zone_wait_table_init(node, zone, mapped_pages(node, zone)))
			return false;
		zone_init_free_lists(zone);
		memmap_init(node, (enum zone_type)type);
	}
	return true;
}

/* Why these cannot be a new node's zones; NULL if they can. Sums them into *pages. */
static const char *check_node(const pg_data_t *node, const unsigned long *zones_size,
			      unsigned long start, const unsigned long *zholes_size,
			      unsigned long *pages)
{
	const pg_data_t *other;

	if (!zones_size)
		return "its sizes are NULL";
	if (node->map)
		return "it is set up already";
	for (int type = 0; type < MAX_NR_ZONES; *pages += zones_size[type++]) {
		if (start > PFN_LIMIT || zones_size[type] > PFN_LIMIT - start - *pages)
			return "it runs past the address space";
		if (zholes_size && zholes_size[type] > zones_size[type])
			return "a zone has more holes than pages";
	}
	for_each_node(other)
		if (start < other->node_start_pfn + other->node_spanned_pages &&
		    other->node_start_pfn < start + *pages)
			return "it overlaps another node";
	return *pages ? NULL : "it has no pages";
}

static int refuse_node(int nid, const char *fault)
{
	earlymem_log("zones: cannot set up node %d: %s\n", nid, fault);
	return -EINVAL;
}

int earlymem_init_node(pg_data_t *node, const unsigned long *zones_size,
		       unsigned long node_start_pfn, const unsigned long *zholes_size)
{
	unsigned long pages = 0;
	const char *fault = check_node(node, zones_size, node_start_pfn, zholes_size, &pages);

	if (fault)
		return refuse_node(node->node_id, fault);
	node->node_start_pfn = node_start_pfn;
	node->node_spanned_pages = pages;
	if (!alloc_node_mem_map(node) || !free_area_init_core(node, zones_size, zholes_size)) {
		for (int type = 0; type < MAX_NR_ZONES; type++)
			free_table(node->node_zones[type].wait_table,
				   node->node_zones[type].wait_table_hash_nr_entries *
					   sizeof(wait_queue_head_t));
		for (unsigned long i = 0; i < node_section_count(node); i++)
			free_table(node_section(node, i).map,
				   node_section(node, i).pages * sizeof(struct page));
		clear_node(node);
		return -ENOMEM;
	}

	enter_phase(PHASE_ZONES);
	if (node->node_id == 0)
		mem_map = node->node_mem_map;
	for (int type = 0; type < MAX_NR_ZONES; type++) {
		const struct zone *zone = &node->node_zones[type];

		nr_all_pages += zone->present_pages;
		if (type != ZONE_HIGHMEM)
			nr_kernel_pages += zone->present_pages;
	}
	return 0;
}

int free_area_init_node(int nid, const unsigned long *zones_size, unsigned long node_start_pfn,
			const unsigned long *zholes_size)
{
	pg_data_t *const node = NODE_DATA(nid);
	int error;

	if (!node)
		return refuse_node(nid, "no such node");
	error = earlymem_init_node(node, zones_size, node_start_pfn, zholes_size);
	for (int type = 0; !error && type < MAX_NR_ZONES; type++)
		if (node->node_zones[type].spanned_pages)
			zone_log(&node->node_zones[type]);
	return error;
}

void zone_log(const struct zone *zone)
{
	earlymem_log("zone %s: pfn [0x%lx, 0x%lx) spanned %lu, holes %lu, memmap %lu, present %lu, "
		     "wait table %lu\n",
		     zone->name, zone->zone_start_pfn, zone->zone_start_pfn + zone->spanned_pages,
		     zone->spanned_pages, zone->hole_pages, zone->memmap_pages, zone->present_pages,
		     zone->wait_table_hash_nr_entries);
}
