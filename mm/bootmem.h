/*
 * bootmem: one bit for each page of lowmem, with Linux 3.x's names.
 *
 * A call that fails has changed nothing and has logged its cause. After free_all_bootmem(), every
 * call that would change the bitmap fails with -EPERM (or NULL, or a panic). The first call that
 * frees or reserves a page puts bootmem in charge: memblock refuses changes from then on.
 *
 * A program that uses only bootmem also links memblock's lists, which say what is RAM, and the
 * nodes that NODE_DATA() gives. It links neither the ledger of claims, nor the code that sets up
 * zones, nor the buddy allocator. free_all_bootmem() links the ledger and the buddy allocator.
 */
#ifndef MM_BOOTMEM_H
#define MM_BOOTMEM_H

#include <mm/mmzone.h>

EARLYMEM_BEGIN

#define BOOTMEM_DEFAULT 0
#define BOOTMEM_EXCLUSIVE 1

/* Every node's bootmem_data, in address order. */
extern struct list_head bdata_list;
/* Log each free, reservation and allocation. */
extern bool bootmem_debug;

/* The node after `link`, which is &bdata_list or a node's `list`; NULL after the last. */
static inline bootmem_data_t *bootmem_node_after(const struct list_head *link)
{
	return link->next == &bdata_list ? NULL : list_entry(link->next, bootmem_data_t, list);
}

#define for_each_bootmem_node(bdata)                             \
	for ((bdata) = bootmem_node_after(&bdata_list); (bdata); \
	     (bdata) = bootmem_node_after(&(bdata)->list))

/* The size of the bitmap for this many pages, in bytes and in pages. */
unsigned long bootmem_bootmap_bytes(unsigned long pages);
unsigned long bootmem_bootmap_pages(unsigned long pages);

/*
 * Register the frames [startpfn, endpfn), all taken, with their bitmap at frame `freepfn`.
 * Result: the bitmap's size in bytes; 0 for an empty, repeated or overlapping node, or a bitmap
 * whose pointer would be NULL.
 */
unsigned long init_bootmem_node(pg_data_t *pgdat, unsigned long freepfn, unsigned long startpfn,
				unsigned long endpfn);
/* The same for a further bank of a node, with a bitmap and a bootmem_data_t of its own. */
unsigned long init_bootmem_bank(bootmem_data_t *bdata, int nid, unsigned long freepfn,
				unsigned long startpfn, unsigned long endpfn);

/*
 * Free the whole pages inside a range, which may span adjacent nodes (not in the _node form).
 * A claim of exactly this range ends. Pages that may not be free stay taken: holes and no-map RAM
 * (if memblock knows of any RAM), pages with another claim or a table in use, and the page whose
 * address or pointer is 0. Until there are zones, so do memblock's reservations, unless the range
 * lies inside one.
 * Result: 0, or -EINVAL if a page is outside every node, is free already or is the buddy
 * allocator's. Cost: O(words).
 */
int free_bootmem(phys_addr_t addr, phys_addr_t size);
int free_bootmem_node(pg_data_t *pgdat, phys_addr_t addr, phys_addr_t size);

/*
 * Take every page that a range touches. Result: 0; -EINVAL if a page is outside every node; -EBUSY
 * if one is the buddy allocator's, holds a table that the hand-over will free or, with
 * BOOTMEM_EXCLUSIVE, is taken. Cost: O(words).
 */
int reserve_bootmem(phys_addr_t addr, phys_addr_t size, int flags);
int reserve_bootmem_node(pg_data_t *pgdat, phys_addr_t addr, phys_addr_t size, int flags);

/*
 * Allocate, without touching the block, and put its address in *addr.
 *
 * `pgdat`, unless NULL, is tried before the other nodes. `goal` is the lowest address that the
 * caller would like. In a node the search starts at the goal, or after the previous block if that
 * is higher; then again at the goal. If no node has room there, the goal is dropped. The block ends
 * at or below `limit`. 0 means no goal, no limit, or an alignment of SMP_CACHE_BYTES. A block may
 * start in the unused tail of the previous one's page.
 *
 * Result: 0; -EINVAL for size 0 or an alignment that is not a power of two; -ENOMEM, and the log
 * gives the request and the largest free run. Cost: O(words searched).
 */
int bootmem_phys_alloc(pg_data_t *pgdat, phys_addr_t size, phys_addr_t align, phys_addr_t goal,
		       phys_addr_t limit, phys_addr_t *addr);

/* The same for a block that is to be used by pointer: not one whose pointer would be NULL. */
void *bootmem_alloc_raw(pg_data_t *pgdat, phys_addr_t size, phys_addr_t align);

/* The same, zeroed. They panic on failure; the _nopanic forms return NULL. */
void *__alloc_bootmem(phys_addr_t size, phys_addr_t align, phys_addr_t goal);
void *__alloc_bootmem_nopanic(phys_addr_t size, phys_addr_t align, phys_addr_t goal);
void *__alloc_bootmem_node(pg_data_t *pgdat, phys_addr_t size, phys_addr_t align, phys_addr_t goal);
void *__alloc_bootmem_node_nopanic(pg_data_t *pgdat, phys_addr_t size, phys_addr_t align,
				   phys_addr_t goal);
