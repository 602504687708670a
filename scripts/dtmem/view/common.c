/* What more than one view needs. */
#include <scripts/dtmem/view/view.h>
#include <string.h>

struct totals count_totals(void)
{
	struct totals totals = { .ram = memblock_phys_mem_size() };
	const struct memblock_region *region;
	phys_addr_t start, end;
	uint64_t i;

	for_each_mem_region(region)
		totals.nomap += memblock_is_nomap(region) ? region->size : 0;
	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_NONE, &start, &end, NULL)
		totals.free += end - start;
	totals.reserved = totals.ram - totals.nomap - totals.free;
	return totals;
}

int address_digits(void)
{
	phys_addr_t end = MAX(memblock_end_of_DRAM(), 1);
	const struct claim *claim;

	for_each_claim(claim)
		end = MAX(end, claim_end(claim));
	return (int)(strlen(ADDR_TEXT(end - 1)) - strlen("0x"));
}

struct number_text row_range(const struct map_row *row, int digits)
{
	struct number_text range;

	snprintf(range.text, sizeof(range.text), "%.18s-%.18s",
		 earlymem_hex(row->base, digits).text,
		 earlymem_hex(row->base + row->size - 1, digits).text);
	return range;
}

char *valid_utf8(const char *text)
{
	static const char replacement[] = "\xef\xbf\xbd";
	char *const valid = resize(NULL, strlen(text) * strlen(replacement) + 1), *end = valid;

	for (size_t left = strlen(text), step; left; text += step, left -= step) {
		uint32_t code;

		step = text_decode(text, left, &code);
		end = step ? mempcpy(end, text, step) : stpcpy(end, replacement);
		step = MAX(step, 1);
	}
	*end = '\0';
	return valid;
}

void put_escaped(FILE *out, const char *text)
{
	for (size_t left = strlen(text), step; left; text += step, left -= step) {
		step = MAX(text_printable_length(text, left), 1);
		fputs(text_escape(text, step).text, out);
	}
}
