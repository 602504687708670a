/*
 * Just enough of a kernel to compile Linux's mm/memblock.c, on the host or for the board.
 * Forced into that file, and into programs that call it in place of our memblock.
 */
#ifndef TESTS_LINUX_KERNEL_H
#define TESTS_LINUX_KERNEL_H

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <mm/pfn.h>
#include <stdio.h>
#include <string.h>

typedef uint32_t u32;
typedef uint64_t u64;
typedef unsigned int gfp_t;

#define CONFIG_HAVE_MEMBLOCK_PHYS_MAP
#define CONFIG_ARCH_KEEP_MEMBLOCK
#define IS_ENABLED(option) 0

#define __init
#define __initdata
#define __meminit
#define __meminitdata
#define __refdata
#define __ro_after_init
#define __must_check
#undef __always_inline
#define __always_inline inline __attribute__((always_inline))
#define __maybe_unused __attribute__((unused))
#define _RET_IP_ 0UL
#define early_param(name, handler)
#define __setup(name, handler)
#define EXPORT_SYMBOL(name)
#define EXPORT_SYMBOL_GPL(name)

#define min(a, b)                              \
	({                                     \
		__auto_type min_a = (a);       \
		__auto_type min_b = (b);       \
		min_a < min_b ? min_a : min_b; \
	})
#define max(a, b)                              \
	({                                     \
		__auto_type max_a = (a);       \
		__auto_type max_b = (b);       \
		max_a > max_b ? max_a : max_b; \
	})
#define min_t(type, a, b) min((type)(a), (type)(b))
#define max_t(type, a, b) max((type)(a), (type)(b))
#define clamp(value, low, high) ((value) >= (high) ? (high) : max(value, low))
#define round_down(x, align) ((x) & ~(__typeof__(x))((align)-1))
#define round_up(x, align) round_down((x) + (align)-1, align)
#define __ffs(word) __builtin_ctzl(word)
#define PAGE_ALIGN_DOWN(x) round_down(x, PAGE_SIZE)
#define PHYS_PFN(x) PFN_DOWN(x)

#define phys_to_virt(phys) earlymem_phys_to_virt(phys)
#define virt_to_phys(virt) earlymem_virt_to_phys(virt)
#define __va(phys) phys_to_virt(phys)
#define __pa(virt) virt_to_phys(virt)

#define panic(format, ...) earlymem_panic(format)
#define BUG_ON(condition) ((condition) ? earlymem_panic("BUG_ON(" #condition ")") : (void)0)
#define WARN_ON(condition) (condition)
#define WARN_ON_ONCE(condition) (condition)

#define NOTHING(...) ((void)0)
#define pr_err NOTHING
#define pr_info NOTHING
#define pr_warn NOTHING
#define pr_warn_ratelimited NOTHING
#define dump_stack NOTHING
#define kmemleak_alloc_phys NOTHING
#define kmemleak_free_part_phys NOTHING
#define accept_memory NOTHING

#define mirrored_kernelcore true
__attribute__((weak)) bool movable_nodes;
#define movable_node_is_enabled() movable_nodes
#define memblock_set_movable_nodes(enable) (movable_nodes = (enable))

/* The later allocators never come up, so nothing below is reached. */
#define slab_is_available() false
#define kmalloc(...) NULL
#define kzalloc_node(...) NULL
#define pfn_to_page(pfn) NULL
#define kfree NOTHING
#define memblock_free_pages NOTHING
#define reserve_bootmem_region NOTHING
#define totalram_pages_add NOTHING
#define totalram_pages_inc NOTHING
#define atomic_long_set NOTHING
#define strscpy NOTHING
#define early_pfn_to_nid(pfn) 0
#define memparse(...) 0
#define pageblock_align(pfn) (pfn)
#define pageblock_start_pfn(pfn) (pfn)
#define for_each_online_pgdat(pgdat) while (0)
#define MAX_NR_ZONES 1
#define MAX_PAGE_ORDER 10

struct seq_file;
typedef struct pglist_data {
	struct zone {
		long managed_pages;
	} node_zones[MAX_NR_ZONES];
} pg_data_t;

#endif
