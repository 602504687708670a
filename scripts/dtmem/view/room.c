/*
 * --room: where a new region could go. Every address starts as a candidate, and each board takes
 * away what is not free on it. What is left at the end is free on all of them.
 */
#include <libfdt.h>
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

/* Many devices reach only this far, and so does an arm kernel without LPAE. */
#define LOW_LIMIT (1ULL << 32)
#define PLACES_SHOWN 5

/* What the printed node must look like to suit a board. Boards that agree in this share one. */
struct node_format {
	char *parent; /* the name of its /reserved-memory */
	int address_cells;
	int size_cells;
	bool lacks_parent; /* one of these boards has no /reserved-memory yet */
	char *board;	   /* the first of these boards */
};

static struct address_set candidates;
static struct node_format *node_formats;
static size_t node_format_count, boards;
static char *board_without_ram;

/* A node's #address-cells or #size-cells; `otherwise` if it is absent or out of range. */
static int cells_of(const void *fdt, int node, const char *name, int otherwise)
{
	int length;
	const fdt32_t *const cell = fdt_getprop(fdt, node, name, &length);

	if (!cell || length != sizeof(*cell) || !fdt32_ld(cell) || fdt32_ld(cell) > FDT_MAX_NCELLS)
		return otherwise;
	return (int)fdt32_ld(cell);
}

static struct node_format *node_format_of(const struct report *report)
{
	const void *const fdt = report->tree->fdt;
	const int parent = fdt_subnode_offset(fdt, 0, "reserved-memory");
	const char *const name = parent < 0 ? "reserved-memory" : fdt_get_name(fdt, parent, NULL);
	const int address =
		cells_of(fdt, parent, "#address-cells", cells_of(fdt, 0, "#address-cells", 1));
	const int size = cells_of(fdt, parent, "#size-cells", cells_of(fdt, 0, "#size-cells", 1));
	size_t i = 0;

	while (i < node_format_count &&
	       (node_formats[i].address_cells != address || node_formats[i].size_cells != size ||
		strcmp(node_formats[i].parent, name) != 0))
		i++;
	if (i == node_format_count) {
		node_formats = resize(node_formats, ++node_format_count * sizeof(*node_formats));
		node_formats[i] = (struct node_format){ format_text("%s", name), address, size,
							false, format_text("%s", report->file) };
	}
	node_formats[i].lacks_parent |= parent < 0;
	return &node_formats[i];
}

void note_room(const struct report *report)
{
	const struct node_format *const node_format = node_format_of(report);
	phys_addr_t start, end, free_to = 0;
	uint64_t i;

	if (!boards++)
		set_add(&candidates, 0, UINT64_MAX);
	if (!memblock_phys_mem_size() && !board_without_ram)
		board_without_ram = format_text("%s", report->file);

	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_NONE, &start, &end, NULL) {
		set_take(&candidates, free_to, start - free_to);
		free_to = end;
	}
	set_take(&candidates, free_to, UINT64_MAX);
	set_take(&candidates, memblock_start_of_DRAM(),
		 MIN(OF_LINUX_USUAL_PLACE, memblock_phys_mem_size() / 2));
	take_loads(report, &candidates);
	/* RAM that is also a device's is free in the map, but no place for a region. */
	for (i = 0; i < report->finding_count; i++)
		if (report->findings[i].kind == OF_RAM_IN_USE)
			set_take(&candidates, report->findings[i].base, report->findings[i].size);
	if (node_format->address_cells == 1)
		set_take(&candidates, LOW_LIMIT, UINT64_MAX);
	if (node_format->size_cells == 1 && report->job->room.size >= LOW_LIMIT)
		set_take(&candidates, 0, UINT64_MAX);
}

/*
 * The highest place in [start, end). Without an alignment from the user, the one that a CMA pool
 * would need is tried first, and then ever smaller ones.
 */
static bool find_place_in(struct room_request request, uint64_t start, uint64_t end, uint64_t *base)
{
	uint64_t align = request.align ? request.align : OF_LINUX_CMA_ALIGN;

	if (start >= end || end - start < request.size)
		return false;
	while (!request.align && align > PAGE_SIZE &&
	       (align > request.size || ROUND_DOWN(end - request.size, align) < start))
		align /= 2;
	*base = ROUND_DOWN(end - request.size, MAX(align, PAGE_SIZE));
	return *base >= start;
}

