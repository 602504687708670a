/* The limits and refusals that <drivers/of/tree.h> and <earlymem.h> state, each at its edge. */
#include <drivers/earlymem.h>
#include <drivers/of/device.h>
#include <drivers/of/ranges.h>
#include <drivers/of/tree.h>
#include <libfdt.h>
#include <stdio.h>
#include <tests/unit/unit.h>

#define TREE_AT (RAM + 2 * MIB)

static void *empty_tree(int size)
{
	void *const fdt = earlymem_phys_to_virt(TREE_AT);

	assert_int_equal(fdt_create_empty_tree(fdt, size), 0);
	return fdt;
}

/* The node at a path, made if it is not there. Its parent must be. */
static int node(void *fdt, const char *path)
{
	const char *const name = strrchr(path, '/') + 1;
	const int offset = fdt_path_offset(fdt, path);

	if (offset >= 0)
		return offset;
	return fdt_add_subnode(fdt, fdt_path_offset_namelen(fdt, path, (int)(name - path)), name);
}

#define set_cells(fdt, path, name, ...)                         \
	set_words(fdt, path, name, (uint32_t[]){ __VA_ARGS__ }, \
		  sizeof((uint32_t[]){ __VA_ARGS__ }) / sizeof(uint32_t))

static void set_words(void *fdt, const char *path, const char *name, const uint32_t *words,
		      size_t count)
{
	for (size_t i = 0; i < count; i++)
		assert_int_equal(fdt_appendprop_u32(fdt, node(fdt, path), name, words[i]), 0);
}

static void set_text(void *fdt, const char *path, const char *name, const char *text)
{
	assert_int_equal(fdt_setprop_string(fdt, node(fdt, path), name, text), 0);
}

static void assert_refused(const void *fdt, size_t available, int error, const char *cause)
{
	struct of_tree tree = { 0 };

	assert_int_equal(of_tree_open(&tree, fdt, available), error);
	assert_non_null(strstr(tree.error, cause));
	assert_null(tree.fdt);
}

TEST(a_header_at_its_limits)
{
	void *const fdt = empty_tree(OF_MAX_BLOB_SIZE);

	assert_null(of_blob_fault(fdt, OF_MAX_BLOB_SIZE));
	assert_refused(fdt, OF_MAX_BLOB_SIZE - 1, -EINVAL, "shorter than its header says");
	assert_refused(fdt, sizeof(struct fdt_header), -EINVAL, "shorter than its header says");
	assert_refused(fdt, sizeof(struct fdt_header) - 1, -EINVAL, "the header is cut short");
	assert_refused((uint64_t[]){ 0 }, 4, -EINVAL, "bad magic");
	fdt_set_totalsize(fdt, OF_MAX_BLOB_SIZE + 1);
	assert_refused(fdt, SIZE_MAX, -E2BIG, "limit of 2 MiB");

	fdt_set_version(empty_tree(PAGE_SIZE), 16);
	assert_null(of_blob_fault(fdt, PAGE_SIZE));
	fdt_set_version(fdt, 15);
	fdt_set_last_comp_version(fdt, 15);
	assert_refused(fdt, PAGE_SIZE, -EINVAL, "unsupported");
	fdt_set_last_comp_version(empty_tree(PAGE_SIZE), 18);
	assert_refused(fdt, PAGE_SIZE, -EINVAL, "unsupported");
	fdt_set_off_dt_strings(empty_tree(PAGE_SIZE), PAGE_SIZE + 1);
	assert_refused(fdt, PAGE_SIZE, -EINVAL, "impossible");
	fdt_set_off_dt_struct(empty_tree(PAGE_SIZE), 0x101);
	assert_refused(fdt, PAGE_SIZE, -EINVAL, "impossible");
	fdt_set_off_mem_rsvmap(empty_tree(PAGE_SIZE), PAGE_SIZE - 8);
	assert_refused(fdt, PAGE_SIZE, -EINVAL, "list has no end");
}

