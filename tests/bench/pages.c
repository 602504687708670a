/* The page allocator, and a plain free list as the floor. A call is an allocation and a free. */
#include <mm/bootmem.h>
#include <mm/common/common.h>
#include <mm/page_alloc.h>
#include <tests/bench/bench.h>
#include <tests/support/random.h>

#define MAX_BLOCKS 4096
#define PAIRS 16384

static uint64_t digest;

void prepare(bool large_lists)
{
	(void)large_lists;
}

uint64_t final_digest(void)
{
	return digest;
}

/* Only largest blocks are free. Their tables are in a bootmem node of its own. */
static void set_up_zone(void)
{
	const unsigned long sizes[MAX_NR_ZONES] = { [ZONE_NORMAL] = PFN_DOWN(256 * MIB) };
	const unsigned long first = PFN_DOWN(RAM_BASE), tables = first + sizes[ZONE_NORMAL];

	init_bootmem_node(NODE_DATA(1), tables, tables + 1, tables + 1024);
	free_bootmem(PFN_PHYS(tables + 1), PFN_PHYS(1023));
	if (free_area_init_node(0, sizes, first, NULL) || free_reserved_pages(first, tables))
		earlymem_panic("no pages");
}

/* Ten splits and ten joins. */
static unsigned int split_and_join(unsigned int pairs)
{
	set_up_zone();
	__free_pages(alloc_pages(GFP_KERNEL, 0), 0);
	begin_count();
	for (unsigned int i = 0; i < pairs; i++)
		__free_pages(alloc_pages(GFP_KERNEL, 0), 0);
	end_count();
	return pairs;
}

static struct block {
	struct page *page;
	unsigned int order;
} blocks[MAX_BLOCKS], *victims[PAIRS];

static void choose_victims(unsigned int n)
{
	for (unsigned int i = 0; i < PAIRS; i++)
		victims[i] = &blocks[random_below(n)];
}

/*
 * n live blocks of orders 0 to 3. Each pair frees a random one, and allocates one of a new order.
 */
static unsigned int churn(unsigned int n)
{
	static unsigned char orders[PAIRS];

	set_up_zone();
	choose_victims(n);
	for (unsigned int i = 0; i < PAIRS; i++)
		orders[i] = (unsigned char)random_below(4);
	for (unsigned int i = 0; i < n; i++)
		blocks[i] = (struct block){ alloc_pages(GFP_KERNEL, i % 4), i % 4 };
	begin_count();
	for (unsigned int i = 0; i < PAIRS; i++) {
		__free_pages(victims[i]->page, victims[i]->order);
		*victims[i] = (struct block){ alloc_pages(GFP_KERNEL, orders[i]), orders[i] };
	}
	end_count();
	for (unsigned int i = 0; i < n; i++)
		digest = digest * 31 + page_to_pfn(blocks[i].page);
	return PAIRS;
}

/* As in xv6: single pages, each of which points at the next. It has no larger blocks. */
static struct page *free_list;

__attribute__((noinline)) static void push_page(struct page *page)
{
	page->lru.next = (struct list_head *)free_list;
	free_list = page;
}

__attribute__((noinline)) static struct page *pop_page(void)
{
	struct page *const page = free_list;

	free_list = (struct page *)page->lru.next;
	return page;
}

static unsigned int plain_list(unsigned int n)
{
	static struct page pages[MAX_BLOCKS];

	choose_victims(n);
	for (unsigned int i = 0; i < n; i++)
		blocks[i].page = &pages[i];
	begin_count();
	for (unsigned int i = 0; i < PAIRS; i++) {
		push_page(victims[i]->page);
		victims[i]->page = pop_page();
	}
	end_count();
	return PAIRS;
}

const struct workload workloads[] = {
	{ "pages-split", split_and_join },
	{ "pages-churn", churn },
	{ "plain-list", plain_list },
	{ NULL, NULL },
};
