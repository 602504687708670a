/* Lab 4 in the place of the buddy allocator's splitting and joining. */
#include <labs/buddy.h>
#include <mm/pages/free_lists.h>

/* The lists of one zone and one migrate type. */
struct free_lists {
	struct free_list_key key;
	/* If a block is being taken from another type, the lab is shown that block alone. */
	struct page *stolen;
	long pages_added;
};

static void check_order(const char *call, unsigned int order)
{
	if (order >= MAX_ORDER)
		lab_fail("lab 4: %s(): there is no order %d", call, (int)order);
}

/* NULL if no block of this order can start at this frame. */
static struct page *block_at(const struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	struct page *const page = pfn & ((1UL << order) - 1) ? NULL : pfn_to_page(pfn);

	return page && !PageReserved(page) && page_zone(page) == lists->key.zone ? page : NULL;
}

unsigned long free_list_first(const struct free_lists *lists, unsigned int order)
{
	const struct page *block = lists->stolen;

	check_order(__func__, order);
	if (!block)
		block = first_block(&lists->key.zone->free_area[order], lists->key.type);
	if (!block || !PageBuddy(block) || page_order(block) != order)
		return NO_BLOCK;
	return page_to_pfn(block);
}

bool free_list_has(const struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	const struct page *block;

	check_order(__func__, order);
	block = block_at(lists, pfn, order);
	return block && PageBuddy(block) && page_order(block) == order;
}

/* Why the lab may neither free nor hand out this block; NULL if it may. */
static const char *fault_of(const struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	const struct page *const block = block_at(lists, pfn, order);

	if (pfn & ((1UL << order) - 1))
		return "does not start at a multiple of its size";
	if (!block)
		return "is reserved, or lies outside the zone";
	if (PageBuddy(block))
		return "is on a free list";
	return page_count(block) ? "is in use" : NULL;
}

void free_list_add(struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	const char *fault;

	check_order(__func__, order);
	fault = fault_of(lists, pfn, order);
	if (fault)
		lab_fail("lab 4: free_list_add(): the block of order %u at pfn %#lx %s", order, pfn,
			 fault);
	add_to_free_list(lists->key, pfn_to_page(pfn), order);
	lists->pages_added += 1L << order;
}

void free_list_del(struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	struct page *block;

	check_order(__func__, order);
	block = block_at(lists, pfn, order);
	if (!block || !PageBuddy(block) || page_order(block) != order)
		lab_fail("lab 4: free_list_del(): pfn %#lx is not on the list of order %u", pfn,
			 order);
	/* From now on the lab sees the real lists, where it puts the halves of a stolen block. */
	lists->stolen = NULL;
	del_from_free_list(lists->key.zone, block, order);
	lists->pages_added -= 1L << order;
}

void __free_one_page(struct page *block, unsigned int order)
{
	struct free_lists lists = { .key = free_list_key_of(block) };
	const unsigned long pfn = page_to_pfn(block);

	block->_count = 0;
	block->flags &= ~ORDER_FIELD;
	lists.key.zone->free_pages += 1UL << order;
	free_one_page(&lists, pfn, order);
	if (lists.pages_added != 1L << order)
		lab_fail("lab 4: free_one_page(lists, %#lx, %u) added %ld pages to the lists, and "
			 "not %ld",
			 pfn, order, lists.pages_added, 1L << order);
}

static struct page *allocate(struct free_lists lists, unsigned int order)
{
	const unsigned long pfn = __rmqueue_smallest(&lists, order);
	const long wanted = pfn == NO_BLOCK ? 0 : 1L << order;
	const char *fault;

	if (lists.pages_added != -wanted)
		lab_fail("lab 4: __rmqueue_smallest(lists, %u) took %ld pages off the lists, and "
			 "not %ld",
			 order, -lists.pages_added, wanted);
	if (pfn == NO_BLOCK)
		return NULL;
	fault = fault_of(&lists, pfn, order);
	if (fault)
		lab_fail(
			"lab 4: __rmqueue_smallest(lists, %u) gave the block at pfn %#lx, which %s",
			order, pfn, fault);
	return prep_new_page(lists.key.zone, pfn_to_page(pfn), order);
}

struct page *rmqueue(struct free_list_key key, unsigned int wanted_order)
{
	struct page *block = allocate((struct free_lists){ .key = key }, wanted_order);

	if (block)
		return block;
	block = steal_block(key, wanted_order);
	if (!block)
		return NULL;
	return allocate((struct free_lists){ .key = free_list_key_of(block), .stolen = block },
			wanted_order);
}
