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
 * For a function whose place a student's code takes in labs/. In an image with a lab it is weak, so
 * that labs/glue/ can define it. Everywhere else it is an ordinary function of its file.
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
 * An address can be wider than a frame number. Frames end at PFN_LIMIT, low enough that the sum of
 * two never wraps, and the addresses beyond all count as that frame, which no node has.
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
