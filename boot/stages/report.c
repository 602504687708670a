/* Printing the memory map, with the owner of each range, and bootmem's bitmap. */
#include <boot/stages/stages.h>
#include <mm/bootmem.h>
#include <mm/memory_map.h>

static void print_row(const struct map_row *row, void *context)
{
	(void)context;
	map_row_log(row, "");
}

void print_memory_map(void)
{
	earlymem_log("Memory map:\n");
	memory_map_walk(print_row, NULL);
}

static void print_run(unsigned long start, unsigned long end, const char *state)
{
	if (start < end)
		earlymem_log("  %s %6lu pages %s\n",
			     SPAN_TEXT(PFN_PHYS(start), PFN_PHYS(end - start)), end - start, state);
}

void print_bitmap(void)
{
	const bootmem_data_t *bdata;

	earlymem_log("Bitmap of lowmem:\n");
	for_each_bootmem_node(bdata) {
		unsigned long done = bdata->node_min_pfn, start, end;

		for (; bootmem_next_free_run(bdata, done, &start, &end); done = end) {
			print_run(done, start, "taken");
			print_run(start, end, "free");
		}
		print_run(done, bdata->node_low_pfn, "taken");
	}
}
