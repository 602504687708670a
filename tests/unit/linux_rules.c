/*
 * The rules of docs/hand-off.md that depend on where the kernel lies, which dtmem never knows.
 * RAM is 256 MiB, and the kernel's window is its upper half.
 */
#include <drivers/of/linux.h>
#include <libfdt.h>
#include <stdio.h>
#include <tests/unit/unit.h>

#define WINDOW (RAM + 128 * MIB)
#define RAM_END (RAM + 256 * MIB)

static uint64_t input[128], output[256];
static struct of_tree tree;

static void begin(void)
{
	reset_everything();
	fdt_create_empty_tree(input, sizeof(input));
	tree = (struct of_tree){ .kernel = { .arch = OF_ARCH_ARM, .ram_start = WINDOW } };
}

static void import(const char *options)
{
	static char line[200];

	snprintf(line, sizeof(line), "mem=256M@%#x %s", RAM, options);
	tree.append = line;
	assert_int_equal(of_tree_open(&tree, input, sizeof(input)), 0);
	assert_int_equal(of_add_memory(&tree), 0);
	assert_int_equal(of_reserve_fixed(&tree), 0);
	assert_int_equal(of_reserve_sized(&tree), 0);
	of_check_claims(&tree);
}

static void add_sized_pool(uint32_t size, uint32_t start, uint32_t length)
{
	const int group = fdt_add_subnode(input, 0, "reserved-memory");
	int pool;

	fdt_setprop_u32(input, group, "#address-cells", 1);
	fdt_setprop_u32(input, group, "#size-cells", 1);
	fdt_setprop_empty(input, group, "ranges");
	pool = fdt_add_subnode(input, group, "pool");
	fdt_setprop_string(input, pool, "compatible", "shared-dma-pool");
	fdt_setprop_empty(input, pool, "reusable");
	fdt_setprop_u32(input, pool, "size", size);
	assert_int_equal(
		fdt_appendprop_addrrange(input, group, pool, "alloc-ranges", start, length), 0);
}

/* "" means that nothing is logged. */
static void assert_finding(const char *words)
{
	if (*words)
		assert_logged(words);
	else
		assert_string_equal(test_log, "");
}

static const char *written_options(void)
{
	assert_int_equal(of_write_tree(&tree, output, sizeof(output)), 0);
	return fdt_getprop(output, fdt_path_offset(output, "/chosen"), "bootargs", NULL);
}

