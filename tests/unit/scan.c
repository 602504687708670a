/* earlymem_scan_tree(), earlymem_scan_ranges() and earlymem_finish(), beside a host's own set-up.
 */
#include <drivers/earlymem.h>
#include <libfdt.h>
#include <mm/memory_map.h>
#include <mm/page_alloc.h>
#include <stdio.h>
#include <tests/unit/unit.h>

#define RAM_SIZE (64 * MIB)
#define RAM_END (RAM + RAM_SIZE)
#define IMAGE_AT (RAM + 8 * MIB)
#define TREE_AT (RAM + 16 * MIB)
#define TREE_SIZE (32 * KIB)

static void *fdt;
static int regions;

static void set_pair(int node, const char *name, uint32_t base, uint32_t size)
{
	fdt_appendprop_u32(fdt, node, name, base);
	fdt_appendprop_u32(fdt, node, name, size);
}

static int add_node(int parent, const char *name)
{
	const int node = fdt_add_subnode(fdt, parent, name);

	fdt_setprop_u32(fdt, node, "#address-cells", 1);
	fdt_setprop_u32(fdt, node, "#size-cells", 1);
	return node;
}

static int add_region(const char *name)
{
	return fdt_add_subnode(fdt, regions, name);
}

/* A tree with this many fixed regions of a page, from 32 MiB up. */
static struct earlymem_config tree_with(int fixed)
{
	int memory;

	fdt = earlymem_phys_to_virt(TREE_AT);
	fdt_create_empty_tree(fdt, TREE_SIZE);
	fdt_setprop_u32(fdt, 0, "#address-cells", 1);
	fdt_setprop_u32(fdt, 0, "#size-cells", 1);
	memory = fdt_add_subnode(fdt, 0, "memory");
	fdt_setprop_string(fdt, memory, "device_type", "memory");
	set_pair(memory, "reg", RAM, RAM_SIZE);
	regions = add_node(0, "reserved-memory");
	fdt_setprop_empty(fdt, regions, "ranges");
	for (int i = 0; i < fixed; i++) {
		const uint32_t base = RAM + 32 * MIB + 2 * i * PAGE_SIZE;
		char name[32];

		sprintf(name, "fixed@%x", base);
		set_pair(add_region(name), "reg", base, PAGE_SIZE);
	}
	return (struct earlymem_config){ .fdt = fdt,
					 .image_start = IMAGE_AT,
					 .image_end = IMAGE_AT + MIB };
}

static int add_sized(const char *name, uint32_t size)
{
	const int node = add_region(name);

	fdt_setprop_u32(fdt, node, "size", size);
	return node;
}

static void paint(phys_addr_t base, size_t size)
{
	memset(earlymem_phys_to_virt(base), 'p', size);
}

static bool is_painted(phys_addr_t base, size_t size)
{
	const char *const bytes = earlymem_phys_to_virt(base);

	return bytes[0] == 'p' && !memcmp(bytes, bytes + 1, size - 1);
}

static void assert_found(const char *name, uint64_t base, uint64_t size)
{
	struct earlymem_range range;

	assert_int_equal(earlymem_find(name, &range), 0);
	assert_int_equal(range.base, base);
	assert_int_equal(range.size, size);
}

TEST(the_lists_keep_out_of_a_sized_regions_only_place)
{
	for (int fixed = 30; fixed <= 230; fixed += fixed < 40 ? 10 : 190) {
		const struct earlymem_config config = tree_with(fixed);

		reset_everything();
		set_pair(add_sized("pool", 4 * MIB), "alloc-ranges", RAM, 4 * MIB);
		paint(RAM, 4 * MIB);
		assert_int_equal(earlymem_init(&config), 0);
		assert_found("pool", RAM, 4 * MIB);
		assert_true(is_painted(RAM, 4 * MIB));
	}
}

TEST(a_sized_regions_finding_is_printed_once_though_the_lists_search_for_room)
{
	const struct earlymem_config config = tree_with(200);

	fdt_setprop_u32(fdt, add_sized("pool", MIB), "alignment", 3);
	assert_int_equal(earlymem_init(&config), 0);
	assert_ptr_equal(strchr(test_log, '\n'), test_log + strlen(test_log) - 1);
	assert_logged("alignment is not a power of two");
}

