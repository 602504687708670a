/* The two loops that touch every struct page, and so set the cost of a boot with much RAM. */
#include <mm/pages/internal.h>

/* A struct page is four words here, which one instruction can store. GCC stores them singly. */
#if defined(__arm__) && __ARM_ARCH_ISA_THUMB == 2 && BUILT_FOR_SPEED
#define BURST 64

static inline struct page *reserve_bursts(struct page *page, unsigned long count,
					  unsigned long flags)
{
	for (; count >= BURST; count -= BURST)
		__asm__ volatile("mov r2, %1; mov r3, #1\n"
				 ".rept %c2\n"
				 "add r4, %0, #8; mov r5, r4; stmia %0!, {r2-r5}\n"
				 ".endr"
				 : "+r"(page)
				 : "r"(flags), "i"(BURST)
				 : "r2", "r3", "r4", "r5", "memory");
	return page;
}

static inline struct page *clear_bursts(struct page *page, unsigned long count, unsigned long flags)
{
	for (; count >= BURST; count -= BURST)
		__asm__ volatile("mov r2, %1; mov r3, #0\n"
				 ".rept %c2\n"
				 "strd r2, r3, [%0], #16\n"
				 ".endr"
				 : "+r"(page)
				 : "r"(flags), "i"(BURST)
				 : "r2", "r3", "memory");
	return page;
}

_Static_assert(sizeof(struct page) == 16 && offsetof(struct page, lru) == 8, "as stored above");
#else
#define reserve_bursts(page, count, flags) (page)
#define clear_bursts(page, count, flags) (page)
#endif

void earlymem_fill_reserved(struct page *pages, unsigned long count, unsigned long flags)
{
	for (struct page *page = reserve_bursts(pages, count, flags); page < pages + count;
	     page++) {
		page->flags = flags;
		page->_count = 1;
		INIT_LIST_HEAD(&page->lru);
	}
}

void earlymem_fill_unused(struct page *pages, unsigned long count, unsigned long flags)
{
	for (struct page *page = clear_bursts(pages, count, flags); page < pages + count; page++) {
		page->flags = flags;
		page->_count = 0;
	}
}
