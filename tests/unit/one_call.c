/* earlymem_init() on the test's port. tests/install boots it on the library's own. */
#include <drivers/earlymem.h>
#include <drivers/of/linux.h>
#include <drivers/of/tree.h>
#include <libfdt.h>
#include <mm/page_alloc.h>
#include <stdio.h>
#include <tests/unit/unit.h>

#define TREE_AT (RAM + 2 * MIB)

/* The image has RAM's first MiB. */
static struct earlymem_config configured(const char *options)
{
	void *const fdt = earlymem_phys_to_virt(TREE_AT);

	fdt_create_empty_tree(fdt, PAGE_SIZE);
	return (struct earlymem_config){
		.fdt = fdt, .image_start = RAM, .image_end = RAM + MIB, .append = options
	};
}

/* Take every page, and see that none has another owner. */
static unsigned long drain(phys_addr_t limit)
{
	unsigned long pages = 0;

	for (void *page; (page = earlymem_alloc(0)); pages++) {
		assert_true(address_of(page) < limit && memblock_is_memory(address_of(page)));
		assert_null(claims_find(address_of(page), PAGE_SIZE, CLAIM_ANY, NULL));
	}
	return pages;
}

TEST(a_failed_init_takes_back_only_what_it_added)
{
	struct earlymem_config config = configured("mem=4K@0x61000000");

	assert_int_equal(earlymem_init(&config), -ENOMEM);
	assert_logged("too little RAM");
	assert_false(memblock_phys_mem_size() || memblock_reserved_size() || claims_ledger.cnt);
	for (unsigned int own = 0; own < 3; own++) {
		reset_everything();
		if (own == 0)
			memblock_add(RAM, PAGE_SIZE);
		else if (own == 1)
			memblock_reserve(RAM + 8 * MIB, 1);
		else
			memblock_claim(RAM + 8 * MIB, 1, "host", CLAIM_NOMAP);
		assert_int_equal(earlymem_init(&config), -ENOMEM);
		assert_int_equal(memblock_phys_mem_size(), own == 0 ? PAGE_SIZE : 0);
		assert_int_equal(memblock_reserved_size(), own == 1);
		assert_int_equal(claims_ledger.cnt, own == 2);
	}
	assert_int_equal(earlymem_init(NULL), -EINVAL);
}

TEST(init_hands_out_only_lowmem_and_free_refuses_what_is_no_block)
{
	struct earlymem_config config = configured("mem=16M@0x60000000 reserve=4K@0x70000000");
	char *block;

	config.lowmem_end = RAM + 8 * MIB;
	assert_int_equal(earlymem_init(&config), 0);
	assert_string_equal(test_log, ""); /* a note is not printed */
	block = earlymem_alloc(3);
	assert_int_equal(address_of(block) % (8 * PAGE_SIZE), 0);
	assert_int_equal(earlymem_free(block + 1, 3), -EINVAL);
	assert_int_equal(earlymem_free(NULL, 0), -EINVAL);
	assert_int_equal(earlymem_free(block, 3), 0);
	/* 7 MiB, less the tree and 0.4% of RAM for tables, and a few pages more. */
	assert_in_range(drain(RAM + 8 * MIB), 7 * 256 - 40, 7 * 256 - 1);
}

/* The three lists and the ledger lie one after another inside the claim. */
static void assert_tables_in(const struct claim *tables)
{
	const struct memblock_type *const lists[] = { &memblock.memory, &memblock.reserved,
						      &memblock.physmem };
	phys_addr_t end = tables->base;

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		assert_int_equal(address_of(lists[i]->array), end);
		end += lists[i]->max * sizeof(struct memblock_region);
	}
	assert_int_equal(address_of(claims_ledger.entries), end);
	assert_true(end + claims_ledger.max * sizeof(struct claim) <= claim_end(tables));
}

