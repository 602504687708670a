/* The bootmem rows of speed.tsv. With no peer to compare with, each checks its own outcome. */
#include <mm/bootmem.h>
#include <mm/common/common.h>
#include <tests/bench/bench.h>

#define NODE_SIZE (768 * MIB)

void prepare(bool large_lists)
{
	(void)large_lists;
	init_bootmem_node(NODE_DATA(0), PFN_DOWN(RAM_BASE + NODE_SIZE), PFN_DOWN(RAM_BASE),
			  PFN_DOWN(RAM_BASE + NODE_SIZE));
}

uint64_t final_digest(void)
{
	return 0;
}

static unsigned int expect_free(phys_addr_t bytes)
{
	if (bootmem_free_pages(NODE_DATA(0)->bdata) != PFN_DOWN(bytes))
		earlymem_panic("the wrong number of pages is free");
	return 1;
}

static unsigned int free_range(unsigned int mib)
{
	begin_count();
	free_bootmem(RAM_BASE, mib * MIB);
	end_count();
	return expect_free(mib * MIB);
}

static unsigned int reserve_range(unsigned int mib)
{
	free_bootmem(RAM_BASE, NODE_SIZE);
	begin_count();
	reserve_bootmem(RAM_BASE, mib * MIB, BOOTMEM_DEFAULT);
	end_count();
	return expect_free(NODE_SIZE - mib * MIB);
}

static unsigned int alloc_blocks(unsigned int count, phys_addr_t size, phys_addr_t align)
{
	phys_addr_t address;

	free_bootmem(RAM_BASE, NODE_SIZE);
	begin_count();
	for (unsigned int i = 0; i < count; i++)
		bootmem_phys_alloc(NULL, size, align, 0, 0, &address);
	end_count();
	return expect_free(NODE_SIZE - count * size);
}

static unsigned int alloc_large(unsigned int mib)
{
	return alloc_blocks(1, mib * MIB, PAGE_SIZE);
}

static unsigned int alloc_small(unsigned int calls)
{
	return alloc_blocks(calls, 64, 64);
}

const struct workload workloads[] = {
	{ "bootmem-free", free_range },
	{ "bootmem-reserve", reserve_range },
	{ "bootmem-alloc", alloc_large },
	{ "bootmem-small", alloc_small },
	{ NULL, NULL },
};
