/* What each allocator refuses once the next one is in charge (mm/common/phase.h). */
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/pages_init.h>
#include <tests/unit/unit.h>

#define RAM_SIZE (64 * MIB)
#define RAM_END (RAM + RAM_SIZE)

TEST(every_edit_is_refused_after_retiring)
{
	memblock_add(RAM + 1, MIB);
	memblock_reserve(RAM, PAGE_SIZE);
	memblock_retire();
	assert_int_equal(memblock_mark_hotplug(RAM, PAGE_SIZE), -EPERM);
	assert_int_equal(memblock_clear_hotplug(RAM, PAGE_SIZE), -EPERM);
	assert_int_equal(memblock_mark_mirror(RAM, PAGE_SIZE), -EPERM);
	assert_int_equal(memblock_clear_nomap(RAM, PAGE_SIZE), -EPERM);
	assert_int_equal(memblock_set_node(RAM, PAGE_SIZE, &memblock.memory, 1), -EPERM);
	assert_int_equal(memblock_make_room(&memblock.memory, 1), 0); /* it has that room */
	assert_null(memblock_alloc(1, 1));
	memblock_trim_memory(PAGE_SIZE);
	memblock_enforce_memory_limit(PAGE_SIZE);
	memblock_free(earlymem_phys_to_virt(RAM), PAGE_SIZE);
	assert_list(memory, RAM + 1, MIB);
	assert_list(reserved, RAM, PAGE_SIZE);
	assert_false(memblock.has_mirror);
}

TEST(memblock_edits_are_refused_once_the_pages_are_prepared)
{
	struct safe_text cause;

	memblock_add(RAM, RAM_SIZE);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	assert_int_equal(memblock_reserve(0x60800000, MIB), -EPERM);
	assert_logged("refused: memblock has handed its memory over");
	assert_int_equal(memblock_mark_nomap(0x60800000, MIB), -EPERM);
	assert_int_equal(memblock_remove(0x60800000, MIB), -EPERM);
	assert_int_equal(memblock_add(RAM_END, MIB), -EPERM);
	assert_int_equal(reserve_bootmem(0x60900000, MIB, BOOTMEM_DEFAULT), 0);
	earlymem_pages_release();
	assert_true(is_free(0x60800000));
	assert_false(is_free(0x60900000));
}

TEST(unclaiming_is_refused_once_the_pages_are_prepared)
{
	struct safe_text cause;

	memblock_add(RAM, RAM_SIZE);
	memblock_set_current_limit(RAM + 32 * MIB);
	memblock_claim(RAM + 16 * MIB, MIB, "low", CLAIM_RESERVED);
	memblock_claim(RAM + 48 * MIB, MIB, "high", CLAIM_RESERVED);
	assert_int_equal(earlymem_pages_prepare(&cause), 0);
	assert_int_equal(memblock_unclaim(RAM + 16 * MIB, MIB), -EPERM);
	assert_int_equal(memblock_unclaim(RAM + 48 * MIB, MIB), -EPERM);
	assert_int_equal(memblock_phys_free(RAM + 48 * MIB, MIB), -EPERM);
	earlymem_pages_release();
	assert_false(is_free(RAM + 16 * MIB) || is_free(RAM + 48 * MIB));
	assert_non_null(claims_find(RAM + 48 * MIB, 1, CLAIM_ANY, NULL));
}

TEST(memblock_refuses_once_bootmem_has_pages)
{
	memblock_add(RAM, RAM_SIZE);
	add_free_node(0, PFN_DOWN(RAM), PFN_DOWN(RAM_SIZE));
	assert_int_equal(memblock_phys_alloc(PAGE_SIZE, PAGE_SIZE), 0);
	assert_logged("handed its memory over");
	assert_int_equal(address_of(alloc_bootmem(8)), RAM);
}

TEST(no_list_grows_after_retiring)
{
	memblock_add(RAM, RAM_SIZE);
	memblock_allow_resize();
	memblock_retire();
	assert_int_equal(memblock_make_room(&memblock.reserved, 1000), -EPERM);
	assert_int_equal(memblock.reserved.max, INIT_MEMBLOCK_REGIONS);
}
