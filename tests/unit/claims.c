/* Claims: what they protect from memblock's other calls, and when they are refused. */
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <tests/unit/unit.h>

#define RAM_SIZE (64 * MIB)
#define RAM_END (RAM + RAM_SIZE)

static const char *owner_at(phys_addr_t address)
{
	const struct claim *claim = claims_find(address, 1, CLAIM_ANY, NULL);

	return claim ? claim->owner.name : "nobody";
}

TEST(a_load_cannot_run_over_the_loader)
{
	memblock_add(RAM, 128 * MIB);
	memblock_claim(0x67f00000, 0x100000, "loader", CLAIM_LOADED);
	assert_int_equal(memblock_claim_exclusive(0x67e00000, 0x100001, "%n", CLAIM_LOADED),
			 -EBUSY);
	assert_logged("%n cannot have [0x67e00000-0x67f00000]: loader holds");
	assert_list(reserved, 0x67f00000, 0x100000);
	assert_int_equal(memblock_claim_exclusive(0x67e00000, 0x100000, "kernel", CLAIM_LOADED), 0);
	assert_list(reserved, 0x67e00000, 0x200000);
	assert_string_equal(owner_at(0x67efffff), "kernel");
	assert_string_equal(owner_at(0x67f00000), "loader");
}

TEST(an_exclusive_claim_respects_what_has_no_owner)
{
	memblock_add(RAM, MIB);
	memblock_reserve(RAM, 16);
	memblock_mark_nomap(RAM + 32, 16);
	assert_int_equal(memblock_claim_exclusive(RAM + 15, 1, "a", CLAIM_RESERVED), -EBUSY);
	assert_int_equal(memblock_claim_exclusive(RAM + 16, 17, "a", CLAIM_RESERVED), -EBUSY);
	assert_int_equal(memblock_claim_exclusive(RAM + 16, 16, "a", CLAIM_RESERVED), 0);
	assert_int_equal(memblock_claim_exclusive(RAM + 16, 16, NULL, CLAIM_RESERVED), -EINVAL);
	memblock_retire();
	assert_int_equal(memblock_claim_exclusive(RAM + 16, 16, "a", CLAIM_RESERVED), -EPERM);
}

TEST(unclaiming_the_middle_leaves_both_ends)
{
	memblock_claim(RAM, 0x3000, "a", CLAIM_RESERVED);
	assert_int_equal(memblock_unclaim(RAM + 0x1000, 0x1000), 0);
	assert_list(reserved, RAM, 0x1000, RAM + 0x2000, 0x1000);
	assert_string_equal(owner_at(RAM + 0xfff), "a");
	assert_string_equal(owner_at(RAM + 0x1000), "nobody");
	assert_string_equal(owner_at(RAM + 0x2000), "a");
}

TEST(a_full_ledger_changes_nothing)
{
	static struct claim more[INIT_CLAIMS + 1];

	for (int i = 0; i < INIT_CLAIMS; i++)
		assert_int_equal(memblock_claim(RAM + 4 * i, 4, "a", CLAIM_RESERVED), 0);
	assert_int_equal(memblock_claim(RAM + MIB, 4, "b", CLAIM_RESERVED), -ENOMEM);
	assert_logged("the ledger is full (128 entries)");
	assert_int_equal(memblock_unclaim(RAM + 1, 1), -ENOMEM);
	assert_list(reserved, RAM, 4 * INIT_CLAIMS);
	assert_int_equal(claims_use_array(more, 5), -ENOMEM);
	assert_int_equal(claims_use_array(more, ARRAY_SIZE(more)), 0);
	assert_int_equal(memblock_claim(RAM + MIB, 4, "b", CLAIM_RESERVED), 0);
	assert_string_equal(owner_at(RAM), "a");
}

TEST(claims_sort_by_address_then_size_then_age)
{
	for (int i = 0; i < INIT_CLAIMS; i++) {
		const phys_addr_t base = RAM + random_below(8);

		memblock_claim(base, 1 + random_below(4), "a", CLAIM_RESERVED);
	}
	claims_sort();
	for (int i = 1; i < INIT_CLAIMS; i++) {
		const struct claim *a = &claims_ledger.entries[i - 1], *b = a + 1;

		assert_true(a->base != b->base ? a->base < b->base :
			    a->size != b->size ? a->size > b->size :
						 a->serial < b->serial);
	}
}

TEST(a_claim_is_refused_once_it_could_protect_nothing)
{
	memblock_add(RAM, MIB);
	add_free_node(0, PFN_DOWN(RAM), 16);
	assert_int_equal(memblock_claim(RAM + 0xffff, 2, "a", CLAIM_RESERVED), -EPERM);
	assert_logged("a cannot have [0x6000ffff-0x60010000]: memblock has handed");
	bootmem_reset();
	assert_int_equal(memblock_claim(RAM + 0x10000, 2, "a", CLAIM_RESERVED), 0);
	memblock_retire();
	assert_int_equal(memblock_claim(RAM + 0x20000, 2, "b", CLAIM_NOMAP), -EPERM);
	assert_int_equal(memblock_claim_exclusive(RAM + 0x20000, 2, "b", CLAIM_RESERVED), -EPERM);
	assert_list(reserved, RAM + 0x10000, 2);
	assert_int_equal(claims_ledger.cnt, 1);
}