/* The pool needs all that lies below the image, and no alloc-ranges tells of that beforehand. */
TEST(the_lists_move_if_a_sized_region_takes_their_place)
{
	struct earlymem_config config = tree_with(200);

	config.append = "reserve=6M@0x60900000 reserve=14M@0x61100000 reserve=29M@0x62300000";
	add_sized("pool", 8 * MIB);
	assert_int_equal(earlymem_init(&config), 0);
	assert_found("pool", RAM, 8 * MIB);
	assert_true(address_of(memblock.reserved.regions) > IMAGE_AT);
	assert_false(is_free(address_of(memblock.reserved.regions)));
}

TEST(nothing_is_written_to_ram_that_the_host_has_flagged)
{
	const struct earlymem_config config = tree_with(40);

	memblock_add(RAM, RAM_SIZE);
	memblock_mark_nomap(RAM, MIB);
	memblock_reserve(RAM + MIB, MIB);
	paint(RAM, 2 * MIB);
	assert_int_equal(earlymem_init(&config), 0);
	assert_true(is_painted(RAM, 2 * MIB));
	assert_false(is_free(RAM) || is_free(RAM + MIB));
}

TEST(a_retry_after_a_failure_gives_the_same_map)
{
	struct earlymem_config config = tree_with(0);
	unsigned long pages[2];

	add_sized("pool", 4 * MIB);
	for (int fails_first = 0; fails_first < 2; fails_first++) {
		reset_everything();
		memblock_reserve(RAM + 20 * MIB, PAGE_SIZE);
		config.lowmem_end = RAM + 128 * KIB;
		if (fails_first) {
			assert_int_equal(earlymem_init(&config), -ENOMEM);
			assert_logged("mem_map");
		}
		config.lowmem_end = 0;
		assert_int_equal(earlymem_init(&config), 0);
		assert_string_equal(test_log, "");
		assert_found("pool", RAM_END - 4 * MIB, 4 * MIB);
		pages[fails_first] = earlymem_free_count();
	}
	assert_int_equal(pages[0], pages[1]);
}

TEST(the_hosts_arrays_and_settings_outlast_a_call)
{
	static struct memblock_region own[200];
	struct earlymem_config config = tree_with(0);

	for (int has_reserved = 0; has_reserved < 2; has_reserved++) {
		reset_everything();
		memblock_use_array(&memblock.reserved, own, ARRAY_SIZE(own));
		memblock_set_bottom_up(true);
		memblock_reserve(RAM_END - 1, has_reserved);
		for (int works = 0; works < 2; works++) {
			config.lowmem_end = works ? 0 : RAM + 128 * KIB;
			assert_int_equal(earlymem_init(&config), works ? 0 : -ENOMEM);
			assert_true(memblock_bottom_up() && memblock.reserved.array == own);
			assert_int_equal(memblock.reserved.max, ARRAY_SIZE(own));
		}
	}
}

TEST(no_list_grows_into_a_region_that_is_yet_to_be_read)
{
	const struct earlymem_config config = tree_with(0);

	set_pair(add_region("top"), "reg", RAM_END - MIB, MIB);
	paint(RAM_END - MIB, MIB);
	for (phys_addr_t i = 0; i < INIT_MEMBLOCK_REGIONS - 1; i++)
		memblock_reserve(RAM + 20 * MIB + 2 * i, 1);
	memblock_allow_resize();
	assert_int_equal(earlymem_init(&config), 0);
	assert_true(is_painted(RAM_END - MIB, MIB));
	assert_false(is_free(RAM + 20 * MIB));
}

TEST(an_array_that_the_host_has_grown_is_freed)
{
	const struct earlymem_config config = tree_with(0);
	phys_addr_t array;

	memblock_add(RAM, RAM_SIZE);
	memblock_allow_resize();
	memblock_make_room(&memblock.reserved, 200);
	get_allocated_memblock_reserved_regions_info(&array);
	assert_int_equal(earlymem_init(&config), 0);
	assert_true(is_free(array) && memblock.reserved.max == INIT_MEMBLOCK_REGIONS);
}

TEST(a_tree_in_a_second_mapping_needs_its_physical_address)
{
	struct earlymem_config config = tree_with(1);

	config.fdt = memcpy(earlymem_phys_to_virt(RAM / 2), fdt, TREE_SIZE);
	assert_int_equal(earlymem_init(&config), 0);
	assert_logged("earlymem_scan_tree()");

	reset_everything();
	assert_int_equal(earlymem_scan_tree(&config, TREE_AT), 0);
	assert_string_equal(test_log, "");
	memset(earlymem_phys_to_virt(RAM / 2), 0, TREE_SIZE);
	assert_int_equal(earlymem_finish(0), 0);
	assert_false(is_free(TREE_AT));
	assert_found("DTB", TREE_AT, TREE_SIZE);
	assert_found("fixed", RAM + 32 * MIB, PAGE_SIZE);
}

