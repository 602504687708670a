/* The installed libfdt_env.h includes this, in place of headers that a bare compiler lacks. */
#ifndef EARLYMEM_LIBC_H
#define EARLYMEM_LIBC_H

#if __has_include(<newlib.h>) || (__STDC_HOSTED__ && __has_include(<bits/libc-header-start.h>))
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#elif !defined(FREESTANDING_STRING_H)
#include <stddef.h>

/* The one that libfdt.h's own macros use. */
#ifdef __cplusplus
extern "C"
#endif
	size_t
	strlen(const char *text);
#endif

#endif