/* Below ARCH_LOW_ADDRESS_LIMIT. */
void *__alloc_bootmem_low(phys_addr_t size, phys_addr_t align, phys_addr_t goal);
void *__alloc_bootmem_low_nopanic(phys_addr_t size, phys_addr_t align, phys_addr_t goal);
void *__alloc_bootmem_low_node(pg_data_t *pgdat, phys_addr_t size, phys_addr_t align,
			       phys_addr_t goal);

#define alloc_bootmem(size) __alloc_bootmem(size, SMP_CACHE_BYTES, 0)
#define alloc_bootmem_align(size, align) __alloc_bootmem(size, align, 0)
#define alloc_bootmem_nopanic(size) __alloc_bootmem_nopanic(size, SMP_CACHE_BYTES, 0)
#define alloc_bootmem_pages(size) __alloc_bootmem(size, PAGE_SIZE, 0)
#define alloc_bootmem_pages_nopanic(size) __alloc_bootmem_nopanic(size, PAGE_SIZE, 0)
#define alloc_bootmem_node(pgdat, size) __alloc_bootmem_node(pgdat, size, SMP_CACHE_BYTES, 0)
#define alloc_bootmem_node_nopanic(pgdat, size) \
	__alloc_bootmem_node_nopanic(pgdat, size, SMP_CACHE_BYTES, 0)
#define alloc_bootmem_pages_node(pgdat, size) __alloc_bootmem_node(pgdat, size, PAGE_SIZE, 0)
#define alloc_bootmem_pages_node_nopanic(pgdat, size) \
	__alloc_bootmem_node_nopanic(pgdat, size, PAGE_SIZE, 0)
#define alloc_bootmem_low(size) __alloc_bootmem_low(size, SMP_CACHE_BYTES, 0)
#define alloc_bootmem_low_pages(size) __alloc_bootmem_low(size, PAGE_SIZE, 0)
#define alloc_bootmem_low_pages_nopanic(size) __alloc_bootmem_low_nopanic(size, PAGE_SIZE, 0)
#define alloc_bootmem_low_pages_node(pgdat, size) \
	__alloc_bootmem_low_node(pgdat, size, PAGE_SIZE, 0)

/*
 * Give every free page, then the bitmaps' own pages, to the page allocator. A bitmap's page stays
 * if anything else in it is reserved or claimed; to have a last, partly used page released, claim
 * the bitmap in whole pages. Each node must lie in zones from free_area_init_node().
 * Result: the number of pages; 0 if refused. Cost: O(pages).
 */
unsigned long free_all_bootmem(void);

/* The first run of free frames at or above `pfn`, as [*start, *end). False if there is none. */
bool bootmem_next_free_run(const bootmem_data_t *bdata, unsigned long pfn, unsigned long *start,
			   unsigned long *end);

/* A node's free pages. Cost: O(words). */
unsigned long bootmem_free_pages(const bootmem_data_t *bdata);

/* Forget every node. Once there are no zones either, memblock is in charge again. */
void bootmem_reset(void);

/* As in <mm/memblock_callers.h>: the calls that take pages tell the map who is calling. */
extern const char *bootmem_caller;

#ifndef MEMBLOCK_NO_CALLER_NAMES
static inline void bootmem_set_caller(const char *name)
{
	bootmem_caller = name;
}

#define BOOTMEM_CALL(function, ...) (bootmem_set_caller(__func__), (function)(__VA_ARGS__))

#define reserve_bootmem(...) BOOTMEM_CALL(reserve_bootmem, __VA_ARGS__)
#define reserve_bootmem_node(...) BOOTMEM_CALL(reserve_bootmem_node, __VA_ARGS__)
#define bootmem_phys_alloc(...) BOOTMEM_CALL(bootmem_phys_alloc, __VA_ARGS__)
#define bootmem_alloc_raw(...) BOOTMEM_CALL(bootmem_alloc_raw, __VA_ARGS__)
#define __alloc_bootmem(...) BOOTMEM_CALL(__alloc_bootmem, __VA_ARGS__)
#define __alloc_bootmem_nopanic(...) BOOTMEM_CALL(__alloc_bootmem_nopanic, __VA_ARGS__)
#define __alloc_bootmem_node(...) BOOTMEM_CALL(__alloc_bootmem_node, __VA_ARGS__)
#define __alloc_bootmem_node_nopanic(...) BOOTMEM_CALL(__alloc_bootmem_node_nopanic, __VA_ARGS__)
#define __alloc_bootmem_low(...) BOOTMEM_CALL(__alloc_bootmem_low, __VA_ARGS__)
#define __alloc_bootmem_low_nopanic(...) BOOTMEM_CALL(__alloc_bootmem_low_nopanic, __VA_ARGS__)
#define __alloc_bootmem_low_node(...) BOOTMEM_CALL(__alloc_bootmem_low_node, __VA_ARGS__)
#endif

EARLYMEM_END

#endif
