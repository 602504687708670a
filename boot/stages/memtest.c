/*
 * The memtest option: allocate every free page, fill it with a pattern, check it and free it.
 * If a page that is in use had been counted as free, the pattern would destroy what it holds. So
 * checksums of the image, the loaded files and the edges of each reservation are taken before and
 * after, and must agree.
 */
#include <boot/stages/stages.h>
#include <libfdt.h>
#include <mm/page_alloc.h>

#define PAGE_WORDS (PAGE_SIZE / sizeof(uint32_t))
#define GUARD_BYTES 16

/*
 * The kinds of claim whose edges are not watched. Loaded files are summed whole, metadata changes
 * during the test, no-map regions must not be read, and markers hold nothing.
 */
#define UNGUARDED (CLAIM_LOADED | CLAIM_METADATA | CLAIM_NOMAP | CLAIM_MARKER)

/* One step of the FNV-1a hash. */
static uint32_t mix(uint32_t sum, uint32_t value)
{
	return (sum ^ value) * 0x01000193;
}

static uint32_t sum_bytes(uint32_t sum, phys_addr_t base, phys_addr_t size)
{
	const volatile uint8_t *bytes = earlymem_phys_to_virt(base);

	for (phys_addr_t i = 0; i < size; i++)
		sum = mix(sum, bytes[i]);
	return sum;
}

static bool page_is_mapped(phys_addr_t address)
{
	const phys_addr_t page = ROUND_DOWN(address, PAGE_SIZE);

	return page && memblock_is_map_memory(page) && memblock_is_region_memory(page, PAGE_SIZE);
}

/* The checksum of the zImage; or, without `kernel`, that of the other files, such as the initrd. */
static uint32_t sum_files(bool kernel)
{
	const struct claim *claim;
	uint32_t sum = 0;

	for_each_claim(claim)
		for (phys_addr_t done = 0, step;
		     claim->kind == CLAIM_LOADED &&
		     (kernel ? claim->role == CLAIM_ROLE_KERNEL : !is_own_claim(claim)) &&
		     done < claim->size;
		     done += step) {
			step = MIN(PAGE_SIZE - (claim->base + done) % PAGE_SIZE,
				   claim->size - done);
			if (page_is_mapped(claim->base + done))
				sum = sum_bytes(sum, claim->base + done, step);
		}
	return sum;
}

/*
 * The checksum of the first and last bytes of each reservation, where an error of rounding would do
 * its harm. The bytes have an owner, so they are only read.
 */
static uint32_t sum_guards(void)
{
	const struct claim *claim;
	uint32_t sum = 0;

	for_each_claim(claim) {
		const phys_addr_t size = MIN(claim->size, GUARD_BYTES);
		const phys_addr_t edges[] = { claim->base, claim_end(claim) - size };

		for (size_t i = 0; !(claim->kind & UNGUARDED) && i < ARRAY_SIZE(edges); i++)
			if (page_is_mapped(edges[i]) && page_is_mapped(edges[i] + size - 1) &&
			    !claims_find(edges[i], size, UNGUARDED, NULL))
				sum = sum_bytes(sum, edges[i], size);
	}
	return sum;
}

/* A checksum of which blocks are on which free lists. Their order on a list does not count. */
static uint32_t sum_free_lists(void)
{
	const struct zone *zone;
	uint32_t sum = 0;

	for_each_populated_zone(zone) {
		for (int order = 0; order < MAX_ORDER; order++) {
			for (int type = 0; type < MIGRATE_TYPES; type++) {
				const struct list_head *list =
					&zone->free_area[order].free_list[type];

				for (const struct list_head *link = list->next; link != list;
				     link = link->next)
					sum += mix(
						mix(page_to_pfn(list_entry(link, struct page, lru)),
						    order),
						type);
			}
		}
	}
	return sum;
}

enum watched {
	WATCH_CODE,
	WATCH_DTB,
	WATCH_INITRD,
	WATCH_KERNEL,
	WATCH_GUARDS,
	WATCH_FREE_LISTS,
	WATCHED,
};

static void take_checksums(uint32_t *sums)
{
	sums[WATCH_CODE] = sum_bytes(0, image_start(), __code_end - _start);
	sums[WATCH_DTB] =
		sum_bytes(0, earlymem_virt_to_phys(boot_tree.fdt), fdt_totalsize(boot_tree.fdt));
	sums[WATCH_INITRD] = sum_files(false);
	sums[WATCH_KERNEL] = sum_files(true);
	sums[WATCH_GUARDS] = sum_guards();
	sums[WATCH_FREE_LISTS] = sum_free_lists();
}

static uint32_t *words_of(const struct page *page)
{
	return earlymem_phys_to_virt(PFN_PHYS(page_to_pfn(page)));
}

/* Each word gets the complement of its address, which no other word in RAM gets. */
static void fill_page(uint32_t *words)
{
#pragma GCC unroll 16
	for (size_t i = 0; i < PAGE_WORDS; i++)
		words[i] = ~(uintptr_t)&words[i];
}

static bool page_is_intact(const uint32_t *words)
{
	uint32_t all = ~0U;

#pragma GCC unroll 16
	for (size_t i = 0; i < PAGE_WORDS; i++)
		all &= words[i] ^ (uintptr_t)&words[i];
	return all == ~0U;
}

/* Allocate pages until none is left. They are kept on `held`, linked by their struct page. */
static unsigned long fill_all_pages(struct list_head *held)
{
	unsigned long pages = 0;

	for (struct page *page; (page = alloc_pages(GFP_HIGHUSER_MOVABLE, 0)); pages++) {
		fill_page(words_of(page));
		list_add(&page->lru, held);
	}
	return pages;
}

/* This is not inlined, so that gdb can stop here, while every page is held. */
__attribute__((noinline)) static void check_and_free_pages(struct list_head *held)
{
	while (!list_empty(held)) {
		struct page *page = list_entry(held->next, struct page, lru);

		if (!page_is_intact(words_of(page)))
			panic("memtest: page 0x%lx lost its pattern", page_to_pfn(page));
		list_del_init(&page->lru);
		if (__free_pages(page, 0))
			panic("memtest: page 0x%lx was handed out twice", page_to_pfn(page));
	}
}

void memtest(void)
{
	static const char *const names[WATCHED] = { "the image's code",	    "the DTB",
						    "the initrd",	    "the kernel",
						    "a reservation's edge", "the free lists" };
	const unsigned long available = nr_free_pages();
	uint32_t before[WATCHED], after[WATCHED];
	struct list_head held;
	unsigned long pages;

	if (!boot_tree.options.memtest)
		return;
	INIT_LIST_HEAD(&held);
	take_checksums(before);
	pages = fill_all_pages(&held);
	check_and_free_pages(&held);
	take_checksums(after);

	for (int i = 0; i < WATCHED; i++)
		if (before[i] != after[i])
			panic("memtest: %s changed", names[i]);
	if (pages != available)
		panic("memtest: %lu pages could be allocated, of %lu free", pages, available);
	earlymem_log("memtest: %lu pages ok\n", pages);
}
