/*
 * How deep each call's stack gets: paint it, make the call, and look. This takes the place of
 * earlymem_init() in the manual's kernel. costs.py defines the addresses, and puts a tree there.
 */
#include <drivers/of/tree.h>
#include <earlymem.h>
#include <mm/bootmem.h>
#include <mm/log.h>
#include <mm/page_alloc.h>

#define PAINT 0x5a
#ifndef RAM_START
#define RAM_START 0x40000000UL
#endif
#define RAM_END (RAM_START + 0x80000000ULL)
#define BLOB ((const void *)(RAM_START + 0x1000000))
/* Options of every kind, the first of them bad. */
#define OPTIONS "cma=x cma=16M crashkernel=8M reserve_mem=1M:4K:a memmap=4K$0x1000 initrd=0x2000,1"

int __real_earlymem_init(const struct earlymem_config *config);

extern char stack[4096];

static struct earlymem_config config;
static struct of_tree tree;
static struct of_tables tables;
static uint64_t written[OF_MAX_BLOB_SIZE / 8 / sizeof(uint64_t)];

/* The calls that are measured have no arguments, so their own frames are next to nothing. */
static void read_tree(void)
{
	of_use_tables(&tables);
	if (!of_tree_open(&tree, BLOB, OF_MAX_BLOB_SIZE) && !of_add_memory(&tree) &&
	    !of_reserve_fixed(&tree) && !of_reserve_sized(&tree))
		of_check_claims(&tree);
}

static void check_devices(void)
{
	of_check_devices(&tree);
}

static void write_tree(void)
{
	of_write_tree(&tree, written, sizeof(written));
}

/* Through growth of both lists, to requests that are refused. */
static void use_memblock(void)
{
	const phys_addr_t ram = RAM_START + 0x2000000;

	memblock_add(ram, 0x1000000);
	memblock_allow_resize();
	for (phys_addr_t i = 0; i < 300; i++) {
		memblock_claim_exclusive(ram + i / 2 * 0x4000, 64, "owner", CLAIM_RESERVED);
		memblock_mark_nomap(ram + 0x800000 + i * 0x4000, PAGE_SIZE);
		memblock_alloc(64, 256);
	}
	memblock_alloc(0x4000000, 3);
}

static void use_pages(void)
{
	struct page *page;

	memblock_add(RAM_START + 0x2000000, 0x1000000);
	memblock_add(RAM_START + 0x3c000000, 0x1000000);
	if (earlymem_pages_init())
		earlymem_panic("no pages");
	page = alloc_pages(GFP_KERNEL, 1);
	__free_pages(page, 1);
	__free_pages(page, 1);
}

static void init(void)
{
	__real_earlymem_init(&config);
}

static void scan_tree(void)
{
	earlymem_scan_tree(&config, (uintptr_t)BLOB);
}

/* So many that they need lists in RAM. */
static void scan_ranges(void)
{
	static struct earlymem_range ranges[300] = { { RAM_START, 0x8000000, EARLYMEM_FREE, 0 } };

	for (unsigned long i = 1; i < 300; i++) {
		ranges[i].base = RAM_START + 0x2000000 + i * 0x4000;
		ranges[i].size = 0x3000;
		ranges[i].type = i % 2 ? EARLYMEM_NO_MAP : EARLYMEM_IN_USE;
		ranges[i].name = "range";
	}
	earlymem_scan_ranges(&config, ranges, 300);
}

static void finish(void)
{
	earlymem_finish(0);
}

static void look_up(void)
{
	static struct earlymem_range range;

	for (range.base = range.size = 0; earlymem_next_ram(&range);)
		;
	earlymem_find("initrd", &range);
	earlymem_free_count();
}

/* Enough to make `reserved` grow, and two requests that are refused. */
static struct earlymem_range block;

static void take(void)
{
	for (int i = 0; i < 150; i++)
		earlymem_take(PAGE_SIZE, 2 * PAGE_SIZE, 0, 0);
	earlymem_take(0xf0000000, 0, 0, 0);
	earlymem_take(PAGE_SIZE, 3, 0, 0);
	block.size = 3 * PAGE_SIZE;
	block.base = earlymem_take(block.size, 0, 0, 0);
}

/* Each for a second time too, which is refused. A part from the middle splits a claim. */
static void give_back(void)
{
	static const char *const names[] = { "initrd", "range", "image" };
	static struct earlymem_range range;

	earlymem_give_back(&block);
	earlymem_give_back(&block);
	for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++) {
		if (earlymem_find(names[i], &range))
			continue;
		range.size /= 4;
		range.base += range.size;
		/* The kernel's own code must stay, so that request runs past the image. */
		if (range.base < config.image_end && range.base >= config.image_start)
			range.size *= 4;
		earlymem_give_back(&range);
		earlymem_give_back(&range);
	}
}

static __attribute__((noinline)) void measure(const char *name, void (*call)(void))
{
	volatile char *top, *at;

#ifdef __riscv
	__asm__ volatile("mv %0, sp" : "=r"(top));
#else
	__asm__ volatile("mov %0, sp" : "=r"(top));
#endif
	for (at = stack; at < top; at++)
		*at = PAINT;
	call();
	for (at = stack; *at == PAINT;)
		at++;
	earlymem_log("\nstack of %s: %lu\n", name, (unsigned long)(top - at));
}

static void forget(void)
{
	memblock_reset();
	claims_reset();
	bootmem_reset();
	zones_reset();
}

/* After a scan: each call before the hand-over, and after it. */
static void measure_later_calls(void)
{
	for (int round = 0; round < 2; round++) {
		measure("next_ram, find, free_count", look_up);
		measure("earlymem_take", take);
		measure("earlymem_give_back", give_back);
		measure("earlymem_finish", finish);
	}
	forget();
}

static void measure_with(const char *options)
{
	bool is_ram_fitted;

	forget();
	tree.append = config.append = options;
	measure("reading a tree", read_tree);
	measure("of_check_devices", check_devices);
	measure("of_write_tree", write_tree);
	is_ram_fitted = memblock_start_of_DRAM() >= RAM_START && memblock_end_of_DRAM() <= RAM_END;
	forget();
	if (!is_ram_fitted)
		return;
	measure("earlymem_init", init);
	forget();
	measure("earlymem_scan_tree", scan_tree);
	measure_later_calls();
}

int __wrap_earlymem_init(const struct earlymem_config *given)
{
	/* A call that is refused still sets where the log goes. */
	config = *given;
	config.fdt = stack;
	init();
	config.fdt = BLOB;

	measure("memblock and claims", use_memblock);
	forget();
	measure("pages", use_pages);
	forget();
	measure("earlymem_scan_ranges", scan_ranges);
	measure_later_calls();
	measure_with(NULL);
	measure_with(OPTIONS);
	return -1;
}
