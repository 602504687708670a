/* Lab 4. A case is the free blocks and a call; the answer is its result and the blocks after it. */
#include <labs/buddy.h>
#include <labs/grader/driver/driver.h>

struct free_lists {
	struct block {
		unsigned long pfn;
		unsigned int order;
	} blocks[2048];
	unsigned long count;
};

static void check_order(const char *call, unsigned int order)
{
	if (order >= MAX_ORDER)
		lab_fail("%s(): there is no order %d; the orders are 0 to MAX_ORDER - 1, which is "
			 "%d",
			 call, (int)order, MAX_ORDER - 1);
}

/* Where the block is in the array of free blocks; `count` if it is not there. */
static unsigned long find(const struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	unsigned long i = 0;

	while (i < lists->count && (lists->blocks[i].pfn != pfn || lists->blocks[i].order != order))
		i++;
	return i;
}

unsigned long free_list_first(const struct free_lists *lists, unsigned int order)
{
	check_order(__func__, order);
	for (unsigned long i = 0; i < lists->count; i++)
		if (lists->blocks[i].order == order)
			return lists->blocks[i].pfn;
	return NO_BLOCK;
}

bool free_list_has(const struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	check_order(__func__, order);
	return find(lists, pfn, order) < lists->count;
}

void free_list_add(struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	check_order(__func__, order);
	if (pfn % (1UL << order))
		lab_fail("free_list_add(): a block of order %u cannot start at pfn %#lx, which is "
			 "no "
			 "multiple of %lu",
			 order, pfn, 1UL << order);
	for (unsigned long i = 0; i < lists->count; i++)
		if (lists->blocks[i].pfn == pfn)
			lab_fail("free_list_add(): pfn %#lx is on the list of order %u already; "
				 "take "
				 "it off first",
				 pfn, lists->blocks[i].order);
	if (lists->count == ARRAY_SIZE(lists->blocks))
		lab_fail("free_list_add() is called without end");
	lists->blocks[lists->count++] = (struct block){ pfn, order };
}

void free_list_del(struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	const unsigned long i = find(lists, pfn, order);

	if (i == lists->count)
		lab_fail("free_list_del(): pfn %#lx is not on the list of order %u", pfn, order);
	lists->blocks[i] = lists->blocks[--lists->count];
}

void run_case(unsigned long function)
{
	static struct free_lists lists;
	const unsigned long pfn = take(), order = take();
	unsigned long result = NO_BLOCK;

	lists.count = take();
	for (unsigned long i = 0; i < lists.count; i++) {
		lists.blocks[i].pfn = take();
		lists.blocks[i].order = take();
	}
	if (function == 0)
		free_one_page(&lists, pfn, order);
	else
		result = __rmqueue_smallest(&lists, order);
	give((uint32_t)result);
	for (unsigned long i = 0; i < lists.count; i++) {
		give(lists.blocks[i].pfn);
		give(lists.blocks[i].order);
	}
}
