/* of_write_tree()'s contract. What it writes is tested through dtmem --dtb. */
#include <drivers/of/tree.h>
#include <libfdt.h>
#include <stdio.h>
#include <tests/unit/unit.h>

static uint64_t input[64], copy[64], output[256];

static void import(struct of_tree *tree)
{
	fdt_create_empty_tree(input, sizeof(input));
	fdt_setprop_string(input, 0, "model", "Test");
	memcpy(copy, input, sizeof(input));
	*tree = (struct of_tree){ .append = "mem=64M@0x60000000 reserve=4K@0x61000000" };
	assert_int_equal(of_tree_open(tree, input, sizeof(input)), 0);
	assert_int_equal(of_add_memory(tree) | of_reserve_fixed(tree) | of_reserve_sized(tree), 0);
}

TEST(too_little_room_gives_the_exact_size_and_writes_nothing)
{
	struct of_tree tree;
	char needs[40];
	size_t size;

	import(&tree);
	size = of_write_tree_size(&tree);
	memset(output, 'x', sizeof(output));
	assert_int_equal(of_write_tree(&tree, output, size - 1), -ENOSPC);
	snprintf(needs, sizeof(needs), "needs %zu bytes", size);
	assert_logged(needs);
	assert_int_equal(of_write_tree(&tree, input, sizeof(output)), -EINVAL);
	assert_logged("overlaps the input");
	assert_int_equal(strnlen((char *)output, sizeof(output)), sizeof(output));

	assert_int_equal(of_write_tree(&tree, output, size), 0);
	assert_int_equal(fdt_totalsize(output), size);
	assert_int_equal(((char *)output)[size], 'x');
	assert_int_equal(fdt_check_full(output, size), 0);
	assert_memory_equal(input, copy, sizeof(input));
}

TEST(the_hosts_claims_are_passed_on_but_for_its_own_things)
{
	struct of_tree tree;

	import(&tree);
	memblock_claim(RAM, MIB, "loader", CLAIM_LOADED);
	memblock_claim(RAM + MIB, MIB, "tables", CLAIM_METADATA);
	memblock_claim(RAM + 2 * MIB, MIB, "secure world/1", CLAIM_NOMAP);
	assert_int_equal(of_write_tree(&tree, output, sizeof(output)), 0);
	assert_non_null(fdt_getprop(
		output, fdt_path_offset(output, "/reserved-memory/secure-world-1@60200000"),
		"no-map", NULL));
	assert_true(fdt_path_offset(output, "/reserved-memory/reserve@61000000") > 0);
	assert_true(fdt_path_offset(output, "/reserved-memory/loader") < 0);
	assert_true(fdt_path_offset(output, "/reserved-memory/tables") < 0);
}

TEST(a_tree_that_failed_to_open_is_not_written)
{
	struct of_tree tree = { 0 };

	memset(output, 0, sizeof(output));
	assert_int_equal(of_tree_open(&tree, output, sizeof(output)), -EINVAL);
	assert_int_equal(of_write_tree_size(&tree), 0);
	assert_logged("has not been read");
	assert_int_equal(of_write_tree(&tree, copy, sizeof(copy)), -EINVAL);
}

TEST(what_the_output_held_before_does_not_show)
{
	static uint64_t dirty[ARRAY_SIZE(output)];
	struct of_tree tree;

	import(&tree);
	memset(output, 0, sizeof(output));
	memset(dirty, 'x', sizeof(dirty));
	assert_int_equal(of_write_tree(&tree, output, sizeof(output)), 0);
	assert_int_equal(of_write_tree(&tree, dirty, sizeof(dirty)), 0);
	assert_memory_equal(dirty, output, fdt_totalsize(output));
}

TEST(the_output_may_touch_the_input)
{
	static uint64_t area[512];
	char *const middle = (char *)&area[256];
	struct of_tree tree = { 0 };
	size_t size;

	/* No property, so that the size is a multiple of 8. */
	fdt_create_empty_tree(middle, 128);
	assert_int_equal(of_tree_open(&tree, middle, 128), 0);
	size = of_write_tree_size(&tree);
	assert_int_equal(of_write_tree(&tree, middle - size, size), 0);
	assert_int_equal(of_write_tree(&tree, middle - size + 8, size), -EINVAL);
	assert_int_equal(of_write_tree(&tree, middle + 128, size), 0);
	assert_int_equal(of_write_tree(&tree, middle + 120, size), -EINVAL);
}
