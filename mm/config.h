/* Build-time choices. `make install` writes its own copy, with the choices fixed. */
#ifndef MM_CONFIG_H
#define MM_CONFIG_H

#define EARLYMEM_VERSION "1.0.0"

#ifndef EARLYMEM_PHYS_BITS
#define EARLYMEM_PHYS_BITS (__SIZEOF_POINTER__ * 8)
#endif

/* 12, 14 or 16: pages of 4, 16 or 64 KiB. */
#ifndef EARLYMEM_PAGE_SHIFT
#define EARLYMEM_PAGE_SHIFT 12
#endif

/*
 * 0 leaves out the library's messages, and the checks that only report. Errors are still returned
 * as numbers.
 */
#ifndef EARLYMEM_MESSAGES
#define EARLYMEM_MESSAGES 1
#endif

/* Nodes are 0 to MAX_NUMNODES - 1, and 16 at most. */
#ifndef MAX_NUMNODES
#define MAX_NUMNODES 16
#endif

#endif