TEST(a_claim_holds_for_ram_that_comes_later)
{
	assert_int_equal(memblock_claim(RAM + 0x3000, 0x2000, "tee", CLAIM_NOMAP), 0);
	assert_int_equal(memblock_claim(RAM + 0x2000, 0x1000, "log", CLAIM_RESERVED), 0);
	assert_int_equal(memblock_add(RAM, 0x4000), 0);
	assert_list(memory, RAM, 0x3000, RAM + 0x3000, 0x1000);
	assert_int_equal(memblock_phys_alloc(0x1000, 0x1000), RAM + 0x1000);

	/* A cap takes the flag away with the RAM. */
	memblock_enforce_memory_limit(0x1000);
	assert_int_equal(memblock_add_node(RAM, 0x5000, 0, MEMBLOCK_NONE), 0);
	assert_int_equal(memblock_phys_alloc(0x1000, 0x1000), RAM + 0x1000);
	assert_false(memblock_is_map_memory(RAM + 0x4fff));
}

TEST(ram_whose_claims_do_not_fit_is_not_added)
{
	for (int i = 0; i < INIT_MEMBLOCK_REGIONS - 1; i++)
		memblock_add(2 * RAM + i * MIB, PAGE_SIZE);
	memblock_claim(RAM + PAGE_SIZE, PAGE_SIZE, "tee", CLAIM_NOMAP);
	assert_int_equal(memblock_add(RAM, MIB), -ENOMEM);
	assert_int_equal(memblock_phys_mem_size(), (INIT_MEMBLOCK_REGIONS - 1) * PAGE_SIZE);
}

TEST(a_grown_array_cannot_be_claimed)
{
	phys_addr_t array;

	memblock_add(RAM, 128 * MIB);
	memblock_allow_resize();
	for (int i = 0; i <= INIT_MEMBLOCK_REGIONS; i++)
		memblock_reserve(RAM + 8 * i, 4);
	assert_true(get_allocated_memblock_reserved_regions_info(&array));
	assert_int_equal(memblock_claim(array + 1, 1, "a", CLAIM_RESERVED), -EBUSY);
}

TEST(ram_whose_claims_just_fit_is_added)
{
	static struct memblock_region four[4];

	memblock_add_node(RAM + 3 * MIB, MIB, 0, MEMBLOCK_HOTPLUG);
	memblock_use_array(&memblock.memory, four, ARRAY_SIZE(four));
	memblock_claim(RAM + MIB, MIB, "a", CLAIM_NOMAP);
	assert_int_equal(memblock_add(RAM, 3 * MIB), 0);
	assert_list(memory, RAM, MIB, RAM + MIB, MIB, RAM + 2 * MIB, MIB, RAM + 3 * MIB, MIB);
}

/* Freeing cuts the one region in two, and the claim in the hole is a third. */
TEST(a_free_that_has_no_room_to_keep_a_claim_is_refused)
{
	static struct memblock_region two[2];

	memblock_reserve(RAM, 5 * MIB);
	memblock_claim(RAM + 2 * MIB, MIB, "a", CLAIM_RESERVED);
	memblock_use_array(&memblock.reserved, two, ARRAY_SIZE(two));
	assert_int_equal(memblock_phys_free(RAM + MIB, 3 * MIB), -ENOMEM);
	assert_list(reserved, RAM, 5 * MIB);
}

/* The new RAM fills the gaps around three other regions, so it needs more than its claim does. */
TEST(ram_between_other_regions_is_added_whole_or_not_at_all)
{
	static struct memblock_region six[6];

	for (phys_addr_t i = 1; i <= 3; i++)
		memblock_add_node(RAM + 2 * i * MIB, MIB, 0, MEMBLOCK_HOTPLUG);
	memblock_use_array(&memblock.memory, six, ARRAY_SIZE(six));
	memblock_claim(RAM + PAGE_SIZE, PAGE_SIZE, "a", CLAIM_NOMAP);
	assert_int_equal(memblock_add(RAM, 8 * MIB), -ENOMEM);
	assert_int_equal(memblock_phys_mem_size(), 3 * MIB);
}

