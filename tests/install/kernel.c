/*
 * A small kernel as a user would write it, in C that is also C++: from memblock_add() to writing
 * every page. The target gives BANKS, perhaps LIMIT, and what machine.h declares.
 */
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/log.h>
#include <mm/page_alloc.h>

#include "machine.h"

#define FIRMWARE_OFFSET 0x123400
#define FIRMWARE_SIZE 0x5000
#define PATTERN 0x5a

static const struct {
	phys_addr_t base;
	phys_addr_t size;
} banks[] = { BANKS };

static void require(bool holds, const char *what)
{
	if (!holds)
		earlymem_panic(what);
}

/* The first, the last, and so every page. Each word is its page's frame number. */
static volatile unsigned long *word_of(const struct page *page, int last)
{
	return (unsigned long *)reach(PFN_PHYS(page_to_pfn(page)) +
				      last * (PAGE_SIZE - sizeof(long)));
}

static unsigned long write_all_pages(struct list_head *held)
{
	unsigned long pages = 0;

	for (struct page *page; (page = alloc_pages(GFP_HIGHUSER, 0)); pages++) {
		const phys_addr_t base = PFN_PHYS(page_to_pfn(page));

		require(base != 0, "page 0 was handed out");
		require(page_address(page) == (base < memblock_lowmem_limit() ? reach(base) : NULL),
			"page_address() is wrong");
		*word_of(page, 0) = *word_of(page, 1) = page_to_pfn(page);
		list_add(&page->lru, held);
	}
	return pages;
}

int main(void)
{
	const phys_addr_t firmware = banks[0].base + FIRMWARE_OFFSET;
	volatile char *const bytes = (char *)reach(firmware);
	unsigned long pages, taken = 0;
	phys_addr_t ram = 0, tables = 0;
	const struct claim *claim;
	struct list_head held;
	void *block;

	for (size_t i = 0; i < sizeof(banks) / sizeof(*banks); ram += banks[i++].size)
		require(!memblock_add(banks[i].base, banks[i].size), "memblock_add() failed");
#ifdef LIMIT
	memblock_set_current_limit(LIMIT);
#endif
	require(!memblock_claim(firmware, FIRMWARE_SIZE, "firmware", CLAIM_RESERVED),
		"the claim failed");
	for (int i = 0; i < FIRMWARE_SIZE; i++)
		bytes[i] = PATTERN;
	block = memblock_alloc(PAGE_SIZE, PAGE_SIZE);
	require(block && memblock_is_reserved(earlymem_virt_to_phys(block)),
		"a pointer misses its block");
	memblock_free(block, PAGE_SIZE);
	try_more();
	require(!earlymem_pages_init(), "earlymem_pages_init() failed");

	INIT_LIST_HEAD(&held);
	pages = write_all_pages(&held);
	for (struct list_head *link = held.next; link != &held; link = link->next) {
		const struct page *const page = list_entry(link, struct page, lru);

		require(*word_of(page, 0) == page_to_pfn(page) &&
				*word_of(page, 1) == page_to_pfn(page),
			"a page was overwritten");
	}
	for (int i = 0; i < FIRMWARE_SIZE; i++)
		require(bytes[i] == PATTERN, "the claimed range was written");

	for_each_claim(claim) {
		taken += PFN_UP(claim_end(claim)) - PFN_DOWN(claim->base);
		tables += claim->kind == CLAIM_METADATA ? claim->size : 0;
	}
	require(pages + taken == PFN_DOWN(ram), "pages were lost");
	require(tables * 100 <= ram, "the tables take more than 1% of RAM");
	require(!claims_find(firmware, 1, CLAIM_ANY & ~(CLAIM_RESERVED | CLAIM_NOMAP), NULL),
		"a kind is wrong");
	say("kernel ok: ");
	say(earlymem_decimal(pages + taken).text);
	say(" pages\n");
	return 0;
}
