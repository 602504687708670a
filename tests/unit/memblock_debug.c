/* What memblock prints: the log of memblock=debug, and dumps of the lists. */
#include <mm/claims.h>
#include <tests/unit/unit.h>

/* In the forms of Linux's memblock=debug and of its debugfs files. */
TEST(lists_print_their_nodes_and_flags)
{
	memblock_add_node(RAM, MIB, 2, MEMBLOCK_HOTPLUG | MEMBLOCK_MIRROR);
	memblock_show(&memblock.memory);
	assert_logged("   0: 0x60000000..0x600fffff    2 HOTPLUG MIRROR\n");
	memblock_dump_all();
	assert_non_null(strstr(test_log, "0x00100000 bytes on node 2 flags: 0x3\n"));
	assert_logged("0x00000000 bytes flags: 0x0\n");
	memblock_set_debug(true);
	memblock_reserve(RAM, 0);
	assert_logged("memblock_reserve: [nothing]");
	memblock_unclaim(RAM, 16);
	assert_logged("memblock_phys_free: [0x60000000-0x6000000f]");
	memblock_set_debug(false);
	memblock_reserve(RAM, 1);
	assert_string_equal(test_log, "");
}

TEST(debug_gives_the_range_of_each_edit)
{
	memblock_add(RAM, MIB);
	memblock_set_debug(true);
	memblock_remove(RAM + 16, 32);
	assert_logged("memblock_remove: [0x60000010-0x6000002f]");
	memblock_add_node(RAM + 16, 8, 1, MEMBLOCK_NONE);
	assert_logged("memblock_add_node: [0x60000010-0x60000017]");
	memblock_physmem_add(RAM, 1);
	assert_logged("memblock_physmem_add: [0x60000000-0x60000000]");
}

TEST(debug_names_the_caller)
{
	memblock_set_debug(true);
	memblock_add_node(RAM, MIB, 1, MEMBLOCK_HOTPLUG);
	assert_logged("memblock_add_node: [0x60000000-0x600fffff] debug_names_the_caller\n");
	memblock_alloc(64, 64);
	assert_logged("memblock_alloc: [0x600fffc0-0x600fffff] debug_names_the_caller\n");
	memblock_dump_all();
	assert_logged(
		"MEMBLOCK configuration:\n"
		" memory size = 0x00100000 reserved size = 0x00000040\n"
		" memory.cnt  = 0x1\n"
		" memory[0x0]\t[0x60000000-0x600fffff], 0x00100000 bytes on node 1 flags: 0x1\n"
		" reserved.cnt  = 0x1\n"
		" reserved[0x0]\t[0x600fffc0-0x600fffff], 0x00000040 bytes flags: 0x0\n");
	memblock_show(&memblock.memory);
	assert_logged("   0: 0x60000000..0x600fffff    1 HOTPLUG\n");
}
