/* The allocation calls: which searches to try, in which order. */
#include <mm/log.h>
#include <mm/memblock/hint.h>
#include <string.h>

enum alloc_options {
	EXACT_NODE = 1,
	ZEROED = 2,
};

struct request {
	const char *call;
	phys_addr_t size;
	phys_addr_t align;
	phys_addr_t start;
	phys_addr_t end;
	int nid;
	unsigned int options;
};

static inline struct memblock_search search_for(phys_addr_t size, phys_addr_t align,
						phys_addr_t start, phys_addr_t end, int nid)
{
	return (struct memblock_search){
		size,
		align ? align : SMP_CACHE_BYTES,
		start,
		end == MEMBLOCK_ALLOC_ACCESSIBLE ? memblock.current_limit : end,
		memblock_filter(nid, MEMBLOCK_NONE),
	};
}

static phys_addr_t find_block(const struct request *request)
{
	const bool other_nodes = numa_valid_node(request->nid) && !(request->options & EXACT_NODE);
	struct memblock_search search = search_for(request->size, request->align, request->start,
						   request->end, request->nid);

	if (memblock.retired || !IS_POWER_OF_2(search.align)) {
		earlymem_log("%s: refused: %s\n", request->call,
			     memblock.retired ? "memblock has handed its memory over" :
						"the alignment is not a power of two");
		return 0;
	}
	if (!search.size)
		return 0;

	for (int mirrored = memblock.has_mirror; mirrored >= 0; mirrored--) {
		for (int any_node = 0; any_node <= other_nodes; any_node++) {
			phys_addr_t found;

			search.filter = memblock_filter(any_node ? NUMA_NO_NODE : request->nid,
							mirrored ? MEMBLOCK_MIRROR : MEMBLOCK_NONE);
			found = memblock_find(&search);
			if (found)
				return found;
		}
	}
	return 0;
}

static phys_addr_t reserve_block(const struct request *request, phys_addr_t found)
{
	const struct region_edit edit = { found, found + request->size, MEMBLOCK_NONE,
					  MAX_NUMNODES };

	if (found && memblock_edit(&memblock.reserved, regions_add, &edit))
		found = 0;
	memblock_trace(request->call, found, found ? request->size : 0);
	return found;
}

/* Inlined, so that the short cut sees each caller's constants and builds no request. */
static SPEED_INLINE phys_addr_t alloc_phys(const char *call, phys_addr_t size, phys_addr_t align,
					   phys_addr_t start, phys_addr_t end, int nid,
					   unsigned int options)
{
	const struct memblock_search search = search_for(size, align, start, end, nid);
	phys_addr_t found = 0;

	/* It stands for the first search that find_block() would try. */
	if (BUILT_FOR_SPEED && !memblock.retired && !memblock.has_mirror &&
	    IS_POWER_OF_2(search.align))
		found = hint_extend(&search);
	if (!found) {
		const struct request request = { call, size, align, start, end, nid, options };

		return reserve_block(&request, find_block(&request));
	}
	memblock_trace(call, found, size);
	return found;
}

static void *alloc_pointer(struct request *request)
{
	const phys_addr_t limit = memblock_pointer_limit();
	phys_addr_t found;
	void *block = NULL;

	if (request->size != (size_t)request->size)
		return NULL;
	if (sizeof(phys_addr_t) > sizeof(void *) && request->end == MEMBLOCK_ALLOC_ACCESSIBLE)
		request->end = MEMBLOCK_ALLOC_ANYWHERE;
	request->end = MIN(request->end, limit);
	found = find_block(request);
	if (!found && request->start) {
		request->start = 0;
		found = find_block(request);
	}
	/* A pointer of NULL would pass for a failure. */
	while (found && !(block = earlymem_phys_to_virt(found))) {
		request->start = found + 1;
		found = find_block(request);
	}
	if (!reserve_block(request, found))
		return NULL;
	return request->options & ZEROED ? memset(block, 0, (size_t)request->size) : block;
}

/* A request in the name of the public function that makes it. */
#define REQUEST(...) (&(struct request){ __func__, __VA_ARGS__ })

phys_addr_t memblock_find_in_range(phys_addr_t start, phys_addr_t end, phys_addr_t size,
				   phys_addr_t align)
{
	return find_block(REQUEST(size, align, start, end, NUMA_NO_NODE, 0));
}

phys_addr_t memblock_phys_alloc(phys_addr_t size, phys_addr_t align)
{
	return alloc_phys(__func__, size, align, 0, MEMBLOCK_ALLOC_ACCESSIBLE, NUMA_NO_NODE, 0);
}

phys_addr_t memblock_phys_alloc_range(phys_addr_t size, phys_addr_t align, phys_addr_t start,
				      phys_addr_t end)
{
	return alloc_phys(__func__, size, align, start, end, NUMA_NO_NODE, 0);
}

phys_addr_t memblock_phys_alloc_try_nid(phys_addr_t size, phys_addr_t align, int nid)
{
	return alloc_phys(__func__, size, align, 0, MEMBLOCK_ALLOC_ACCESSIBLE, nid, 0);
}

phys_addr_t memblock_alloc_range_nid(phys_addr_t size, phys_addr_t align, phys_addr_t start,
				     phys_addr_t end, int nid, bool exact_nid)
{
	return alloc_phys(__func__, size, align, start, end, nid, exact_nid ? EXACT_NODE : 0);
}

void *memblock_alloc(phys_addr_t size, phys_addr_t align)
{
	return alloc_pointer(
		REQUEST(size, align, 0, MEMBLOCK_ALLOC_ACCESSIBLE, NUMA_NO_NODE, ZEROED));
}

void *memblock_alloc_raw(phys_addr_t size, phys_addr_t align)
{
	return alloc_pointer(REQUEST(size, align, 0, MEMBLOCK_ALLOC_ACCESSIBLE, NUMA_NO_NODE, 0));
}

void *memblock_alloc_from(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr)
{
	return alloc_pointer(
		REQUEST(size, align, min_addr, MEMBLOCK_ALLOC_ACCESSIBLE, NUMA_NO_NODE, ZEROED));
}

void *memblock_alloc_low(phys_addr_t size, phys_addr_t align)
{
	return alloc_pointer(REQUEST(size, align, 0, ARCH_LOW_ADDRESS_LIMIT, NUMA_NO_NODE, ZEROED));
}

void *memblock_alloc_node(phys_addr_t size, phys_addr_t align, int nid)
{
	return alloc_pointer(REQUEST(size, align, 0, MEMBLOCK_ALLOC_ACCESSIBLE, nid, ZEROED));
}

void *memblock_alloc_try_nid(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr,
			     phys_addr_t max_addr, int nid)
{
	return alloc_pointer(REQUEST(size, align, min_addr, max_addr, nid, ZEROED));
}

void *memblock_alloc_try_nid_raw(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr,
				 phys_addr_t max_addr, int nid)
{
	return alloc_pointer(REQUEST(size, align, min_addr, max_addr, nid, 0));
}

void *memblock_alloc_exact_nid_raw(phys_addr_t size, phys_addr_t align, phys_addr_t min_addr,
				   phys_addr_t max_addr, int nid)
{
	return alloc_pointer(REQUEST(size, align, min_addr, max_addr, nid, EXACT_NODE));
}