TEST(names_at_their_limits_and_tags_that_do_nothing)
{
	static char name[4098];
	void *const fdt = empty_tree(4 * PAGE_SIZE);

	memset(name, 'x', 4096);
	fdt_add_subnode(fdt, 0, name);
	fdt_setprop_empty(fdt, 0, name + 4096 - 1024);
	fdt_setprop_u32(fdt, 0, "gone", 1);
	fdt_nop_property(fdt, 0, "gone");
	assert_null(of_blob_fault(fdt, SIZE_MAX));
	fdt_setprop_empty(fdt, 0, name + 4096 - 1025);
	assert_refused(fdt, SIZE_MAX, -EINVAL, "a bad property");
	name[4096] = 'x';
	fdt_add_subnode(empty_tree(4 * PAGE_SIZE), 0, name);
	assert_refused(fdt, SIZE_MAX, -E2BIG, "limit of 4096 bytes");

	fdt_create(fdt, PAGE_SIZE);
	fdt_finish_reservemap(fdt);
	fdt_begin_node(fdt, "");
	fdt_begin_node(fdt, "child");
	fdt_end_node(fdt);
	fdt_property_u32(fdt, "behind-a-child", 1);
	fdt_end_node(fdt);
	fdt_finish(fdt);
	assert_refused(fdt, SIZE_MAX, -EINVAL, "a bad property");
}

TEST(a_property_without_a_name_is_refused)
{
	void *const fdt = empty_tree(PAGE_SIZE);

	fdt_setprop_u32(fdt, 0, "", 1);
	assert_refused(fdt, SIZE_MAX, -EINVAL, "a bad property");
}

static unsigned long ranges_of(const void *fdt, const char *options)
{
	struct of_tree tree = { .report = of_ignore_finding, .append = options };

	assert_int_equal(of_tree_open(&tree, fdt, SIZE_MAX), 0);
	return tree.ranges;
}

/* Tables are sized by this count, so each form must add to it. */
TEST(every_range_is_counted)
{
	void *const fdt = empty_tree(PAGE_SIZE);

	assert_int_equal(ranges_of(fdt, "mem=1M mem=x memmap=1$1,1@2,1!3 cma=8M quiet"), 4);
	fdt_add_mem_rsv(fdt, RAM, 1);
	fdt_add_mem_rsv(fdt, 0, 1);
	assert_int_equal(ranges_of(fdt, NULL), 2);
	set_text(fdt, "/memory", "device_type", "memory");
	set_cells(fdt, "/memory", "reg", RAM, MIB, 0, 0, 0, MIB);
	assert_int_equal(ranges_of(fdt, NULL), 4);
	set_cells(fdt, "/chosen", "linux,initrd-start", RAM);
	set_cells(fdt, "/chosen", "linux,elfcorehdr", RAM, 1);
	set_cells(fdt, "/chosen", "linux,usable-memory-range", RAM, 1);
	assert_int_equal(ranges_of(fdt, NULL), 7);

	node(fdt, "/reserved-memory");
	set_cells(fdt, "/reserved-memory/fixed", "reg", 0, 1, 2, 1, 4, 1);
	set_cells(fdt, "/reserved-memory/fixed", "phandle", 1);
	set_cells(fdt, "/reserved-memory/off", "reg", 0, 1);
	set_text(fdt, "/reserved-memory/off", "status", "disabled");
	set_cells(fdt, "/reserved-memory/anywhere", "size", 1);
	set_cells(fdt, "/reserved-memory/confined", "size", 1);
	set_cells(fdt, "/reserved-memory/confined", "alloc-ranges", 0, 1, 2, 1);
	assert_int_equal(ranges_of(fdt, NULL), 13);
	/* Each pair of `fixed` may now be claimed twice, and the second mapping counts too. */
	set_cells(fdt, "/reserved-memory", "ranges", 0, RAM, MIB, MIB, 0, MIB);
	assert_int_equal(ranges_of(fdt, NULL), 17);
	set_text(fdt, "/log", "compatible", "ramoops");
	set_cells(fdt, "/log", "reg", RAM, 1);
	set_cells(fdt, "/device", "memory-region", 1, 2);
	assert_int_equal(ranges_of(fdt, NULL), 19);
}

