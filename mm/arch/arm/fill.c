/* The two loops that touch every struct page, in C. fill_arm.S is their twin. */
#include <mm/arch/arm/arm.h>
#include <mm/mmzone.h>

#if !HAVE_ARM_LOOPS
void earlymem_fill_reserved(struct page *pages, unsigned long count, unsigned long flags)
{
	for (struct page *page = pages; page < pages + count; page++) {
		page->flags = flags;
		page->_count = 1;
		INIT_LIST_HEAD(&page->lru);
	}
}

void earlymem_fill_unused(struct page *pages, unsigned long count, unsigned long flags)
{
	for (struct page *page = pages; page < pages + count; page++) {
		page->flags = flags;
		page->_count = 0;
	}
}
#else
_Static_assert(sizeof(struct page) == 16 && offsetof(struct page, lru) == 8,
	       "as fill_arm.S has it");
#endif
