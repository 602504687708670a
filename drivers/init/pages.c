/* The calls of <earlymem.h> that list RAM, and that allocate and free pages. */
#include <drivers/init/kernel.h>

int earlymem_next_ram(struct earlymem_range *range)
{
	struct pfn_range ram = { 0, 0 };

	if (!range || range->base > PHYS_ADDR_MAX || range->size > PHYS_ADDR_MAX)
		return 0;
	ram.end = pfn_up(range_end((phys_addr_t)range->base, (phys_addr_t)range->size));
	if (!earlymem_next_mappable(&ram))
		return 0;
	*range = (struct earlymem_range){ PFN_PHYS(ram.start), PFN_PHYS(ram.end - ram.start),
					  EARLYMEM_FREE, "RAM" };
	return 1;
}

uint64_t earlymem_take(uint64_t size, uint64_t align, uint64_t low, uint64_t high)
{
	const struct phys_range bounds = { (phys_addr_t)MIN(low, PHYS_ADDR_MAX),
					   high ? (phys_addr_t)MIN(high, PHYS_ADDR_MAX) :
						  PHYS_ADDR_MAX };

	if (align && !IS_POWER_OF_2(align))
		return earlymem_refuse(__func__, 0, "the alignment is not a power of two");
	if (size > PHYS_ADDR_MAX || align > PHYS_ADDR_MAX)
		return 0;
	return earlymem_take_block((phys_addr_t)size, (phys_addr_t)MAX(align, PAGE_SIZE), bounds);
}

unsigned long earlymem_free_count(void)
{
	if (earlymem_phase != PHASE_MEMBLOCK)
		return nr_free_pages();
	claims_sort();
	return earlymem_count_free_in_memblock((struct pfn_range){ 0, PFN_LIMIT });
}

void *earlymem_alloc(unsigned int order)
{
	return page_address(alloc_pages(GFP_KERNEL, order));
}

int earlymem_free(void *block, unsigned int order)
{
	const phys_addr_t address = block ? earlymem_virt_to_phys(block) : 0;
	struct page *const page = block ? pfn_to_page(pfn_down(address)) : NULL;

	if (!page || page_address(page) != block)
		return earlymem_refuse(__func__, -EINVAL, "that is not the start of a page of RAM");
	return __free_pages(page, order);
}
