/* Lab 2 in the place of earlymem_list_remove(), and of the search from the top down. */
#include <labs/glue/list_view.h>
#include <mm/memblock/internal.h>

#define CALL "lab 2: memblock_remove_range()"

bool __wrap_earlymem_list_remove(struct memblock_type *type, phys_addr_t base, phys_addr_t end)
{
	const struct list_edit edit =
		begin_list_edit(EDIT_REMOVE, type, (struct phys_range){ base, end });
	struct region_list list = begin_lab_edit(type);
	const int result = memblock_remove_range(&list, base, end - base);

	end_lab_edit(CALL, type, &list, result);
	check_list_edit(&edit, !result);
	if (!result)
		return true;
	check_refusal(CALL, type, 2);
	return __real_earlymem_list_remove(type, base, end);
}

struct place find_top_down(phys_addr_t low, phys_addr_t high, phys_addr_t size, phys_addr_t align)
{
	const struct memblock_type *const reserved = &memblock.reserved;
	const struct region_list list = { reserved->regions, regions_used(reserved), reserved->max,
					  reserved->total_size };
	const phys_addr_t block = memblock_find_range_top_down(&list, low, high, size, align);
	const char *fault = NULL;

	if (!block)
		return (struct place){ 0, NULL };
	if (block & (align - 1))
		fault = "is not aligned";
	else if (block < low || block > high - size)
		fault = "is outside [low, high)";
	else if (memblock_is_region_reserved(block, size))
		fault = "overlaps a reserved region";
	if (fault)
		lab_fail("lab 2: memblock_find_range_top_down(reserved, %s, %s, %s, %s) gave a "
			 "block at %s, which %s",
			 ADDR_TEXT(low), ADDR_TEXT(high), HEX_TEXT(size), HEX_TEXT(align),
			 ADDR_TEXT(block), fault);
	return (struct place){ block, regions_above(reserved, block) };
}
