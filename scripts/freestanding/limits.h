/* For libfdt. A Linux compiler's own limits.h goes on to the C library's. */
#define INT_MAX __INT_MAX__
#define UINT_MAX (2U * INT_MAX + 1)
