/* The error numbers that the library returns, negated. They are the same in every C library. */
#ifndef MM_ERRNO_H
#define MM_ERRNO_H

/* A Linux cross compiler without its C library finds the build machine's errno.h, in part. */
#if __has_include(<errno.h>) && (!defined(__linux__) || __has_include(<bits/errno.h>))
#include <errno.h>
#endif

#ifndef EPERM
#define EPERM 1
#endif
#ifndef ENOENT
#define ENOENT 2
#endif
#ifndef E2BIG
#define E2BIG 7
#endif
#ifndef ENOMEM
#define ENOMEM 12
#endif
#ifndef EBUSY
#define EBUSY 16
#endif
#ifndef EINVAL
#define EINVAL 22
#endif
#ifndef ENOSPC
#define ENOSPC 28
#endif

#endif
