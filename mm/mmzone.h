/* Nodes, zones and mem_map, after Linux 3.x on arm32. */
#ifndef MM_MMZONE_H
#define MM_MMZONE_H

#include <mm/errno.h>
#include <mm/list.h>
#include <mm/pfn.h>

EARLYMEM_BEGIN

#define MAX_ORDER 11 /* blocks have orders 0 to 10 */
#define MAX_ORDER_NR_PAGES (1UL << (MAX_ORDER - 1))
#define pageblock_order (MAX_ORDER - 1)
#define pageblock_nr_pages (1UL << pageblock_order)

enum zone_type {
	ZONE_DMA,
	ZONE_NORMAL,
	ZONE_HIGHMEM,
	MAX_NR_ZONES,
};

enum migrate_type {
	MIGRATE_UNMOVABLE,
	MIGRATE_RECLAIMABLE,
	MIGRATE_MOVABLE,
	MIGRATE_TYPES,
};

/*
 * page->flags: two states, then four fields of 4 bits, then the number of the page's section.
 *
 *	state		flags		_count
 *	Reserved	PG_RESERVED	1
 *	free block	PG_BUDDY, order	0	on its first page, which is on a free list
 *	allocated block	order		1	on its first page
 *	rest of a block	none		0
 */
#define PG_RESERVED 1UL
#define PG_BUDDY 2UL
#define PAGE_FIELD_MASK 0xfUL
#define PAGE_ORDER_SHIFT 4
#define PAGE_ZONE_SHIFT 8
#define PAGE_NODE_SHIFT 12
#define PAGE_MIGRATE_SHIFT 16 /* only in the first page of a pageblock */
#define PAGE_SECTION_SHIFT 20 /* 0 in a node with one mem_map */
#define MAX_SECTIONS 4096

struct page {
	unsigned long flags;
	int _count;
	struct list_head lru; /* the free list; an allocated block's owner may use it */
};

typedef struct {
	struct list_head task_list;
} wait_queue_head_t;

struct free_area {
	struct list_head free_list[MIGRATE_TYPES];
	unsigned long nr_free; /* blocks */
};

struct zone {
	const char *name;
	unsigned long zone_start_pfn;
	unsigned long spanned_pages; /* 0: the node has no such zone */
	unsigned long hole_pages;
	unsigned long memmap_pages;  /* that its struct pages fill */
	unsigned long present_pages; /* spanned - holes - memmap - dma_reserve */
	unsigned long free_pages;
	wait_queue_head_t *wait_table;
	unsigned long wait_table_hash_nr_entries;
	struct free_area free_area[MAX_ORDER];
	unsigned long managed_pages; /* given to the buddy allocator so far; the rest is Reserved */
};

typedef struct bootmem_data {
	unsigned long node_min_pfn;
	unsigned long node_low_pfn;	 /* exclusive */
	unsigned long *node_bootmem_map; /* one bit a page from node_min_pfn; set: taken */
	phys_addr_t last_end_off; /* where the last allocation ended, from the node's start */
	unsigned long hint_idx;	  /* the bit at which the next search begins */
	struct list_head list;	  /* on bdata_list */
	/* Private. */
	bool tail_is_free;	 /* the rest of the last block's page is unused */
	bool map_page_is_shared; /* the bitmap's last page holds other data */
	int nid;
} bootmem_data_t;

/* A piece of mem_map: whole blocks of MAX_ORDER_NR_PAGES. Sparse RAM has one for each bank. */
struct mem_section {
	unsigned long start_pfn;
	unsigned long pages;
	struct page *map;
};

typedef struct pglist_data {
	int node_id;
	bootmem_data_t *bdata;
	unsigned long node_start_pfn;
	unsigned long node_spanned_pages;
	unsigned long node_present_pages; /* spanned - holes */
	struct page *node_mem_map;	  /* the page of node_start_pfn */
	struct zone node_zones[MAX_NR_ZONES];
	/* The whole array, which is rounded outward to MAX_ORDER_NR_PAGES. */
	struct page *map;
	unsigned long map_start_pfn;
	unsigned long map_pages;
	/* NULL, or all pieces of a sparse mem_map in address order. `map` is then the first. */
	struct mem_section *sections;
	unsigned long nr_sections;
} pg_data_t;