TEST(the_steps_come_in_order_and_once)
{
	struct earlymem_config config = tree_with(1);

	assert_int_equal(earlymem_finish(0), -EPERM);
	assert_logged("scan one first");
	config.lowmem_end = RAM + 64 * KIB;
	assert_int_equal(earlymem_scan_tree(&config, TREE_AT), 0);
	assert_int_equal(earlymem_scan_tree(&config, TREE_AT), -EPERM);
	assert_int_equal(earlymem_finish(RAM + 1), -ENOMEM);
	assert_logged("a table above");
	assert_int_equal(earlymem_finish(RAM + 128 * KIB), -ENOMEM);
	assert_int_equal(memblock_get_current_limit(), RAM + 64 * KIB);
	assert_int_equal(earlymem_finish(0), 0);
	assert_int_equal(earlymem_finish(0), -EPERM);
	assert_int_equal(earlymem_init(&config), -EPERM);
}

TEST(nothing_above_lowmem_is_touched_before_finishing)
{
	struct earlymem_config config = tree_with(200);

	config.lowmem_end = RAM + MIB;
	paint(RAM + MIB, 15 * MIB);
	paint(RAM + 17 * MIB, 47 * MIB);
	assert_int_equal(earlymem_scan_tree(&config, TREE_AT), 0);
	for (int i = 0; i < 600; i++)
		assert_true(earlymem_take(1, 2 * PAGE_SIZE, 0, 0) > RAM + MIB);
	assert_true(is_painted(RAM + MIB, 15 * MIB) && is_painted(RAM + 17 * MIB, 47 * MIB));
}

/* As behind OpenSBI, where a kernel's first mapping starts at its image, 2 MiB into RAM. */
TEST(a_scan_touches_nothing_below_the_image_if_there_is_room_above_it)
{
	for (int fixed = 1; fixed <= 201; fixed += 200) {
		struct earlymem_config config = tree_with(fixed);

		reset_everything();
		config.lowmem_end = IMAGE_AT + 2 * MIB;
		paint(RAM, IMAGE_AT - RAM);
		assert_int_equal(earlymem_scan_tree(&config, TREE_AT), 0);
		for (int i = 0; i < 600; i++)
			assert_true(earlymem_take(1, 2 * PAGE_SIZE, 0, 0));
		assert_true(is_painted(RAM, IMAGE_AT - RAM));
		assert_found("fixed", RAM + 32 * MIB, PAGE_SIZE);
	}
}

TEST(the_initrd_is_found_to_the_byte_and_given_back_whole)
{
	const uint32_t start = RAM + 20 * MIB + 0x40, size = 3 * PAGE_SIZE;

	for (int is_finished = 0; is_finished < 2; is_finished++) {
		const struct earlymem_config config = tree_with(0);
		const int chosen = fdt_add_subnode(fdt, 0, "chosen");
		struct earlymem_range initrd;

		reset_everything();
		fdt_setprop_u32(fdt, chosen, "linux,initrd-start", start);
		fdt_setprop_u64(fdt, chosen, "linux,initrd-end", start + size);
		fdt_add_mem_rsv(fdt, start, size);
		assert_int_equal(earlymem_scan_tree(&config, TREE_AT), 0);
		if (is_finished)
			assert_int_equal(earlymem_finish(0), 0);
		assert_found("initrd", start, size);
		earlymem_find("initrd", &initrd);
		assert_int_equal(earlymem_give_back(&initrd), 4);
		assert_int_equal(earlymem_find("initrd", &initrd), -ENOENT);
	}
}

TEST(a_region_is_found_with_or_without_its_unit_address)
{
	const struct earlymem_config config = tree_with(2);
	struct earlymem_range range;
	const int node = add_region("image");

	set_pair(node, "reg", RAM, MIB);
	fdt_setprop_empty(fdt, node, "no-map");
	assert_int_equal(earlymem_init(&config), 0);
	assert_found("fixed", RAM + 32 * MIB, PAGE_SIZE);
	assert_found("fixed@62002000", RAM + 32 * MIB + 2 * PAGE_SIZE, PAGE_SIZE);
	assert_found("image", IMAGE_AT, MIB);
	assert_int_equal(earlymem_find("fixe", &range), -ENOENT);
	assert_int_equal(earlymem_find("fixed@6200", &range), -ENOENT);
	assert_int_equal(earlymem_find("", &range), -ENOENT);
	assert_int_equal(earlymem_find(NULL, &range), -EINVAL);
}

