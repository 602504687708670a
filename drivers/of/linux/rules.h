/* The rules of <drivers/of/linux.h> that only the library needs. */
#ifndef DRIVERS_OF_LINUX_RULES_H
#define DRIVERS_OF_LINUX_RULES_H

#include <drivers/of/cmdline/options.h>
#include <drivers/of/linux.h>

/* Linux 6.12 skips the sized regions after this many. */
#define LINUX_MAX_SIZED 64
#define LINUX_PAGE_SIZE 4096
#define LINUX_4G (1ULL << 32)

/* rules.c */

enum mem_rule {
	MEM_GIVES_BANK,	  /* each mem= is a bank, and the first discards the tree's RAM */
	MEM_LAST_LIMITS,  /* the last mem= keeps that many bytes of the RAM, from the bottom */
	MEM_LEAST_LIMITS, /* the smallest mem= does */
};

/* What crashkernel=SIZE,high and crashkernel=SIZE,low mean. */
enum halves_rule {
	HALVES_IGNORED,
	HALVES_TOGETHER, /* only a crash kernel above the DMA zone gets a low part */
	HALVES_APART,	 /* not known, so each is claimed as it is given */
};

/* The DMA zone is the RAM that every device can reach. */
enum dma_zone_rule {
	DMA_ZONE_UNKNOWN, /* it depends on the machine, so RAM below 4 GiB is only preferred */
	DMA_ZONE_BELOW_4G,
	DMA_ZONE_BY_BUSES, /* it ends with the shortest dma-ranges; at 4 GiB if RAM starts below */
};

/* All that differs between architectures. Code asks these fields, and never the architecture. */
struct linux_rules {
	enum mem_rule mem;
	bool has_memmap;       /* Linux honours memmap= */
	bool adds_initrds_ram; /* the initrd's pages are RAM, even where mem= has cut them off */
	bool has_highmem;
	enum dma_zone_rule dma_zone;

	/* What Linux allocates for itself before it looks at crashkernel=. */
	uint32_t first_tables;	  /* in bytes, whatever the size of RAM */
	uint32_t section_table;	  /* in bytes: the index of a sparse mem_map, if large */
	uint32_t page_bytes;	  /* the size of struct page, at least */
	bool maps_single_pages;	  /* its page tables also take 8 bytes for each page of RAM */
	bool has_sparse_mem_map;  /* mem_map leaves out the large holes in RAM */
	bool pool_follows_tables; /* the pool of cma=, or the built-in one, comes after all that */

	/*
	 * The places of cma= and crashkernel= depend on those allocations, which the tree does not
	 * tell. So they are estimates here, and the writer does not pin them.
	 */
	bool places_options_itself;

	/* What all kernels ask of a CMA pool's base and size, what most ask, and the most asked. */
	uint32_t pool_align_least;
	uint32_t pool_align_usual;
	uint32_t pool_align_most;
	uint32_t built_in_pool; /* its size in Debian's kernel */
	bool dma_pool_needs_no_map;

	uint32_t crashkernel_align;	 /* of one that Linux places in lowmem or the DMA zone */
	uint32_t crashkernel_base_align; /* of one with @BASE */
	enum halves_rule halves;
	bool hangs_without_room; /* if a plain crashkernel= fits nowhere, and all RAM is low */
};

const struct linux_rules *earlymem_linux_rules(const struct of_tree *tree);

/* Whether a mem= is a bank of RAM. If not, it is a limit. */
bool earlymem_linux_mem_gives_bank(const struct of_tree *tree, const struct of_option *option);
/* The next mem= that is a bank. */
bool earlymem_linux_next_mem_bank(const struct of_tree *tree, struct of_cursor *cursor,
				  struct of_option *option);
/* Whether any mem= is a limit; if so, read the one that counts. */
bool earlymem_linux_mem_limit(const struct of_tree *tree, struct of_option *limit);

/* Whether a claim is that of an option which the writer leaves to Linux, just as it is. */
static inline bool of_is_left_to_linux(const struct of_tree *tree, const struct claim *claim)
{
	return earlymem_linux_rules(tree)->places_options_itself &&
	       (of_is_option_for_linux(claim) || claim->role == CLAIM_ROLE_CRASHKERNEL_LOW);
}

/* pools.c */

/* The kernel's alignment of pools if the caller has given it; otherwise `unless_known`. */
static inline uint64_t of_pool_align(const struct of_tree *tree, uint64_t unless_known)
{
	return tree->cma_align ? tree->cma_align : unless_known;
}

