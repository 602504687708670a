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
	if (is_ram_fitted)
		measure("earlymem_init", init);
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
	measure_with(NULL);
	measure_with(OPTIONS);
	return -1;
}