/*
 * The nodes that NODE_DATA() has been asked for; NULL for the others. They lie in node_data[],
 * except that earlymem_init() puts its node in RAM, so that a kernel need not link that array.
 */
extern pg_data_t *earlymem_nodes[MAX_NUMNODES];
extern pg_data_t node_data[MAX_NUMNODES];
/* Node 0's node_mem_map. */
extern struct page *mem_map;
/* The present pages of all zones, and of all but HighMem. */
extern unsigned long nr_all_pages;
extern unsigned long nr_kernel_pages;

/* A node, with its node_id and bdata filled in; NULL if `nid` is not a node's number. */
pg_data_t *NODE_DATA(int nid);

/* Pages to count as not present in the first zone of each node set up from now on. */
void set_dma_reserve(unsigned long pages);

/*
 * Set up a node whose zones follow each other from `node_start_pfn`: mem_map and the wait tables,
 * both from bootmem, and empty free lists. The sizes are in pages, by enum zone_type; zholes_size
 * may be NULL. Every page starts Reserved. Logs each zone's figures.
 * Result: 0; -EINVAL for a bad, repeated or overlapping node, or more holes than pages; -ENOMEM.
 * The log gives the cause, and no page has been taken. Cost: O(pages).
 */
int free_area_init_node(int nid, const unsigned long *zones_size, unsigned long node_start_pfn,
			const unsigned long *zholes_size);

/* Log a zone's figures as one line. */
void zone_log(const struct zone *zone);

/* Forget every node's zones and mem_map, and with them the page allocator's pages. */
void zones_reset(void);

/* The zone after `zone` (the first, for NULL) that spans any pages; NULL after the last. */
struct zone *next_populated_zone(const struct zone *zone);
#define for_each_populated_zone(zone) \
	for ((zone) = next_populated_zone(NULL); (zone); (zone) = next_populated_zone(zone))

/* NULL if no mem_map covers the frame. Cost: O(nodes). */
struct page *pfn_to_page(unsigned long pfn);

/*
 * The pages from this frame to the end of its zone or its section; 0 if it is in no zone, or in a
 * gap between sections. Cost: O(nodes).
 */
unsigned long zone_pages_from(unsigned long pfn);

static inline unsigned int page_field(const struct page *page, int shift)
{
	return (unsigned int)(page->flags >> shift & PAGE_FIELD_MASK);
}

static inline void set_page_field(struct page *page, int shift, unsigned int value)
{
	page->flags = (page->flags & ~(PAGE_FIELD_MASK << shift)) | (unsigned long)value << shift;
}

static inline int page_to_nid(const struct page *page)
{
	return (int)page_field(page, PAGE_NODE_SHIFT);
}

static inline enum zone_type page_zonenum(const struct page *page)
{
	return (enum zone_type)page_field(page, PAGE_ZONE_SHIFT);
}

static inline struct zone *page_zone(const struct page *page)
{
	return &earlymem_nodes[page_to_nid(page)]->node_zones[page_zonenum(page)];
}

static inline unsigned long page_to_pfn(const struct page *page)
{
	const pg_data_t *node = earlymem_nodes[page_to_nid(page)];
	const unsigned long section = page->flags >> PAGE_SECTION_SHIFT;

	if (section)
		return node->sections[section].start_pfn +
		       (unsigned long)(page - node->sections[section].map);
	return node->map_start_pfn + (unsigned long)(page - node->map);
}

/* The first page of the aligned block of this order that holds `page`. */
static inline struct page *page_block_head(struct page *page, unsigned int order)
{
	return page - (page_to_pfn(page) & ((1UL << order) - 1));
}

static inline enum migrate_type get_pageblock_migratetype(struct page *page)
{
	return (enum migrate_type)page_field(page_block_head(page, pageblock_order),
					     PAGE_MIGRATE_SHIFT);
}

static inline unsigned int page_order(const struct page *page)
{
	return page_field(page, PAGE_ORDER_SHIFT);
}

static inline int page_count(const struct page *page)
{
	return page->_count;
}

static inline bool PageReserved(const struct page *page)
{
	return page->flags & PG_RESERVED;
}

static inline bool PageBuddy(const struct page *page)
{
	return page->flags & PG_BUDDY;
}

EARLYMEM_END

#endif