TEST(the_pl011_of_stdout_path)
{
	void *const fdt = empty_tree(PAGE_SIZE);
	static const struct {
		const char *path;
		uint64_t address;
	} rows[] = {
		{ "/bus/uart@100:9600", 0x9100 },
		{ "/bus/uart", 0x9100 },
		{ "/bus/uar", 0 },
		{ "/bus/other", 0 },
		{ "/bus/no-reg", 0 },
		{ "/uart@100", 0 },
		{ "/", 0 },
		{ "no-alias", 0 },
	};

	set_text(fdt, "/", "compatible", "arm,pl011");
	set_cells(fdt, "/", "reg", 0x100, 1);
	set_cells(fdt, "/bus", "ranges", 0, 0x9000, 0x1000);
	set_text(fdt, "/bus/uart@100", "compatible", "arm,pl011");
	set_cells(fdt, "/bus/uart@100", "reg", 0x100, 1);
	set_text(fdt, "/bus/other", "compatible", "ns16550");
	set_cells(fdt, "/bus/other", "reg", 0x200, 1);
	set_text(fdt, "/bus/no-reg", "compatible", "arm,pl011");
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct of_tree tree = { 0 };
		uint64_t address;

		set_text(fdt, "/chosen", "stdout-path", rows[i].path);
		assert_int_equal(of_tree_open(&tree, fdt, SIZE_MAX), 0);
		assert_int_equal(of_stdout_pl011(&tree, &address) ? address : 0, rows[i].address);
	}
}

/* A path takes its length and a NUL, and one more NUL ends them all. */
TEST(a_deep_path_that_does_not_fit_becomes_dots)
{
	static char paths[512];
	void *const fdt = empty_tree(PAGE_SIZE);

	fdt_setprop_empty(fdt, node(fdt, "/a"), "ranges");
	fdt_setprop_empty(fdt, node(fdt, "/a/b"), "ranges");
	set_text(fdt, "/a/b/log", "compatible", "ramoops");
	set_cells(fdt, "/a/b/log", "reg", RAM, 1);
	for (size_t size = 4; size <= 5; size++) {
		struct of_tree tree = { .append = "mem=1M@0x60000000" };

		reset_everything();
		of_use_paths(paths, size);
		of_tree_open(&tree, fdt, SIZE_MAX);
		of_add_memory(&tree);
		of_reserve_fixed(&tree);
		assert_string_equal(OWNER_TEXT(claims_ledger.entries->owner),
				    size == 5 ? "/a/b/log" : "/.../log");
	}
	of_use_paths(paths, sizeof(paths));
}

TEST(tables_take_lists_of_their_own_length_and_no_longer)
{
	static struct memblock_region longer[2 * OF_TABLE_RANGES + 1];
	static struct of_tables tables;
	struct memblock_type *const lists[] = { &memblock.memory, &memblock.reserved,
						&memblock.physmem };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(lists); i++) {
		struct memblock_type *const list = lists[i % 3];
		const bool fits = i < ARRAY_SIZE(lists);
		const unsigned long room =
			list == &memblock.memory ? 2 * OF_TABLE_RANGES : OF_TABLE_RANGES;

		reset_everything();
		memblock_use_array(list, longer, ARRAY_SIZE(longer));
		while (list->cnt < room + !fits)
			memblock_add_range(list, 2 * list->total_size, 1, 0, MEMBLOCK_NONE);
		assert_int_equal(of_use_tables(&tables), fits ? 0 : -ENOMEM);
		assert_int_equal(list->max, fits ? room : ARRAY_SIZE(longer));
	}
}

