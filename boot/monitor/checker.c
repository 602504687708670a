/*
 * The list checker. A wrong list does its harm much later, as a page that is lost or handed out
 * twice. So after each edit the whole list is read, and a fault is named with the call that made
 * it.
 */
#include <boot/cpu/cpu.h>
#include <boot/monitor/checker.h>
#include <mm/memblock.h>

/* Labs 1 and 2 define the __wrap_ functions for adding and removing, in place of those here. */
#define WEAK __attribute__((weak))

#if defined(DEBUG_IMAGE) || defined(EARLYMEM_LABS)
enum list_checks list_checks = LISTS_MUST_HOLD;
#else
enum list_checks list_checks = LISTS_UNCHECKED;
#endif

const char *list_fault;

#define ALL_ADDRESSES ((struct phys_range){ 0, PHYS_ADDR_MAX })
#define REGION_TEXT(region) (region_text(region).text)

/* A wrong edit can leave an entry of size 0, which has no last byte to print. */
static struct safe_text region_text(const struct memblock_region *region)
{
	if (!region->size)
		return text_join("an entry of size 0 at ", ADDR_TEXT(region->base), NULL);
	return text_join(SPAN_TEXT(region->base, region->size), NULL);
}

static phys_addr_t bytes_in(const struct memblock_type *type, struct phys_range range)
{
	phys_addr_t bytes = 0;

	for (unsigned long i = 0; i < type->cnt; i++) {
		const struct memblock_region *const region = &type->regions[i];
		const struct phys_range shared =
			range_shared(range, phys_range(region->base, region->size));

		if (!range_is_empty(shared))
			bytes += shared.end - shared.base;
	}
	return bytes;
}

struct list_edit begin_list_edit(enum edit_kind kind, const struct memblock_type *type,
				 struct phys_range range)
{
	struct list_edit edit = { kind, type, range, 0 };

	if (list_checks == LISTS_UNCHECKED)
		return edit;
	edit.bytes_after = bytes_in(type, ALL_ADDRESSES);
	if (kind != EDIT_CHANGE)
		edit.bytes_after -= bytes_in(type, range);
	if (kind == EDIT_ADD)
		edit.bytes_after += range.end - range.base;
	return edit;
}

static const char *call_of(const struct list_edit *edit)
{
	const bool is_reserved = edit->type == &memblock.reserved;

	if (edit->type == &memblock.physmem && edit->kind == EDIT_ADD)
		return "memblock_physmem_add";
	if (edit->kind == EDIT_ADD)
		return is_reserved ? "memblock_reserve" : "memblock_add";
	if (edit->kind == EDIT_REMOVE)
		return is_reserved ? "memblock_phys_free" : "memblock_remove";
	return "a change of flags";
}

/* Each of the next four says whether the list keeps one promise, and logs where it does not. */

static bool is_sorted(const struct memblock_type *type)
{
	for (const struct memblock_region *next = type->regions + 1;
	     next < type->regions + type->cnt; next++) {
		if (next->base < next[-1].base) {
			earlymem_log("checker: %s stands before %s\n", REGION_TEXT(next - 1),
				     REGION_TEXT(next));
			return false;
		}
	}
	return true;
}

static bool is_disjoint(const struct memblock_type *type)
{
	for (const struct memblock_region *next = type->regions + 1;
	     next < type->regions + type->cnt; next++) {
		if (next->base - next[-1].base < next[-1].size) {
			earlymem_log("checker: %s overlaps %s\n", REGION_TEXT(next - 1),
				     REGION_TEXT(next));
			return false;
		}
	}
	return true;
}

static bool is_minimal(const struct memblock_type *type)
{
	for (unsigned long i = 0; i < type->cnt; i++) {
		const struct memblock_region *const region = &type->regions[i];

		if (!region->size && type->cnt > 1) {
			earlymem_log("checker: entry %lu has size 0\n", i);
			return false;
		}
		if (i && memblock_region_end(region - 1) == region->base &&
		    regions_alike(region - 1, region)) {
			earlymem_log(
				"checker: %s and %s touch and are alike, but were not merged\n",
				REGION_TEXT(region - 1), REGION_TEXT(region));
			return false;
		}
	}
	return true;
}

