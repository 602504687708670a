/* The calls on an opened tree that a loader may use, and neither dtmem nor a plain boot does. */
#include <drivers/of/device.h>
#include <drivers/of/linux.h>
#include <drivers/of/ranges.h>
#include <libfdt.h>
#include <tests/unit/unit.h>

static uint64_t blob[256];
static struct of_tree tree;

static void begin(void)
{
	fdt_create_empty_tree(blob, sizeof(blob));
	tree = (struct of_tree){ .append = "mem=16M@0x60000000" };
}

/* A node with one page at `base`, whose children have the same addresses. */
static int add_node(int parent, const char *name, const char *compatible, uint32_t base)
{
	const fdt32_t reg[] = { cpu_to_fdt32(base), cpu_to_fdt32(PAGE_SIZE) };
	const int node = fdt_add_subnode(blob, parent, name);

	fdt_setprop_string(blob, node, "compatible", compatible);
	fdt_setprop(blob, node, "reg", reg, sizeof(reg));
	fdt_setprop_u32(blob, node, "#address-cells", 1);
	fdt_setprop_u32(blob, node, "#size-cells", 1);
	assert_int_equal(fdt_setprop_empty(blob, node, "ranges"), 0);
	return node;
}

static void open_tree(void)
{
	assert_int_equal(of_tree_open(&tree, blob, sizeof(blob)), 0);
}

TEST(a_path_names_one_device)
{
	static const struct {
		const char *path;
		uint64_t address;
	} rows[] = { { "/soc/uart@2", 2 },   { "/soc/uart@2/", 2 }, { "/soc/uart", 1 },
		     { "/soc/uart@2/x", 0 }, { "/soc/uarx@2", 0 },  { "/soc/uar", 0 },
		     { "/uart@2", 0 },	     { "/soc", 0 },	    { "/", 0 },
		     { "good:9600", 2 },     { "relative", 0 },	    { "unended", 0 } };

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		uint64_t address = 0;
		int node;

		begin();
		node = add_node(0, "soc", "simple-bus", 9);
		add_node(node, "uart@2", "arm,pl011", 2);
		add_node(node, "uart@1", "arm,pl011", 1); /* libfdt puts it first */
		node = fdt_add_subnode(blob, 0, "aliases");
		fdt_setprop_string(blob, node, "good", "/soc/uart@2");
		fdt_setprop_string(blob, node, "relative", "soc/uart@2");
		fdt_setprop(blob, node, "unended", "/soc/uart@2", strlen("/soc/uart@2"));
		fdt_add_subnode(blob, 0, "a-node-before-aliases");
		fdt_setprop_string(blob, fdt_add_subnode(blob, 0, "chosen"), "stdout-path",
				   rows[i].path);
		fdt_setprop_string(blob, 0, "compatible", "a,board");
		open_tree();
		assert_int_equal(of_stdout_pl011(&tree, &address), rows[i].address != 0);
		assert_int_equal(address, rows[i].address);
		assert_null(of_alias(&tree, "relative", strlen("relative")).text);
		assert_string_equal(tree.model, "a,board");
	}
}

static bool count_device(const struct of_device *device, void *count)
{
	*(int *)count += device->enabled;
	return true;
}

TEST(devices_are_visited_to_a_depth_of_16)
{
	int count = 0;

	begin();
	for (int depth = 1, node = 0; depth <= 17; depth++) {
		node = fdt_add_subnode(blob, node, "a");
		fdt_setprop_string(blob, node, "compatible", "x");
	}
	open_tree();
	of_for_each_device(&tree, count_device, &count);
	assert_int_equal(count, 16);
}

static void list_range(const struct of_range *range, void *context)
{
	phys_addr_t **const next = context;

	*(*next)++ = range->base;
}

TEST(every_range_is_visited_and_counted_once)
{
	phys_addr_t bases[8] = { 0 }, *next = bases;

	begin();
	add_node(0, "log", "ramoops", RAM + 2 * MIB);
	add_node(add_node(0, "reserved-memory", "x", 0), "a", "x", RAM + MIB);
	open_tree();
	open_tree();
	assert_int_equal(tree.ranges, 3);
	of_for_each_range(&tree, list_range, &next);
	assert_memory_equal(bases, ((phys_addr_t[]){ RAM, RAM + MIB, RAM + 2 * MIB, 0 }),
			    4 * sizeof(*bases));

	assert_int_equal(of_add_memory(&tree), 0);
	assert_list(physmem, RAM, 16 * MIB);
}

TEST(the_initrd_is_the_last_one_and_an_entry_that_repeats_it)
{
	const struct claim *claim;
	int count = 0;

	begin();
	tree.append = "initrd=0x60100000,4K initrd=0x60200000,4K reserve=4K@0x60200000";
	fdt_add_mem_rsv(blob, RAM + MIB, PAGE_SIZE);
	fdt_add_mem_rsv(blob, RAM + 2 * MIB, PAGE_SIZE);
	open_tree();
	assert_int_equal(of_reserve_fixed(&tree), 0);
	for_each_claim(claim) {
		assert_int_equal(of_linux_is_initrd(claim),
				 claim->base == RAM + 2 * MIB && claim->kind != CLAIM_RESERVED);
		count++;
	}
	assert_int_equal(count, 5);
}

static void note_size(const struct of_range *range, void *size)
{
	*(phys_addr_t *)size = range->size;
}

TEST(only_the_ram_of_mem_sizes_a_crash_kernel)
{
	phys_addr_t last_size = 0;

	begin();
	fdt_setprop_string(blob, add_node(0, "memory", "memory", RAM), "device_type", "memory");
	tree.append = "mem=128M crashkernel=0-256M:1M,256M-:2M@0x61000000";
	open_tree();
	of_for_each_range(&tree, note_size, &last_size);
	assert_int_equal(last_size, MIB);
}
