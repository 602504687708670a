/*
 * Seeded random memblock calls. After each, one line: the call, its result and a digest of the
 * three lists. Built against our memblock and against Linux's, it must print the same.
 * usage: random-calls SEED CALLS [lists]
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <tests/support/either_memblock.h>
#include <tests/support/port.h>
#include <tests/support/random.h>

#define LIST_ENTRIES 8192
#define NODES 4

/* The calls of one run stay near one stretch of addresses, so that they meet. */
static phys_addr_t area_base, area_size, grain;

struct arguments {
	phys_addr_t base, size, align, start, end;
	int nid;
	enum memblock_flags flags;
};

static phys_addr_t random_address(void)
{
	return area_base + random_below(area_size / grain) * grain;
}

static struct arguments random_arguments(void)
{
	struct arguments a;

	a.base = random_address();
	a.size = (1 + random_below(random_below(16) ? 12 : 600)) * grain;
	a.size -= random_below(8) ? 0 : random_below(grain);
	a.align = (phys_addr_t)1 << random_below(random_below(8) ? 13 : 20);
	a.start = random_below(2) ? 0 : random_address();
	a.end = random_below(2) ? random_address() :
		random_below(2) ? MEMBLOCK_ALLOC_ACCESSIBLE :
				  MEMBLOCK_ALLOC_ANYWHERE;
	a.nid = (int)random_below(NODES + 1) - 1;
	a.flags = (enum memblock_flags)(random_below(4) ? 0 : random_below(8));
	return a;
}

/* Linux's loops also yield an empty range between two regions that touch; ours do not. */
static uint64_t digest_range(uint64_t digest, uint64_t start, uint64_t end, int nid)
{
	return start == end ? digest : digest_add(digest_add(digest_add(digest, start), end), nid);
}

static uint64_t iterate(const struct arguments *a)
{
	phys_addr_t start, end;
	unsigned long first, last;
	uint64_t i, digest = 0;
	int nid, index;

	for_each_mem_range(i, &start, &end)
		digest = digest_range(digest, start, end, 0);
	for_each_mem_range_rev(i, &start, &end)
		digest = digest_range(digest, start, end, 0);
	for_each_physmem_range(i, &memblock.memory, &start, &end)
		digest = digest_range(digest, start, end, 0);
	for_each_free_mem_range(i, a->nid, a->flags, &start, &end, &nid)
		digest = digest_range(digest, start, end, nid);
	for_each_free_mem_range_reverse(i, a->nid, a->flags, &start, &end, &nid)
		digest = digest_range(digest, start, end, nid);
	for_each_mem_pfn_range(index, a->nid, &first, &last, &nid)
		digest = digest_range(digest, first, last, nid);
	return digest;
}

static uint64_t ask(const struct arguments *a)
{
	const bool answers[] = {
		memblock_is_memory(a->base),
		memblock_is_map_memory(a->base),
		memblock_is_reserved(a->base),
		memblock_is_region_memory(a->base, a->size),
		memblock_is_region_reserved(a->base, a->size),
		memblock_overlaps_region(&PHYSMEM, a->base, a->size),
	};
	uint64_t digest = digest_add(memblock_phys_mem_size(), memblock_reserved_size());

	for (size_t i = 0; i < sizeof(answers); i++)
		digest = digest_add(digest, answers[i]);
	return digest_add(digest_add(digest, memblock_start_of_DRAM()), memblock_end_of_DRAM());
}

/*
 * After a trim Linux leaves total_size as it was, and after a cap it leaves a no-map region split
 * in two. Our lists allow neither, so Linux's list is put right before it is compared.
 */
static int settle(void)
{
#ifdef LINUX_PEER
	struct memblock_type *const type = &memblock.memory;
	struct memblock_region *last = type->regions;

	type->total_size = type->cnt ? last->size : 0;
	for (const struct memblock_region *next = last + 1, *stop = last + type->cnt; next < stop;
	     next++) {
		type->total_size += next->size;
		if (last->base + last->size == next->base && last->flags == next->flags &&
		    last->nid == next->nid) {
			last->size += next->size;
			type->cnt--;
		} else {
			*++last = *next;
		}
	}
#endif
	return 0;
}

/* Each call takes `weight` of the numbers that `roll` can be. */
#define CALL(weight, expression)                 \
	if ((roll -= (weight)) < 0 && !*name) {  \
		*name = #expression;             \
		result = (uint64_t)(expression); \
	}