static bool has_right_total(const struct list_edit *edit, bool is_done)
{
	const phys_addr_t bytes = bytes_in(edit->type, ALL_ADDRESSES);
	const phys_addr_t inside = bytes_in(edit->type, edit->range);
	const phys_addr_t size = edit->range.end - edit->range.base;

	if (is_done && edit->kind == EDIT_ADD && inside != size)
		earlymem_log("checker: %s of the range is missing\n", SIZE_TEXT(size - inside));
	else if (is_done && edit->kind == EDIT_REMOVE && inside)
		earlymem_log("checker: %s of the range is still there\n", SIZE_TEXT(inside));
	else if (is_done && bytes != edit->bytes_after)
		earlymem_log("checker: the regions should add up to %s, but add up to %s\n",
			     HEX_TEXT(edit->bytes_after), HEX_TEXT(bytes));
	else if (bytes != edit->type->total_size)
		earlymem_log("checker: the regions add up to %s, but total_size is %s\n",
			     HEX_TEXT(bytes), HEX_TEXT(edit->type->total_size));
	else
		return true;
	return false;
}

/* Name the call that broke the list. The boot then ends, unless the monitor can go on. */
static void report(const struct list_edit *edit, const char *fault, bool can_be_drawn)
{
	const bool goes_on = list_checks == LISTS_AT_PROMPT && can_be_drawn;
	const char *caller = memblock.caller ? memblock.caller : "the library";

	if (list_checks == LISTS_AT_PROMPT)
		caller = "the monitor";
	if (!goes_on)
		memblock_dump(edit->type);
	earlymem_log("%s: %s(%s, %s), called by %s, left the %s list %s\n",
		     goes_on ? "checker" : "earlymem: panic", call_of(edit),
		     ADDR_TEXT(edit->range.base), HEX_TEXT(edit->range.end - edit->range.base),
		     caller, edit->type->name, fault);
	if (!goes_on)
		power_off();
	list_fault = fault;
}

void check_list_edit(const struct list_edit *edit, bool is_done)
{
	if (list_checks == LISTS_UNCHECKED)
		return;
	list_fault = NULL;
	if (!is_sorted(edit->type))
		report(edit, "not sorted", false);
	else if (!is_disjoint(edit->type))
		report(edit, "not disjoint", false);
	else if (!is_minimal(edit->type))
		report(edit, "not minimal", true);
	else if (!has_right_total(edit, is_done))
		report(edit, "with the wrong total", true);
}

WEAK bool __wrap_earlymem_list_add(struct memblock_type *type, struct memblock_region *next,
				   const struct memblock_region *range)
{
	const struct list_edit edit =
		begin_list_edit(EDIT_ADD, type, phys_range(range->base, range->size));
	const bool is_done = __real_earlymem_list_add(type, next, range);

	check_list_edit(&edit, is_done);
	return is_done;
}

WEAK bool __wrap_earlymem_list_remove(struct memblock_type *type, phys_addr_t base, phys_addr_t end)
{
	const struct list_edit edit =
		begin_list_edit(EDIT_REMOVE, type, (struct phys_range){ base, end });
	const bool is_done = __real_earlymem_list_remove(type, base, end);

	check_list_edit(&edit, is_done);
	return is_done;
}

bool __wrap_earlymem_list_change(struct memblock_type *type, const struct region_change *change)
{
	const struct list_edit edit = begin_list_edit(
		EDIT_CHANGE, type, (struct phys_range){ change->base, change->end });
	const bool is_done = __real_earlymem_list_change(type, change);

	check_list_edit(&edit, is_done);
	return is_done;
}
