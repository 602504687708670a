/* How deep the library's stack gets: paint it, make the calls, and look. The digest is the depth.
 */
#include <drivers/of/tree.h>
#include <mm/common/common.h>
#include <mm/page_alloc.h>
#include <tests/bench/bench.h>

#define BLOB ((const void *)0x60c00000) /* run.py puts it there */
#define PAINT 0x5aa5c33c
#define PAINTED_WORDS 3072

static uint32_t depth;

/* The host's own log is not the library's stack. */
void __wrap_earlymem_vlog(const char *format, va_list args)
{
	(void)format;
	(void)args;
}

void prepare(bool large_lists)
{
	(void)large_lists;
}

uint64_t final_digest(void)
{
	return depth;
}

/* Through growth of both lists, to a request that is refused. */
static void use_memblock(void)
{
	memblock_add(RAM_BASE, 16 * MIB);
	memblock_add(RAM_BASE + 960 * MIB, 16 * MIB);
	memblock_allow_resize();
	for (phys_addr_t i = 0; i < 300; i++) {
		memblock_claim_exclusive(RAM_BASE + i / 2 * 16 * KIB, 64, "owner", CLAIM_RESERVED);
		memblock_mark_nomap(RAM_BASE + 8 * MIB + i * 16 * KIB, PAGE_SIZE);
		memblock_alloc(64, 256);
	}
	memblock_alloc(64 * MIB, 3);
}

static void use_pages(void)
{
	struct page *page;

	memblock_add(RAM_BASE, 16 * MIB);
	memblock_add(RAM_BASE + 960 * MIB, 16 * MIB);
	if (earlymem_pages_init())
		earlymem_panic("no pages");
	page = alloc_pages(GFP_KERNEL, 1);
	__free_pages(page, 1);
	__free_pages(page, 1);
}

static void use_tree(void)
{
	static struct of_tree tree;

	if (of_tree_open(&tree, BLOB, OF_MAX_BLOB_SIZE) || of_add_memory(&tree) ||
	    of_reserve_fixed(&tree) || of_reserve_sized(&tree))
		earlymem_panic("the tree is refused");
	of_check_claims(&tree);
	if (of_write_tree(&tree, (void *)RAM_BASE, OF_MAX_BLOB_SIZE))
		earlymem_panic("the tree is not written");
}

static unsigned int measure(unsigned int part)
{
	static void (*const volatile parts[])(void) = { use_memblock, use_pages, use_tree };
	volatile uint32_t *top, *word;

	__asm__ volatile("mov %0, sp" : "=r"(top));
	for (word = top - PAINTED_WORDS; word < top; word++)
		*word = PAINT;
	parts[part]();
	for (word = top - PAINTED_WORDS; *word == PAINT;)
		word++;
	depth = (top - word) * sizeof(*word);
	return 1;
}

const struct workload workloads[] = {
	{ "stack", measure },
	{ NULL, NULL },
};
