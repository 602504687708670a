#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/page_alloc.h>
#include <tests/unit/unit.h>

static struct CMUnitTest tests[512];
static size_t test_count;

void reset_everything(void)
{
	memblock_reset();
	claims_reset();
	bootmem_reset();
	zones_reset();
	test_ram_base = test_null_base = 0;
	test_log[0] = '\0';
	test_panic_target = NULL;
	random_seed(1);
}

static int set_up(void **state)
{
	(void)state;
	reset_everything();
	return 0;
}

void register_test(const char *name, CMUnitTestFunction function)
{
	tests[test_count++] =
		(struct CMUnitTest){ .name = name, .test_func = function, .setup_func = set_up };
}

void assert_logged(const char *text)
{
	if (!strstr(test_log, text))
		fail_msg("no \"%s\" in the log:\n%s", text, test_log);
	test_log[0] = '\0';
}

void assert_list_is(const struct memblock_type *type, const phys_addr_t *pairs, size_t count)
{
	phys_addr_t total = 0;

	assert_int_equal(type->cnt, count);
	for (size_t i = 0; i < count; i++) {
		assert_int_equal(type->regions[i].base, pairs[2 * i]);
		assert_int_equal(type->regions[i].size, pairs[2 * i + 1]);
		total += pairs[2 * i + 1];
	}
	assert_int_equal(type->total_size, total);
}

void add_free_node(int nid, unsigned long start_pfn, unsigned long pages)
{
	assert_true(init_bootmem_node(NODE_DATA(nid), 0x10000 + nid * 64, start_pfn,
				      start_pfn + pages));
	assert_int_equal(free_bootmem(PFN_PHYS(start_pfn), PFN_PHYS(pages)), 0);
}

bool is_free(phys_addr_t address)
{
	return page_is_free(pfn_to_page(PFN_DOWN(address)));
}

int give_pages(phys_addr_t base, phys_addr_t size)
{
	return free_reserved_pages(PFN_DOWN(base), PFN_DOWN(base + size));
}

/* usage: unit [TEST] */
int main(int argc, char **argv)
{
	if (argc > 1)
		cmocka_set_test_filter(argv[1]);
	return _cmocka_run_group_tests("unit", tests, test_count, NULL, NULL) != 0;
}
