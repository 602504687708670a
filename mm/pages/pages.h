/* What the source files of zones and pages share, and offer to the hand-over. */
#ifndef MM_PAGES_PAGES_H
#define MM_PAGES_PAGES_H

#include <mm/common/common.h>
#include <mm/common/phase.h>
#include <mm/page_alloc.h>

/* Piece number `index` of a node's mem_map. A flat one is a single piece. */
static inline struct mem_section node_section(const pg_data_t *node, unsigned long index)
{
	if (node->sections)
		return node->sections[index];
	return (struct mem_section){ node->map_start_pfn, node->map_pages, node->map };
}

static inline unsigned long node_section_count(const pg_data_t *node)
{
	return node->sections ? node->nr_sections : 1;
}

/* Each node in use, as a pg_data_t *. */
#define for_each_node(node)                             \
	for (int nid_ = 0; nid_ < MAX_NUMNODES; nid_++) \
		if (((node) = earlymem_nodes[nid_]))

/*
 * free_area_init_node() for a node given by pointer, without the log. If the caller has set the
 * node's `sections`, only those get a mem_map.
 */
int earlymem_init_node(pg_data_t *node, const unsigned long *zones_size, unsigned long start_pfn,
		       const unsigned long *zholes_size);

/* The free block that holds `page`, or NULL. */
struct page *earlymem_free_block_of(struct page *page);

/*
 * The first frame of `pages` free pages in a row inside `bounds`, at a multiple of `align` pages; 0
 * if there are none. The run may cross blocks and zones. Cost: O(free blocks).
 */
unsigned long earlymem_find_free_run(unsigned long pages, unsigned long align,
				     struct pfn_range bounds);

/* Take free pages away from the buddy allocator, and make them Reserved. */
void earlymem_reserve_free_pages(struct pfn_range frames);

/* Give Reserved pages, all of them in zones, to the buddy allocator. Claims are not checked. */
void earlymem_release_pages(struct pfn_range frames);

/* Whether each of these frames is in a zone, and has a struct page. */
bool earlymem_in_zones(struct pfn_range frames);

/* The first of these frames that is in a zone and not Reserved; frames.end if there is none. */
unsigned long earlymem_first_released(struct pfn_range frames);

/* zones_reset(), without a change of phase. */
void earlymem_forget_zones(void);

#endif
