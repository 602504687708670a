/*
 * What every lab can use, in the image and in the grader alike:
 *
 *	phys_addr_t			an address or a size; it has 32 bits and no sign
 *	PAGE_SIZE			the 4,096 bytes of a page
 *	MIN(a, b), MAX(a, b)
 *	ROUND_DOWN(x, align), ROUND_UP(x, align)	where `align` is a power of two
 *	PFN_DOWN(address), PFN_UP(address)		the frame number, rounded down or up
 *	PFN_PHYS(pfn)					the address of a frame
 *	ADDR_TEXT(address)				an address as text, for %s
 *	memmove(), and the rest of <string.h>
 */
#ifndef LABS_LAB_H
#define LABS_LAB_H

#include <mm/common/common.h>
#include <mm/errno.h>
#include <mm/log.h>
#include <string.h>

/* A function that is half written does not use all of its parameters yet. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

/* Print as printf() does. The grader shows what the failing call printed. */
#define pr_info(...) earlymem_log(__VA_ARGS__)

/* Stop the boot, or fail the grader's test, with this message. */
__attribute__((format(printf, 1, 2), noreturn)) void lab_fail(const char *format, ...);

/* Marks a function that you have yet to write. Delete the line when you begin. */
#define TODO() lab_unwritten(__FILE__, __func__)
__attribute__((noreturn)) void lab_unwritten(const char *file, const char *function);

#endif
