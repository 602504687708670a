/* The memblock rows of speed.tsv. Arguments are worked out before the count begins. */
#include <tests/bench/bench.h>
#include <tests/support/boot_trace.h>
#include <tests/support/random.h>

#define MAX_CALLS 8192
#define STRIDE (2 * PAGE_SIZE)

static phys_addr_t addresses[MAX_CALLS], sizes[MAX_CALLS], aligns[MAX_CALLS], results[MAX_CALLS];

void prepare(bool large_lists)
{
	static struct memblock_region array[MAX_CALLS + 2];

	if (large_lists)
		use_large_list(&memblock.reserved, array, MAX_CALLS + 2);
	memblock_allow_resize();
}

uint64_t final_digest(void)
{
	uint64_t digest = digest_list(digest_list(0, &memblock.memory), &memblock.reserved);

	for (unsigned int i = 0; i < MAX_CALLS; i++)
		digest = digest_add(digest, results[i]);
	return digest;
}

static void shuffle(unsigned int n)
{
	for (unsigned int left = n; left > 1; left--) {
		const unsigned int other = random_below(left);
		const phys_addr_t address = addresses[left - 1];

		addresses[left - 1] = addresses[other];
		addresses[other] = address;
	}
}

static void lay_out(unsigned int n, bool descending)
{
	memblock_add(RAM_BASE, RAM_SIZE);
	for (unsigned int i = 0; i < n; i++)
		addresses[i] = RAM_BASE + (descending ? n - 1 - i : i) * STRIDE;
}

static unsigned int reserve_all(unsigned int n)
{
	begin_count();
	for (unsigned int i = 0; i < n; i++)
		results[i] = memblock_reserve(addresses[i], PAGE_SIZE);
	end_count();
	return n;
}

static unsigned int reserve_ascending(unsigned int n)
{
	lay_out(n, false);
	return reserve_all(n);
}

static unsigned int reserve_descending(unsigned int n)
{
	lay_out(n, true);
	return reserve_all(n);
}

static unsigned int reserve_shuffled(unsigned int n)
{
	lay_out(n, false);
	shuffle(n);
	return reserve_all(n);
}

static unsigned int free_shuffled(unsigned int n)
{
	reserve_ascending(n);
	shuffle(n);
	ticks = 0;
	begin_count();
	for (unsigned int i = 0; i < n; i++)
		results[i] = memblock_phys_free(addresses[i], PAGE_SIZE);
	end_count();
	return n;
}

static unsigned int query_miss(unsigned int n)
{
	reserve_ascending(n);
	ticks = 0;
	begin_count();
	for (unsigned int i = 0; i < n; i++)
		results[i] = memblock_is_region_reserved(addresses[i] + PAGE_SIZE, PAGE_SIZE);
	end_count();
	return n;
}

static unsigned int alloc_all(unsigned int n, phys_addr_t size, phys_addr_t align)
{
	memblock_add(RAM_BASE, RAM_SIZE);
	begin_count();
	for (unsigned int i = 0; i < n; i++)
		results[i] = memblock_phys_alloc(size, align);
	end_count();
	return n;
}

static unsigned int alloc_holes(unsigned int n)
{
	return alloc_all(n, PAGE_SIZE, STRIDE);
}

static unsigned int alloc_packed(unsigned int n)
{
	return alloc_all(n, 64, 64);
}

static unsigned int alloc_mixed(unsigned int n)
{
	static struct {
		phys_addr_t size;
		phys_addr_t align; /* 0: free the block of call number `block` */
		unsigned int block;
	} calls[MAX_CALLS];
	static unsigned int live[MAX_CALLS];
	unsigned int count = 0;

	for (unsigned int blocks = 0; blocks < n; count++) {
		if (blocks && !random_below(4)) {
			const unsigned int which = random_below(blocks);

			calls[count].block = live[which];
			calls[count].size = calls[live[which]].size;
			live[which] = live[--blocks];
		} else {
			calls[count].size = 64U << random_below(11);
			calls[count].align = 64U << random_below(11);
			live[blocks++] = count;
		}
	}
	memblock_add(RAM_BASE, RAM_SIZE);
	begin_count();
	for (unsigned int i = 0; i < count; i++)
		if (calls[i].align)
			results[i] = memblock_phys_alloc(calls[i].size, calls[i].align);
		else
			results[i] = memblock_phys_free(results[calls[i].block], calls[i].size);
	end_count();
	return count;
}

