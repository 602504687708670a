/* Arithmetic shorthands for the project's own source. Not installed: the names are too common. */
#ifndef MM_UTIL_H
#define MM_UTIL_H

/* These evaluate their arguments more than once. */
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define IS_POWER_OF_2(x) ((x) != 0 && ((x) & ((x)-1)) == 0)

/* `align` is a power of two. */
#define ROUND_DOWN(x, align) ((x) - ((x) & ((align)-1)))
#define ROUND_UP(x, align) ROUND_DOWN((x) + ((align)-1), align)

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

#define KIB 1024UL
#define MIB (1024 * KIB)

#endif
