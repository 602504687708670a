/* What the source files of zones and pages share. */
#ifndef MM_PAGES_INTERNAL_H
#define MM_PAGES_INTERNAL_H

#include <mm/common/handed_over.h>
#include <mm/page_alloc.h>

/* Piece number `index` of a node's mem_map. A flat one is a single piece. */
static inline struct mem_section node_section(const pg_data_t *node, unsigned long index)
{
	return node->sections ?
		       node->sections[index] :
		       (struct mem_section){ node->map_start_pfn, node->map_pages, node->map };
}

static inline unsigned long node_section_count(const pg_data_t *node)
{
	return node->sections ? node->nr_sections : 1;
}

/* As free_area_init_node(), with mem_map only for these sections, whose `map` it fills in. */
int earlymem_init_sparse_node(int nid, const unsigned long *zones_size, unsigned long start_pfn,
			      const unsigned long *zholes_size, struct mem_section *sections,
			      unsigned long count);

/* Make `count` pages Reserved, with these flags. */
void earlymem_fill_reserved(struct page *pages, unsigned long count, unsigned long flags);

/* Make `count` pages the rest of a block: these flags, and a count of 0. */
void earlymem_fill_unused(struct page *pages, unsigned long count, unsigned long flags);

#endif