static uint64_t call(const struct arguments *a, const char **name)
{
	const int node = a->nid < 0 ? MAX_NUMNODES : a->nid;
	int roll = (int)random_below(1000);
	uint64_t result = 0;

	*name = NULL;
	CALL(40, memblock_add(a->base, a->size))
	CALL(60, memblock_add_node(a->base, a->size * 4, node, a->flags))
	CALL(10, memblock_physmem_add(a->base, a->size))
	CALL(30, memblock_remove(a->base, a->size))
	CALL(110, memblock_reserve(a->base, a->size))
	CALL(170, memblock_phys_free(a->base, a->size))
	CALL(10, (memblock_free(earlymem_phys_to_virt(a->base), a->size), 0))
	CALL(15, memblock_mark_hotplug(a->base, a->size))
	CALL(15, memblock_clear_hotplug(a->base, a->size))
	CALL(15, memblock_mark_nomap(a->base, a->size))
	CALL(25, memblock_clear_nomap(a->base, a->size))
	CALL(3, memblock_mark_mirror(a->base, a->size))
	CALL(20, memblock_set_node(a->base, a->size, &memblock.memory, node))
	CALL(5, memblock_set_node(a->base, a->size, &memblock.reserved, node))
	CALL(10, (memblock_set_bottom_up(a->nid & 1), 0))
	CALL(5, (memblock_set_movable_nodes(a->nid & 1), 0))
	CALL(5, (memblock_set_current_limit(a->nid < 2 ? PHYS_ADDR_MAX : a->base), 0))
	CALL(1, (memblock_trim_memory(a->align), settle()))
	CALL(1, (memblock_cap_memory_range(a->start, area_size), settle()))
	CALL(1, (memblock_enforce_memory_limit(a->base - area_base), 0))
	CALL(1, (memblock_mem_limit_remove_map(a->base - area_base), settle()))
	CALL(120, memblock_phys_alloc(a->size, a->align))
	CALL(40, memblock_phys_alloc_range(a->size, a->align, a->start, a->end))
	CALL(30, memblock_phys_alloc_try_nid(a->size, a->align, a->nid))
	CALL(30, memblock_alloc_range_nid(a->size, a->align, a->start, a->end, a->nid, a->flags))
	CALL(15, address_of(memblock_alloc(a->size, a->align)))
	CALL(15, address_of(memblock_alloc_raw(a->size, 0)))
	CALL(15, address_of(memblock_alloc_from(a->size, a->align, a->start)))
	CALL(15, address_of(memblock_alloc_node(a->size, a->align, a->nid)))
	CALL(10, address_of(memblock_alloc_low(a->size, a->align)))
	CALL(15, address_of(memblock_alloc_try_nid(a->size, a->align, a->start, a->end, a->nid)))
	CALL(15,
	     address_of(memblock_alloc_try_nid_raw(a->size, a->align, a->start, a->end, a->nid)))
	CALL(15,
	     address_of(memblock_alloc_exact_nid_raw(a->size, a->align, a->start, a->end, a->nid)))
	CALL(30, iterate(a))
	CALL(1000, ask(a))
	return result;
}

static void print_list(const struct memblock_type *type)
{
	printf("%s %#" PRIx64 "\n", type->name, (uint64_t)type->total_size);
	for (unsigned long i = 0; i < type->cnt && type->regions[i].size; i++)
		printf("  %#" PRIx64 " %#" PRIx64 " flags %d node %d\n",
		       (uint64_t)type->regions[i].base, (uint64_t)type->regions[i].size,
		       type->regions[i].flags, type->regions[i].nid);
}

int main(int argc, char **argv)
{
	static struct memblock_region arrays[3][LIST_ENTRIES];
	struct memblock_type *const lists[] = { &memblock.memory, &memblock.reserved, &PHYSMEM };

	if (argc < 3)
		return 2;
	for (int i = 0; i < 3; i++)
		use_large_list(lists[i], arrays[i], LIST_ENTRIES);
	random_seed(strtoull(argv[1], NULL, 0));
	grain = (phys_addr_t)1 << 4 * random_below(4);
	area_size = grain << (9 + random_below(5));
	area_base = random_below(3) ? 0x60000000 : 0;
	if (EARLYMEM_PHYS_BITS == 64 && random_below(2))
		test_ram_base = (phys_addr_t)0x800000000;
	area_base += test_ram_base;
	memblock_add(area_base, area_size);

	for (long left = strtol(argv[2], NULL, 0); left > 0; left--) {
		const struct arguments a = random_arguments();
		const char *name;
		const uint64_t result = call(&a, &name);
		uint64_t digest = 0;

		for (int i = 0; i < 3; i++)
			digest = digest_list(digest, lists[i]);
		printf("%s base %#" PRIx64 " size %#" PRIx64 " = %#" PRIx64 ", lists %" PRIx64 "\n",
		       name, (uint64_t)a.base, (uint64_t)a.size, result, digest);
	}
	for (int i = 0; argc > 3 && i < 3; i++)
		print_list(lists[i]);
	return 0;
}
