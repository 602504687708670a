/* What every unit test needs. Each starts with all allocators reset and an empty log. */
#ifndef TESTS_UNIT_UNIT_H
#define TESTS_UNIT_UNIT_H

#include <mm/common/common.h>
#include <mm/memblock.h>
#include <string.h>
#include <tests/support/port.h>
#include <tests/support/random.h>

/* After the standard headers, which it does not include itself. */
#include <cmocka.h>

#define RAM 0x60000000U

void register_test(const char *name, CMUnitTestFunction function);

#define TEST(name)                                                 \
	static void name(void **state);                            \
	__attribute__((constructor)) static void name##_init(void) \
	{                                                          \
		register_test(#name, name);                        \
	}                                                          \
	static void name(__attribute__((unused)) void **state)

void reset_everything(void);

/* Also clears the log. */
void assert_logged(const char *text);

/* The whole of a list, as base, size, base, size and so on. */
#define assert_list(list, ...)                                         \
	assert_list_is(&memblock.list, (phys_addr_t[]){ __VA_ARGS__ }, \
		       sizeof((phys_addr_t[]){ __VA_ARGS__ }) / sizeof(phys_addr_t) / 2)
void assert_list_is(const struct memblock_type *type, const phys_addr_t *pairs, size_t count);

/* A bootmem node whose pages are all free. Its bitmap lies outside every node. */
void add_free_node(int nid, unsigned long start_pfn, unsigned long pages);

/* Whether the buddy allocator has the page at this address on a free list. */
bool is_free(phys_addr_t address);

/* free_reserved_pages() for a range of bytes. */
int give_pages(phys_addr_t base, phys_addr_t size);

#endif