TEST(a_tree_is_written_beside_its_input_and_aligned)
{
	char *const fdt = empty_tree(PAGE_SIZE);
	struct of_tree tree = { .append = "mem=1M@0 reserve=1@8" };
	size_t size;

	of_tree_open(&tree, fdt, SIZE_MAX);
	of_add_memory(&tree);
	size = ROUND_UP(of_write_tree_size(&tree), 8);
	assert_int_equal(of_write_tree(&tree, NULL, size), -EINVAL);
	assert_int_equal(of_write_tree(&tree, fdt + PAGE_SIZE + 4, size), -EINVAL);
	assert_int_equal(of_write_tree(&tree, fdt + PAGE_SIZE - 8, size), -EINVAL);
	assert_int_equal(of_write_tree(&tree, fdt - size + 8, size), -EINVAL);
	assert_int_equal(of_write_tree(&tree, fdt + PAGE_SIZE, size), 0);
	assert_int_equal(of_write_tree(&tree, fdt - size, size), 0);
	assert_int_equal(of_write_tree(NULL, fdt - size, size), -EINVAL);
	assert_int_equal(of_reserve_resident(&tree, NULL, 0, 1), -EINVAL);
}

static char printed[512];

static void print(const char *text)
{
	strncat(printed, text, sizeof(printed) - 1 - strlen(printed));
}

static int init(const void *fdt, const char *options)
{
	printed[0] = '\0';
	reset_everything();
	return earlymem_init(&(struct earlymem_config){ .fdt = fdt,
							.image_start = RAM,
							.image_end = RAM + MIB,
							.append = options,
							.print = print });
}

#define OPTIONS_ROOM 2048

static void add_range(char *options)
{
	strncat(options, " reserve=1@1", OPTIONS_ROOM - 1 - strlen(options));
}

TEST(init_says_why_it_fails)
{
	void *const fdt = empty_tree(PAGE_SIZE);
	char options[OPTIONS_ROOM] = "mem=1088K@0x60000000 reserve=1@0x60100000";

	assert_int_equal(init(NULL, NULL), -EINVAL);
	assert_string_equal(printed, "earlymem: there is no device tree: fdt is NULL\n");
	assert_int_equal(init(options + 8, NULL), -EINVAL);
	assert_non_null(strstr(printed, "device tree"));
	assert_int_equal(init(fdt, NULL), -ENOMEM);
	assert_string_equal(printed,
			    "earlymem: no RAM: neither the device tree nor mem= declares any\n");
	for (int range = 2; range < OF_STATIC_RANGES; range++)
		add_range(options);
	assert_int_equal(init(fdt, options), 0);
	add_range(options);
	strncat(options, " reserve=60K@0x60101000", OPTIONS_ROOM - 1 - strlen(options));
	assert_int_equal(init(fdt, options), -ENOMEM);
	assert_non_null(strstr(printed, "for the lists of this map"));
}

TEST(only_a_dtbs_own_entry_may_meet_it_in_silence)
{
	for (phys_addr_t offset = 0; offset <= 8; offset += 8) {
		void *const fdt = empty_tree(PAGE_SIZE);

		fdt_add_mem_rsv(fdt, TREE_AT + offset, 64 * KIB);
		assert_int_equal(init(fdt, "mem=16M@0x60000000"), 0);
		assert_int_equal(strstr(printed, "earlymem: error: overlap: DTB and ") == printed,
				 offset != 0);
		assert_int_equal(*printed != '\0', offset != 0);
	}
}

TEST(tables_keep_out_of_ram_that_mem_drops_and_that_the_host_has)
{
	struct earlymem_config config = { .fdt = empty_tree(PAGE_SIZE),
					  .image_start = RAM,
					  .image_end = RAM + MIB };
	char options[OPTIONS_ROOM] = "mem=16M@0x70000000";

	set_text((void *)config.fdt, "/memory", "device_type", "memory");
	set_cells((void *)config.fdt, "/memory", "reg", RAM, 16 * MIB);
	for (int range = 0; range < INIT_CLAIMS; range++)
		add_range(options);
	config.append = options;
	memblock_reserve(0x70007fff, 1);
	memblock_claim(0x70010000, 1, "host", CLAIM_NOMAP);
	test_null_base = 0x70019000;
	config.lowmem_end = 0x70022000;
	assert_int_equal(earlymem_init(&config), -ENOMEM);
	assert_logged("for the lists of this map");
	config.lowmem_end = 0x71000000;
	assert_int_equal(earlymem_init(&config), 0);
	assert_int_equal(address_of(memblock.memory.regions), 0x7001a000);
}