static inline uint64_t of_usual_pool_align(const struct of_tree *tree)
{
	return of_pool_align(tree, earlymem_linux_rules(tree)->pool_align_usual);
}

enum pool_type {
	NOT_A_POOL,
	POOL_CMA,   /* lent to the page allocator while no device needs it */
	POOL_OTHER, /* kept for devices */
	/* Linux frees these two. */
	POOL_LACKS_FLAG,     /* a shared-dma-pool that needs no-map or reusable */
	POOL_FORBIDDEN_FLAG, /* a restricted-dma-pool with a flag of the other pools */
};

enum pool_type earlymem_linux_pool_type(const struct of_tree *tree, const struct of_node *node);

/* Whether cma= takes the place of this node, the tree's default pool. */
bool earlymem_linux_replaces_pool(const struct of_tree *tree, const struct of_node *node);

/* The size of the pool that Linux will make unasked; 0 if it makes none. */
uint64_t earlymem_linux_built_in_pool(const struct of_tree *tree);

/* memory.c */

/*
 * A finding that depends on where a zone ends is an error only if that end is sure. The end of
 * lowmem is sure if the caller knows it. The zone that dma-ranges gives is an option of the kernel.
 */
static inline enum of_finding_kind of_zone_finding(const struct of_tree *tree, uint64_t end)
{
	if (earlymem_linux_rules(tree)->has_highmem)
		return tree->kernel.lowmem ? OF_UNUSABLE : OF_LINUX_IGNORES;
	return end == LINUX_4G ? OF_UNUSABLE : OF_LINUX_IGNORES;
}

/* For such a finding: the zone whose end is meant. */
static inline const char *of_zone_name(const struct of_tree *tree)
{
	return earlymem_linux_rules(tree)->has_highmem ? "lowmem" : "a DMA zone";
}

uint64_t earlymem_linux_dma_end(const struct of_tree *tree);

/* The addresses of the zone that holds this one. */
struct phys_range earlymem_linux_zone_of(const struct of_tree *tree, phys_addr_t address);

/* Whether a claim has a byte where the kernel itself will lie. */
static inline bool of_is_under_kernel(const struct of_tree *tree, const struct claim *claim)
{
	return ranges_meet(phys_range(claim->base, claim->size),
			   of_between(tree->kernel.image_start, tree->kernel.image_end));
}

/*
 * Whether the written tree tells Linux of a claim. The boot stage's own claims, such as its image
 * and its tables, are not needed once Linux starts.
 */
bool earlymem_linux_sees(const struct claim *claim);

/* Another claim of these kinds that shares a byte with this one, and that Linux sees; or NULL. */
const struct claim *earlymem_linux_overlapping(const struct claim *claim, enum claim_kind kinds);
/* Whether Linux reserves a claim only after it has placed the sized regions. */
bool earlymem_linux_reserves_late(const struct claim *claim);

/* crashkernel.c */

/* Memory that Linux allocates for itself: the highest block that fits below `end`. */
struct linux_need {
	/* 0: this entry is unused */
	uint64_t size;
	uint64_t align;
	uint64_t end;
};

#define LINUX_FIRST_NEEDS 4

/* What a kernel allocates before it takes crashkernel=, in order. The sizes are upper bounds. */
void earlymem_linux_first_needs(const struct of_tree *tree,
				struct linux_need needs[LINUX_FIRST_NEEDS]);

/* Whether Linux has allocated memory inside this claim by the time that it reads crashkernel=. */
bool earlymem_linux_allocates_in(const struct of_tree *tree, const struct claim *claim);

/* Whether Linux reserves a crashkernel= that is pinned to this claim. */
bool earlymem_linux_takes_crashkernel(const struct of_tree *tree, const struct claim *claim);

/* Whether Linux never comes out of its search for a crash kernel that has no room. */
bool earlymem_linux_hangs_on(const struct of_tree *tree, enum crashkernel_half half, uint64_t size);

/* A range in which Linux searches for a crash kernel's room, and the alignment that it uses. */
struct linux_attempt {
	struct phys_range bounds;
	uint64_t align;
};

/* Where a crash kernel or its low part is tried at attempt 0, 1, ... False after the last. */
bool earlymem_linux_crashkernel_attempt(const struct of_tree *tree, enum crashkernel_half half,
					int number, struct linux_attempt *attempt);

/*
 * The size of the low part that goes with the options; 0 for none. `is_high` says whether the crash
 * kernel itself has been placed above the DMA zone.
 */
uint64_t earlymem_linux_crashkernel_low(const struct of_tree *tree, bool is_high);

#endif