/* The lists of so many ranges take between 32 and 64 KiB, and get the lowest free pages. */
TEST(a_crowded_tree_gets_its_tables_from_the_lowest_free_ram)
{
	static const struct {
		const char *options;
		phys_addr_t place;
	} rows[] = {
		{ "mem=16M@0x60000000", RAM + MIB },
		{ "mem=16M@0x60000000 reserve=1@0x60100000 reserve=2@0x60107fff", RAM + 0x109000 },
		{ "mem=16M@0x60000000 reserve=1M@0x60100000", TREE_AT + PAGE_SIZE },
		{ "mem=1056K@0x60000000 mem=16M@0x70001000", 0x70001000 },
		{ "mem=64M@0x60000000 reserve=0x2ef0000@0x60100000", RAM + 0x2ff0000 },
	};
	char options[4096];

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		const struct earlymem_config config = configured(options);
		int used = sprintf(options, "%s", rows[i].options);
		const struct claim *tables;

		reset_everything();
		for (int range = 0; range < INIT_CLAIMS; range++)
			used += sprintf(options + used, " reserve=1@%#x", 0x1000 + 2 * range);
		assert_int_equal(earlymem_init(&config), 0);
		assert_int_equal(address_of(memblock.memory.regions), rows[i].place);
		tables = claims_find(rows[i].place, 1, CLAIM_METADATA, NULL);
		assert_non_null(tables);
		assert_tables_in(tables);
		assert_true(drain(PHYS_ADDR_MAX));
	}
}

TEST(linux_accepts_a_zimages_start_of_ram_only_if_it_is_in_ram)
{
	uint64_t start;

	memblock_add(RAM + MIB, 255 * MIB);
	assert_true(of_linux_ram_start(RAM, &start) && start == RAM + 2 * MIB);
	assert_true(of_linux_ram_start(RAM + 128 * MIB, &start) && start == RAM + 128 * MIB);
	assert_false(of_linux_ram_start(RAM - 128 * MIB, &start));
}

TEST(a_tree_that_is_not_open_changes_nothing)
{
	struct of_tree tree = { 0 };

	assert_int_equal(of_add_memory(&tree), -EINVAL);
	assert_int_equal(of_reserve_fixed(&tree), -EINVAL);
	assert_int_equal(of_reserve_sized(&tree), -EINVAL);
	assert_int_equal(of_reserve_resident(&tree, "a", RAM, 1), -EINVAL);
	assert_int_equal(of_tree_open(&tree, (const char *)configured("").fdt + 4, 99), -EINVAL);
	assert_non_null(strstr(tree.error, "not aligned"));
}

TEST(a_full_ledger_stops_the_reading_of_a_tree)
{
	static struct claim one[1];
	struct of_tree tree = { .append = "mem=16M@0x60000000 reserve=1@1 reserve=1@3 cma=8M" };

	claims_use_array(one, 1);
	assert_int_equal(of_tree_open(&tree, configured("").fdt, PAGE_SIZE), 0);
	assert_int_equal(tree.ranges, 4);
	assert_int_equal(of_add_memory(&tree), 0);
	assert_int_equal(of_reserve_fixed(&tree), -ENOMEM);
	assert_int_equal(of_reserve_sized(&tree), -ENOMEM);
	assert_int_equal(of_write_tree_size(&tree), 0);
}

TEST(an_image_must_be_a_range_that_can_be_addressed)
{
	struct earlymem_config config = configured("mem=16M@0x60000000");

	config.image_end = config.image_start;
	assert_int_equal(earlymem_init(&config), -EINVAL);
	assert_logged("the image's range is empty");
	if (EARLYMEM_PHYS_BITS == 32) {
		config.image_end = 1ULL << 32;
		assert_int_equal(earlymem_init(&config), -EINVAL);
		assert_logged("beyond what this build's addresses reach");
	}
}

TEST(a_hosts_small_ledger_does_not_stop_init)
{
	static struct claim few[3];
	const struct earlymem_config config =
		configured("mem=16M@0x60000000 reserve=1@0x60800000 reserve_mem=1M:4K:a");

	for (unsigned long room = 1; room <= ARRAY_SIZE(few); room++) {
		reset_everything();
		claims_use_array(few, room);
		assert_int_equal(earlymem_init(&config), 0);
		assert_non_null(claims_find(RAM + 8 * MIB, 1, CLAIM_RESERVED, NULL));
		assert_true(drain(PHYS_ADDR_MAX));
	}
}

TEST(a_crowded_trees_findings_are_printed_once)
{
	static const char line[] = "earlymem: error: overlap: ";
	char options[2048] = "mem=16M@0x60000000 reserve=1@0x60000000";
	const struct earlymem_config config = configured(options);

	for (int range = 0; range < OF_STATIC_RANGES; range++)
		sprintf(options + strlen(options), " reserve=1@%#x", 0x1000 + 2 * range);
	assert_int_equal(earlymem_init(&config), 0);
	assert_memory_equal(test_log, line, strlen(line));
	assert_ptr_equal(strchr(test_log, '\n'), test_log + strlen(test_log) - 1);
}