static const struct earlymem_config no_tree = { .image_start = IMAGE_AT,
						.image_end = IMAGE_AT + MIB };

TEST(a_range_without_a_name_is_given_back_as_unnamed)
{
	struct earlymem_range ranges[] = { { RAM, RAM_SIZE, EARLYMEM_FREE, NULL },
					   { RAM + MIB, 3 * PAGE_SIZE, EARLYMEM_IN_USE, NULL } };

	assert_int_equal(earlymem_scan_ranges(&no_tree, ranges, 2), 0);
	ranges[1].name = "(unnamed)";
	assert_int_equal(earlymem_give_back(&ranges[1]), 3);
}

TEST(a_bad_range_is_refused_by_its_index)
{
	struct earlymem_range ranges[] = { { RAM, RAM_SIZE, EARLYMEM_FREE, NULL },
					   { 0, 1, 4, NULL } };

	assert_int_equal(earlymem_scan_ranges(&no_tree, ranges, 2), -EINVAL);
	assert_logged("ranges[1] has a type");
	ranges[1] = (struct earlymem_range){ 2, UINT64_MAX, EARLYMEM_NO_MAP, NULL };
	assert_int_equal(earlymem_scan_ranges(&no_tree, ranges, 2), -EINVAL);
	assert_logged("ranges[1] runs past");
	assert_int_equal(earlymem_scan_ranges(&no_tree, ranges, 4097), -E2BIG);
	assert_int_equal(earlymem_scan_ranges(&no_tree, NULL, 1), -EINVAL);
	assert_int_equal(earlymem_scan_ranges(&no_tree, NULL, 0), -ENOMEM);
	assert_logged("no RAM");
	ranges[1] = (struct earlymem_range){ 1ULL << 32, 0 - (1ULL << 32), EARLYMEM_NO_MAP, NULL };
	assert_int_equal(earlymem_scan_ranges(&no_tree, ranges, 2), 0);
}

/* Seeded ranges in the upper half of RAM, against the highest type that each KiB was given. */
TEST(the_higher_type_wins_in_any_order)
{
	static struct earlymem_range ranges[4096];
	static unsigned char types[RAM_SIZE / KIB];

	for (unsigned long count = 2; count <= ARRAY_SIZE(ranges); count *= 2) {
		struct earlymem_range ram = { 0 };
		uint64_t mapped = 0, expected = 0;

		reset_everything();
		memset(types, 0, sizeof(types));
		for (unsigned long i = 0; i < count; i++) {
			const unsigned int type = 1 + random_below(3);
			const bool is_low = i == count / 2;
			const size_t first = is_low ? 0 : 32 * KIB + random_below(31 * KIB);
			const size_t size =
				is_low ? 32 * KIB : random_below(type == EARLYMEM_FREE ? 200 : 9);

			ranges[i] = (struct earlymem_range){ RAM + first * KIB, size * KIB,
							     is_low ? EARLYMEM_FREE : type, "a" };
			for (size_t kib = first; kib < first + size; kib++)
				types[kib] = MAX(types[kib], ranges[i].type);
		}
		assert_int_equal(earlymem_scan_ranges(&no_tree, ranges, count), 0);
		memset(ranges, 0, sizeof(ranges));
		while (earlymem_next_ram(&ram))
			mapped += ram.size;
		assert_int_equal(earlymem_finish(0), 0);
		for (size_t kib = 0; kib < sizeof(types); kib += 4) {
			expected += !memchr(types + kib, 0, 4) &&
				    !memchr(types + kib, EARLYMEM_NO_MAP, 4);
			if (kib >= 32 * KIB &&
			    !claims_find(RAM + kib * KIB, 1, CLAIM_METADATA, NULL))
				assert_int_equal(is_free(RAM + kib * KIB),
						 !memcmp(types + kib, "\1\1\1\1", 4));
		}
		assert_int_equal(mapped, expected * PAGE_SIZE);
	}
}

TEST(an_array_of_ranges_in_free_ram_is_read_before_it_is_overwritten)
{
	struct earlymem_range *const ranges = earlymem_phys_to_virt(RAM);

	for (phys_addr_t i = 0; i < 512; i++)
		ranges[i] = (struct earlymem_range){ RAM + i * 16 * KIB, 16 * KIB, EARLYMEM_FREE,
						     NULL };
	assert_int_equal(earlymem_scan_ranges(&no_tree, ranges, 512), 0);
	assert_list(memory, RAM, 8 * MIB);
	/* The map fits the static lists, so no RAM stays taken for them. */
	assert_int_equal(earlymem_free_count(), PFN_DOWN(8 * MIB));
}