/* Above a crash kernel, Linux needs 16 MiB for its pool and 1 MiB for the window's mem_map. */
TEST(options_at_the_edges_of_the_window)
{
	static const struct {
		const char *options;
		const char *finding;
		int entries; /* an option that Linux would not take gets one */
	} rows[] = {
		{ "cma=8M@0x68000000", "", 0 },
		{ "cma=8M@0x67c00000",
		  "OF: error: unusable: cma=: [0x67c00000-0x683fffff] lies "
		  "below the kernel's window at 0x68000000",
		  0 },
		{ "crashkernel=8M@0x68000000", "", 0 },
		{ "crashkernel=8M@0x67f00000", "lies below the kernel's window", 1 },
		{ "crashkernel=8M@0x68080000", "not a multiple of 1 MiB", 1 },
		{ "crashkernel=8M@0x6fc00000", "only partly in RAM", 1 },
		{ "crashkernel=8M@0x68000000 reserve=1@0x687fffff", "overlap", 1 },
		{ "crashkernel=8M@0x6e700000", "", 0 },
		{ "crashkernel=8M@0x6e800000", "its own first allocations", 1 },
		{ "crashkernel=8M@0x6e700000 reserve=1@0x6fffffff", "its own first", 1 },
		/* An initrd that will move into the window needs room there too. */
		{ "crashkernel=8M@0x6e700000 initrd=0x68000000,4M", "", 0 },
		{ "crashkernel=8M@0x6e300000 initrd=0x61000000,4M", "", 0 },
		{ "crashkernel=8M@0x6e400000 initrd=0x61000000,4M", "its own first", 1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		begin();
		import(rows[i].options);
		assert_finding(rows[i].finding);
		written_options();
		assert_int_equal(fdt_num_mem_rsv(output), rows[i].entries);
	}
}

TEST(a_pool_below_the_window_is_written_as_a_region)
{
	begin();
	import("cma=8M@0x67800000");
	assert_string_equal(written_options(), "cma=0");
	assert_true(fdt_path_offset(output, "/reserved-memory/cma@67800000") > 0);
}

TEST(an_initrds_faults)
{
	static const struct {
		const char *options;
		enum of_fault fault;
	} rows[] = {
		{ "initrd=0x68000000,4K", OF_SOUND },
		{ "initrd=0x67fff000,8K", OF_BELOW_WINDOW },
		{ "initrd=0x6ffff000,8K", OF_NOT_IN_RAM },
		{ "initrd=0x69fff000,4K vmalloc=976M", OF_SOUND },
		{ "initrd=0x69fff000,8K vmalloc=976M", OF_PAST_LOWMEM },
		{ "initrd=0x68000000,1 reserve=1@0x68000fff", OF_SHARED },
		{ "initrd=0x69000000,4K initrd=0x61000000,4K", OF_BELOW_WINDOW },
		{ "initrd=0x61000000,4K initrd=0x69000000,4K", OF_SOUND },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		begin();
		import(rows[i].options);
		/* Linux is not told of a loader's own claims. */
		memblock_claim(RAM, 256 * MIB, "loader", CLAIM_METADATA);
		assert_int_equal(of_linux_initrd_fault(&tree, of_linux_initrd()), rows[i].fault);
	}
}

TEST(a_sized_pool_goes_into_the_window_if_it_can)
{
	static const struct {
		bool bottom_up;
		uint32_t start, length;
		phys_addr_t place;
		const char *options, *finding;
	} rows[] = {
		{ true, RAM, 256 * MIB, WINDOW, "", "" },
		{ false, RAM, 136 * MIB, WINDOW, "", "" },
		{ false, RAM, 132 * MIB, WINDOW - 4 * MIB, "", "so the pool is lost" },
		/* Here lowmem ends 32 MiB into the window. */
		{ true, WINDOW + 24 * MIB, 16 * MIB, WINDOW + 24 * MIB, "vmalloc=976M", "" },
		{ false, WINDOW + 24 * MIB, 16 * MIB, WINDOW + 32 * MIB, "vmalloc=976M", "" },
		{ true, WINDOW + 28 * MIB, 12 * MIB, WINDOW + 32 * MIB, "vmalloc=976M",
		  "alone puts this pool at 0x69c00000" },
		{ false, WINDOW + 28 * MIB, 8 * MIB, WINDOW + 28 * MIB, "vmalloc=976M",
		  "crosses the end of lowmem at 0x6a000000" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		begin();
		add_sized_pool(8 * MIB, rows[i].start, rows[i].length);
		memblock_set_bottom_up(rows[i].bottom_up);
		import(rows[i].options);
		assert_list(reserved, rows[i].place, 8 * MIB);
		assert_int_equal(memblock_bottom_up(), rows[i].bottom_up);
		assert_int_equal(strstr(test_log, "alone") != NULL,
				 strstr(rows[i].finding, "alone") != NULL);
		assert_finding(rows[i].finding);
	}
}

TEST(sized_options_keep_off_the_kernel_and_above_its_window)
{
	begin();
	tree.kernel.image_start = RAM_END - 9 * MIB;
	tree.kernel.image_end = RAM_END - 7 * MIB;
	import("cma=8M crashkernel=16M");
	assert_list(reserved, WINDOW, 16 * MIB, RAM_END - 24 * MIB, 8 * MIB);

	begin();
	import("crashkernel=127M");
	assert_logged("unplaced: crashkernel=");
}

TEST(lowmem_is_what_vmalloc_leaves_of_1008_mib)
{
	static const uint64_t rows[][2] = {
		{ 0, 240 }, { 15, 16 }, { 17, 17 }, { 975, 975 }, { 977, 976 },
	};

	begin();
	assert_int_equal(of_linux_lowmem_end(&tree), UINT64_MAX); /* no RAM is known */
	import("");
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		tree.options.vmalloc = rows[i][0] * MIB;
		assert_int_equal(of_linux_vmalloc(&tree), rows[i][1] * MIB);
		assert_int_equal(of_linux_lowmem_end(&tree), WINDOW + (1008 - rows[i][1]) * MIB);
	}
}

TEST(a_window_that_ends_where_ram_starts_is_not_taken)
{
	uint64_t start;

	memblock_add(RAM, 64 * MIB);
	assert_false(of_linux_ram_start(RAM - 128 * MIB, &start));
}

static uint32_t written_cell(const char *name)
{
	int length;
	const fdt32_t *cell =
		fdt_getprop(output, fdt_path_offset(output, "/chosen"), name, &length);

	assert_int_equal(length, sizeof(*cell));
	return fdt32_ld(cell);
}

TEST(only_the_initrd_that_moved_is_written_anew)
{
	for (int moves_option = 0; moves_option < 2; moves_option++) {
		const uint32_t start = moves_option ? 0x61000010 : 0x69000010;
		int chosen;

		begin();
		chosen = fdt_add_subnode(input, 0, "chosen");
		fdt_setprop_u32(input, chosen, "linux,initrd-start", 0x61000010);
		fdt_setprop_u32(input, chosen, "linux,initrd-end", 0x61002020);
		import("initrd=0x62000040,4K");
		tree.kernel.initrd_from = moves_option ? 0x62000000 : 0x61000000;
		tree.kernel.initrd_to = 0x69000000;
		assert_string_equal(written_options(), moves_option ? "initrd=0x69000040,0x1000" :
								      "initrd=0x62000040,4K");
		assert_int_equal(written_cell("linux,initrd-start"), start);
		assert_int_equal(written_cell("linux,initrd-end"), start + 0x2010);
	}
}

TEST(an_initrd_that_is_cut_in_two_begins_with_its_first_piece)
{
	char options[40];

	begin();
	snprintf(options, sizeof(options), "initrd=%#lx,3M", WINDOW);
	import(options);
	assert_int_equal(memblock_unclaim(WINDOW + MIB, MIB), 0);
	claims_sort();
	assert_int_equal(of_linux_initrd()->base, WINDOW);
	assert_int_equal(of_linux_initrd()->size, MIB);
}

TEST(the_library_takes_the_rules_of_the_trees_cpus)
{
	int cpu;

	begin();
	tree.kernel = (struct of_kernel){ .arch = OF_ARCH_UNKNOWN };
	cpu = fdt_add_subnode(input, fdt_add_subnode(input, 0, "cpus"), "cpu");
	fdt_setprop_string(input, cpu, "compatible", "arm,cortex-a53");
	import("mem=1G mem=192M crashkernel=16M cma=6M");
	assert_int_equal(memblock_phys_mem_size(), 192 * MIB);
	assert_int_equal(claims_ledger.cnt, 2);
	assert_int_equal(claims_ledger.entries[1].size, 6 * MIB);
	assert_true(of_linux_is_estimate(&tree, &claims_ledger.entries[0]));
}