static unsigned int alloc_pointers(unsigned int n)
{
	memblock_add(RAM_BASE, RAM_SIZE);
	begin_count();
	for (unsigned int i = 0; i < n; i++)
		results[i] = (uintptr_t)memblock_alloc_raw(sizes[i], aligns[i]);
	end_count();
	return n;
}

static unsigned int alloc_two_sizes(unsigned int n)
{
	for (unsigned int i = 0; i < n; i++) {
		sizes[i] = i % 2 ? 128 : 64;
		aligns[i] = 64;
	}
	return alloc_pointers(n);
}

static unsigned int alloc_odd(unsigned int n)
{
	for (unsigned int i = 0; i < n; i++) {
		sizes[i] = 24 + random_below((32U << random_below(10)) - 23);
		aligns[i] = (phys_addr_t[]){ 8, 64, 4096 }[random_below(3)];
	}
	return alloc_pointers(n);
}

/* n regions of 8 KiB, 32 KiB apart, with their addresses in shuffled order. Nothing is counted. */
static void spread_out(unsigned int n)
{
	memblock_add(RAM_BASE, RAM_SIZE);
	for (unsigned int i = 0; i < n; i++) {
		addresses[i] = RAM_BASE + STRIDE + i * 4 * STRIDE;
		memblock_reserve(addresses[i], STRIDE);
	}
	shuffle(n);
}

static unsigned int reserve_wider(unsigned int n, phys_addr_t margin)
{
	spread_out(n);
	begin_count();
	for (unsigned int i = 0; i < n; i++)
		results[i] = memblock_reserve(addresses[i] - margin, STRIDE + 2 * margin);
	end_count();
	return n;
}

static unsigned int reserve_again(unsigned int n)
{
	return reserve_wider(n, 0);
}

static unsigned int reserve_overlap(unsigned int n)
{
	return reserve_wider(n, PAGE_SIZE);
}

static unsigned int reserve_cover(unsigned int n)
{
	spread_out(n);
	begin_count();
	results[0] = memblock_reserve(RAM_BASE + n * STRIDE, 2 * n * STRIDE);
	end_count();
	return 1;
}

static unsigned int walk_free(unsigned int n)
{
	unsigned int ranges = 0;
	phys_addr_t start, end;
	uint64_t i;

	spread_out(n);
	begin_count();
	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_NONE, &start, &end, NULL)
		results[ranges++] = end - start;
	end_count();
	return ranges;
}

static unsigned int linux_boot(unsigned int n)
{
	static struct traced_call calls[64];

	if (read_boot_trace(input, calls) != n)
		earlymem_panic("the trace has another number of calls");
	begin_count();
	for (unsigned int i = 0; i < n; i++)
		results[i] = replay_call(&calls[i]);
	end_count();
	for (unsigned int i = 0; i < n; i++)
		if (results[i] != calls[i].expected)
			earlymem_panic("a result differs from the trace");
	return n;
}

const struct workload workloads[] = {
	{ "reserve-ascending", reserve_ascending },
	{ "reserve-descending", reserve_descending },
	{ "reserve-shuffled", reserve_shuffled },
	{ "free-shuffled", free_shuffled },
	{ "query-miss", query_miss },
	{ "alloc-holes", alloc_holes },
	{ "alloc-packed", alloc_packed },
	{ "alloc-mixed", alloc_mixed },
	{ "linux-boot", linux_boot },
	{ "alloc-two-sizes", alloc_two_sizes },
	{ "alloc-odd", alloc_odd },
	{ "reserve-again", reserve_again },
	{ "reserve-overlap", reserve_overlap },
	{ "reserve-cover", reserve_cover },
	{ "walk-free", walk_free },
	{ NULL, NULL },
};
