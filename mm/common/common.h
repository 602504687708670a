/* Arithmetic shorthands for the project's own source. Not installed: the names are too common. */
#ifndef MM_COMMON_COMMON_H
#define MM_COMMON_COMMON_H

#include <mm/pfn.h>

/* These evaluate their arguments more than once. */
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define IS_POWER_OF_2(x) ((x) != 0 && ((x) & ((x)-1)) == 0)

/* `align` is a power of two. */
#define ROUND_DOWN(x, align) ((x) - ((x) & ((align)-1)))
#define ROUND_UP(x, align) ROUND_DOWN((x) + ((align)-1), align)

#define unlikely(condition) __builtin_expect(!!(condition), 0)

/* For a function with texts on its stack. Inlined, it would add them to its caller's frame. */
#define noinline_for_stack __attribute__((noinline))

/*
 * Marks a function that a student's code replaces in labs/. In an image with a lab it is a weak
 * symbol, so that labs/glue/ can define it. Everywhere else it is an ordinary static function.
 */
#ifdef EARLYMEM_LABS
#define replaceable __attribute__((weak))
#else
#define replaceable static inline
#endif

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

#define KIB 1024UL
#define MIB (1024 * KIB)

/* The end of a range, cut so that it does not wrap. */
static inline phys_addr_t range_end(phys_addr_t base, phys_addr_t size)
{
	return base + size < base ? PHYS_ADDR_MAX : base + size;
}

/* The addresses [base, end). It is empty unless base < end. */
struct phys_range {
	phys_addr_t base;
	phys_addr_t end;
};

#define NO_RANGE ((struct phys_range){ 0, 0 })

static inline struct phys_range phys_range(phys_addr_t base, phys_addr_t size)
{
	return (struct phys_range){ base, range_end(base, size) };
}

static inline bool range_is_empty(struct phys_range range)
{
	return range.base >= range.end;
}

/* What two ranges have in common. */
static inline struct phys_range range_shared(struct phys_range a, struct phys_range b)
{
	return (struct phys_range){ MAX(a.base, b.base), MIN(a.end, b.end) };
}

static inline bool ranges_meet(struct phys_range a, struct phys_range b)
{
	return !range_is_empty(range_shared(a, b));
}

/* The frames [start, end). */
struct pfn_range {
	unsigned long start;
	unsigned long end;
};

/*
 * With 64-bit addresses and a 32-bit long, not every page has a frame number. PFN_LIMIT is the end
 * of the frame numbers, low enough that the sum of two never wraps. pfn_down() and pfn_up() give
 * PFN_LIMIT for every address beyond it, and no node has that frame.
 */
#define PFN_LIMIT \
	((unsigned long)MIN((PHYS_ADDR_MAX >> PAGE_SHIFT) + 1ULL, __LONG_MAX__ - 0xffffULL))

static inline unsigned long pfn_down(phys_addr_t addr)
{
	return (unsigned long)MIN(addr >> PAGE_SHIFT, (phys_addr_t)PFN_LIMIT);
}

static inline unsigned long pfn_up(phys_addr_t addr)
{
	return (unsigned long)MIN((addr >> PAGE_SHIFT) + (addr % PAGE_SIZE != 0),
				  (phys_addr_t)PFN_LIMIT);
}

/* The frames in which a range has a byte. */
static inline struct pfn_range frames_touched(struct phys_range range)
{
	return (struct pfn_range){ pfn_down(range.base), pfn_up(range.end) };
}

#endif
