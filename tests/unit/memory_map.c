/* What the map shows of RAM that is taken without a claim. */
#include <mm/bootmem.h>
#include <mm/memory_map.h>
#include <mm/pages_init.h>
#include <tests/unit/unit.h>

#define RAM_SIZE (64 * MIB)

static void log_row(const struct map_row *row, void *context)
{
	(void)context;
	map_row_log(row, "");
}

/* Whether the map has this text. */
static bool map_has(const char *text)
{
	test_log[0] = '\0';
	memory_map_walk(log_row, NULL);
	return strstr(test_log, text);
}

static void take_in_another_function(phys_addr_t base, phys_addr_t size)
{
	memblock_reserve(base, size);
}

TEST(the_map_names_callers)
{
	struct safe_text cause;
	static struct map_caller notes[8];

	memblock_add(RAM, RAM_SIZE);
	memory_map_note_callers(notes, ARRAY_SIZE(notes));
	memblock_reserve(RAM + 8 * MIB, 2 * MIB);
	take_in_another_function(RAM + 10 * MIB, 100);
	memblock_mark_nomap(RAM + 16 * MIB, MIB);
	memblock_alloc(MIB, MIB);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	__alloc_bootmem(5000, 8, RAM + 32 * MIB);
	for (int is_released = 0; is_released < 2; is_released++) {
		assert_true(map_has("[0x60800000-0x609fffff]        2 MiB    reserved  "
				    "the_map_names_callers()\n"
				    "  [0x60a00000-0x60a00063]        100 B    reserved  "
				    "take_in_another_function()\n"
				    "  [0x60a00064-0x60ffffff]      5.9 MiB    free\n"
				    "  [0x61000000-0x610fffff]        1 MiB    no-map    "
				    "the_map_names_callers()\n"));
		assert_true(map_has("[0x62000000-0x62001fff]        8 KiB    reserved  "
				    "the_map_names_callers()\n"));
		assert_true(map_has("[0x63f00000-0x63ffffff]        1 MiB    reserved  "
				    "the_map_names_callers()\n"));
		earlymem_pages_release();
	}
	memory_map_note_callers(NULL, 0);
}

TEST(ranges_that_touch_keep_their_own_callers)
{
	static struct map_caller notes[3];

	memblock_add(RAM, RAM_SIZE);
	memory_map_note_callers(notes, ARRAY_SIZE(notes));
	memblock_reserve(RAM + 2 * MIB, MIB);
	take_in_another_function(RAM + MIB, MIB);
	take_in_another_function(RAM, MIB); /* this extends the last note downwards */
	take_in_another_function(RAM + 3 * MIB, MIB);
	assert_true(map_has("[0x60000000-0x601fffff]        2 MiB    reserved  take_in_another"));
	assert_true(map_has("[0x60200000-0x602fffff]        1 MiB    reserved  ranges_that_touch"));
	assert_true(map_has("[0x60300000-0x603fffff]        1 MiB    reserved  take_in_another"));
	memory_map_note_callers(NULL, 0);
}

TEST(the_map_shows_a_range_whose_caller_had_no_note)
{
	static struct map_caller one[1];

	memblock_add(RAM, RAM_SIZE);
	memory_map_note_callers(one, 1);
	memblock_reserve(RAM, MIB);
	memblock_reserve(RAM + MIB, MIB);
	memblock_reserve(RAM + 3 * MIB, MIB);
	assert_true(map_has("[0x60000000-0x601fffff]        2 MiB    reserved  the_map_shows"));
	assert_true(map_has("[0x60300000-0x603fffff]        1 MiB    reserved  (no owner)\n"));
	memory_map_note_callers(NULL, 0);
}

TEST(the_map_follows_the_allocator_in_charge)
{
	struct safe_text cause;

	memblock_add(RAM, RAM_SIZE);
	memblock_set_current_limit(RAM + 32 * MIB);
	memblock_reserve(RAM + 8 * MIB, 3 * MIB);
	memblock_reserve(RAM + 48 * MIB, MIB);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	assert_int_equal(free_bootmem(RAM + 8 * MIB, MIB), 0);
	assert_int_equal(give_pages(RAM + 10 * MIB, MIB), 0);
	assert_true(map_has("[0x60900000-0x609fffff]        1 MiB    reserved"));
	assert_true(map_has("[0x63000000-0x630fffff]        1 MiB    reserved"));
	earlymem_pages_release();
	assert_int_equal(give_pages(RAM + 48 * MIB, MIB), 0);
	assert_int_equal(take_free_page(pfn_to_page(PFN_DOWN(RAM + 20 * MIB))), 0);
	assert_true(map_has("[0x61400000-0x61400fff]        4 KiB    reserved"));
	assert_true(map_has("[0x61401000-0x63ffffff]     43.9 MiB    free"));
}