TEST(a_full_list_loses_no_claim_to_a_free)
{
	static struct memblock_region memory[3], reserved[1];

	memblock_add(RAM, 3 * MIB);
	memblock_reserve(RAM, 3 * MIB);
	memblock_claim(RAM + MIB, PAGE_SIZE, "a", CLAIM_RESERVED);
	memblock_mark_nomap(RAM + MIB, MIB);
	memblock_claim(RAM + MIB + PAGE_SIZE, PAGE_SIZE, "b", CLAIM_NOMAP);
	memblock_use_array(&memblock.memory, memory, ARRAY_SIZE(memory));
	memblock_use_array(&memblock.reserved, reserved, ARRAY_SIZE(reserved));

	assert_int_equal(memblock_phys_free(RAM, 2 * MIB), -ENOMEM);
	assert_int_equal(memblock_phys_free(RAM + MIB, PAGE_SIZE), -ENOMEM);
	assert_int_equal(memblock_unclaim(RAM + MIB, PAGE_SIZE), -ENOMEM);
	assert_int_equal(memblock_clear_nomap(RAM + MIB, MIB), -ENOMEM);
	assert_int_equal(memblock_clear_nomap(RAM + MIB + PAGE_SIZE, PAGE_SIZE), -ENOMEM);
	assert_int_equal(memblock_claim(0, 1, "c", CLAIM_RESERVED), -ENOMEM);
	assert_list(memory, RAM, MIB, RAM + MIB, MIB, RAM + 2 * MIB, MIB);
	assert_list(reserved, RAM, 3 * MIB);
	assert_int_equal(claims_ledger.cnt, 2);
}

TEST(freeing_a_block_spares_a_claim_in_it)
{
	memblock_add(RAM, RAM_SIZE);
	assert_int_equal(memblock_phys_alloc(MIB, MIB), RAM_END - MIB);
	memblock_claim(RAM_END - MIB / 2, MIB / 2, "firmware", CLAIM_RESERVED);
	assert_int_equal(memblock_phys_free(RAM_END - MIB, MIB), 0);
	assert_list(reserved, RAM_END - MIB / 2, MIB / 2);
	assert_int_equal(memblock_phys_alloc(PAGE_SIZE, PAGE_SIZE), RAM_END - MIB / 2 - PAGE_SIZE);
}

TEST(freeing_exactly_a_claims_range_ends_the_newest_such_claim)
{
	memblock_claim(RAM, MIB, "older", CLAIM_RESERVED);
	memblock_claim(RAM, MIB, "newer", CLAIM_RESERVED);
	assert_int_equal(memblock_phys_free(RAM, MIB), 0);
	assert_list(reserved, RAM, MIB);
	assert_string_equal(claims_ledger.entries->owner.name, "older");
	assert_int_equal(memblock_phys_free(RAM, MIB), 0);
	assert_list(reserved, 0, 0);
	assert_int_equal(claims_ledger.cnt, 0);
}

TEST(a_no_map_claim_outlasts_unclaiming_and_a_wider_clearing)
{
	memblock_add(RAM, 3 * MIB);
	memblock_claim(RAM + MIB, MIB, "tee", CLAIM_NOMAP);
	assert_int_equal(memblock_unclaim(RAM, 3 * MIB), 0);
	assert_int_equal(memblock_clear_nomap(RAM, 3 * MIB), 0);
	assert_list(memory, RAM, MIB, RAM + MIB, MIB, RAM + 2 * MIB, MIB);
	assert_int_equal(memblock_clear_nomap(RAM + MIB, MIB), 0);
	assert_list(memory, RAM, 3 * MIB);
	assert_int_equal(claims_ledger.cnt, 0);
}

TEST(the_grown_arrays_of_memory_and_physmem_cannot_be_claimed)
{
	struct memblock_type *const lists[] = { &memblock.memory, &memblock.physmem };

	memblock_add(RAM, RAM_SIZE);
	memblock_allow_resize();
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		assert_int_equal(memblock_make_room(lists[i], INIT_MEMBLOCK_REGIONS + 1), 0);
		assert_int_equal(memblock_claim(address_of(lists[i]->regions), 1, "a", CLAIM_NOMAP),
				 -EBUSY);
	}
}

TEST(a_claim_without_a_kind_holds)
{
	memblock_add(RAM, RAM_SIZE);
	assert_int_equal(
		claims_add(&(struct claim){
			.base = RAM_END - MIB, .size = MIB, .owner.name = "a", .role = ~0U }),
		0);
	assert_int_equal(claims_ledger.entries->role, CLAIM_ROLE_NONE);
	assert_int_equal(memblock_phys_free(RAM, RAM_SIZE), 0);
	assert_int_equal(memblock_phys_alloc(MIB, MIB), RAM_END - 2 * MIB);
}

TEST(a_claim_of_several_kinds_is_no_map_if_one_of_them_is)
{
	memblock_add(RAM, RAM_SIZE);
	assert_int_equal(memblock_claim(RAM, MIB, "a", CLAIM_NOMAP | CLAIM_LOADED), 0);
	assert_false(memblock_is_map_memory(RAM));
	assert_int_equal(claims_ledger.entries->kind, CLAIM_NOMAP);
}