static void add_place(struct room_places *places, struct address_range gap, uint64_t base)
{
	places->items = resize(places->items, (places->count + 1) * sizeof(*places->items));
	places->items[places->count++] = (struct room_place){ base, gap };
}

/* High places are best, since loaders fill RAM from its start. Those below 4 GiB come first. */
struct room_places find_places(const struct job *job)
{
	struct room_places places = { NULL, 0 };
	uint64_t base;

	for (size_t i = candidates.count; i--;) {
		const struct address_range gap = candidates.items[i];

		if (find_place_in(job->room, gap.base, MIN(gap.end, LOW_LIMIT), &base))
			add_place(&places, gap, base);
	}
	for (size_t i = candidates.count; i--;) {
		const struct address_range gap = candidates.items[i];

		if (find_place_in(job->room, gap.base, gap.end, &base) &&
		    base + job->room.size > LOW_LIMIT)
			add_place(&places, gap, base);
	}
	return places;
}

static void put_cells(const char *before, uint64_t value, int cells)
{
	for (int i = cells; i--; before = " ")
		printf("%s%s", before, HEX_TEXT(i < 2 ? (uint32_t)(value >> 32 * i) : 0));
}

static void put_node(const struct node_format *node_format, uint64_t base, uint64_t size)
{
	putchar('\n');
	if (node_format_count > 1)
		printf("// for %s, and the boards with the same cells\n",
		       SAFE_TEXT(node_format->board));
	printf("/ {\n\t%s {\n", SAFE_TEXT(node_format->parent));
	if (node_format->lacks_parent)
		printf("\t\t#address-cells = <%d>;\n\t\t#size-cells = <%d>;\n\t\tranges;\n\n",
		       node_format->address_cells, node_format->size_cells);
	printf("\t\tnew-region@%s {\n", &HEX_TEXT(base)[strlen("0x")]);
	put_cells("\t\t\treg = <", base, node_format->address_cells);
	put_cells(" ", size, node_format->size_cells);
	puts(">;\n\t\t\tno-map;\n\t\t};\n\t};\n};");
}

static void explain_no_room(void)
{
	struct address_range largest = { 0, 0 };

	for (size_t i = 0; i < candidates.count; i++)
		if (candidates.items[i].end - candidates.items[i].base > largest.end - largest.base)
			largest = candidates.items[i];
	if (board_without_ram)
		printf("  %s declares no RAM; give it with --append mem=SIZE@BASE\n",
		       SAFE_TEXT(board_without_ram));
	else if (largest.end)
		printf("  the largest free range beside the kernel's usual place is %s (%s)\n",
		       SPAN_TEXT(largest.base, largest.end - largest.base),
		       SHORT_SIZE_TEXT(largest.end - largest.base));
}

void show_room(const struct job *job, struct room_places places)
{
	if (!boards)
		return;
	printf("\n%s for %s", places.count ? "room" : "no room", SIZE_TEXT(job->room.size));
	if (job->room.align)
		printf(" aligned to %s", SIZE_TEXT(job->room.align));
	if (boards > 1)
		printf(" on all %zu boards", boards);
	puts(places.count > 1 ? ", best first:" : ":");
	for (size_t i = 0; i < places.count && i < PLACES_SHOWN; i++) {
		const struct address_range gap = places.items[i].gap;

		printf("  %s in the free %s (%s)\n",
		       SPAN_TEXT(places.items[i].base, job->room.size),
		       SPAN_TEXT(gap.base, gap.end - gap.base),
		       SHORT_SIZE_TEXT(gap.end - gap.base));
	}
	if (places.count > PLACES_SHOWN)
		printf("  and %zu more, which --json lists\n", places.count - PLACES_SHOWN);
	if (!places.count)
		explain_no_room();
	for (size_t i = 0; places.count && i < node_format_count; i++)
		put_node(&node_formats[i], places.items->base, job->room.size);
}
