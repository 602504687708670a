/* For programs that are built twice: against our memblock and, with LINUX_PEER, against Linux's. */
#ifndef TESTS_SUPPORT_EITHER_MEMBLOCK_H
#define TESTS_SUPPORT_EITHER_MEMBLOCK_H

#ifdef LINUX_PEER
#include <linux/memblock.h>
extern struct memblock_type physmem;
#define PHYSMEM physmem
#else
#include <mm/memblock.h>
#define PHYSMEM memblock.physmem
#endif

static inline uint64_t digest_add(uint64_t digest, uint64_t value)
{
	digest = (digest ^ value) * 0x9e3779b97f4a7c15;
	return digest ^ digest >> 29;
}

/* An empty list has no entry in Linux 6.12 and one of size 0 here. */
static inline uint64_t digest_list(uint64_t digest, const struct memblock_type *type)
{
	for (unsigned long i = 0; i < type->cnt && type->regions[i].size; i++) {
		const struct memblock_region *region = &type->regions[i];

		digest = digest_add(digest_add(digest, region->base), region->size);
		digest = digest_add(digest, region->flags);
#ifdef CONFIG_NUMA
		digest = digest_add(digest, (uint64_t)region->nid);
#endif
	}
	return digest_add(digest, type->total_size);
}

/* Before the first call. Then neither side grows, and the moment of growth cannot differ. */
static inline void use_large_list(struct memblock_type *type, struct memblock_region *array,
				  unsigned long max)
{
	type->regions = array;
	type->max = max;
}

#endif
