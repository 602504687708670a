/*
 * Writing memory nodes that give the RAM that was found. With 32-bit addresses the lists hold
 * nothing above 4 GiB, but an arm kernel with LPAE can use that RAM. So such "high" RAM is copied
 * from the original tree or from mem=.
 */
#include <drivers/of/write/writer.h>
#include <mm/memory_map.h>

/* The first address that the lists cannot hold; with 64 bits there is none that matters. */
#define OUT_OF_REACH (EARLYMEM_PHYS_BITS == 32 ? 1ULL << 32 : UINT64_MAX)

static bool high_part(uint64_t base, uint64_t size, struct cells_pair *part)
{
	const uint64_t end = base + MIN(size, UINT64_MAX - base);

	part->base = MAX(base, OUT_OF_REACH);
	part->size = end - part->base;
	return part->base < end;
}

/*
 * Whether the memory nodes' high RAM still counts. A bank from mem= replaces it, and
 * linux,usable-memory-range cuts it off.
 */
static bool keeps_high_banks(const struct of_tree *tree)
{
	struct of_cursor cursor = { 0 };
	struct of_option option;

	return !earlymem_linux_next_mem_bank(tree, &cursor, &option) &&
	       !fdt_getprop(tree->fdt, tree->index.chosen, "linux,usable-memory-range", NULL);
}

/* The high part of the next bank from mem=. */
static bool next_high_option(const struct of_tree *tree, struct of_cursor *cursor,
			     struct cells_pair *part)
{
	struct of_option option;

	while (earlymem_linux_next_mem_bank(tree, cursor, &option))
		if (high_part(option.fixed ? option.base : memblock_start_of_DRAM(), option.size,
			      part))
			return true;
	return false;
}

bool earlymem_of_high_claim(const struct of_tree *tree, uint64_t base, uint64_t size,
			    struct cells_pair *part)
{
	struct of_cursor cursor = { 0 };
	struct cells_pair ram;

	if (!high_part(base, size, part))
		return false;
	if (keeps_high_banks(tree))
		return part->base < tree->index.ram_end;
	return next_high_option(tree, &cursor, &ram);
}

static void add_ram_in(struct of_value *value, uint64_t base, uint64_t limit)
{
	phys_addr_t start, end = (phys_addr_t)MIN(base, PHYS_ADDR_MAX);

	while (end < limit && memory_map_next_bank(end, &start, &end) && start < limit)
		earlymem_of_add_pair(value, start, MIN(end, limit) - start);
}

/*
 * Add the RAM that no memory node declares: from mem=, a crash kernel's low range, or the caller.
 */
static void add_undeclared_ram(struct of_value *value, const void *context)
{
	uint64_t from = 0, start = 0, end = 0;
	struct of_cursor cursor = { 0 };
	struct cells_pair high;

	(void)context;
	for (; from < memblock_end_of_DRAM() &&
	       earlymem_of_next_declared(value->writer->tree, from, &start, &end);
	     from = end)
		if (start > from)
			add_ram_in(value, from, start);
	add_ram_in(value, from, UINT64_MAX);
	while (next_high_option(value->writer->tree, &cursor, &high))
		earlymem_of_add_pair(value, high.base, high.size);
}

struct memory_node {
	struct cells banks;
	bool is_first;
};

static void make_reg(struct of_value *value, const void *context)
{
	const struct memory_node *const node = context;
	struct cells cells = node->banks;
	uint64_t base, end, size;
	struct cells_pair high;
	bool is_empty;

	while (earlymem_of_read_bank(&cells, value->writer->sizes, &base, &end)) {
		add_ram_in(value, base, end);
		if (high_part(base, end - base, &high) && keeps_high_banks(value->writer->tree))
			earlymem_of_add_pair(value, high.base, high.size);
	}
	if (node->is_first)
		add_undeclared_ram(value, NULL);

	/* A node that is left without RAM keeps its pairs, with size 0, for a loader to fill in. */
	is_empty = !value->length;
	cells = node->banks;
	while (is_empty && cells_read_pair(&cells, value->writer->sizes, &base, &size))
		earlymem_of_add_pair(value, base, 0);
}

void earlymem_of_put_memory(struct of_writer *writer, const struct of_walk *walk, bool is_first)
{
	const struct of_node *const node = &walk->node;
	const struct memory_node memory = { of_get(node, of_ram_property(node)), is_first };

	earlymem_of_put_begin(writer, node->name);
	earlymem_of_copy_properties(writer, node->offset,
				    PROP_BIT(PROP_REG) | PROP_BIT(PROP_USABLE_MEMORY));
	if (memory.banks.next || (is_first && memblock_phys_mem_size()))
		earlymem_of_put_made(writer, "reg", make_reg, &memory);
	earlymem_of_copy_children(writer, node->offset);
	earlymem_of_put_end(writer);
}

void earlymem_of_put_new_memory(struct of_writer *writer)
{
	struct node_name name;
	unsigned long number = 0;

	if (!memblock_phys_mem_size())
		return;
	do
		earlymem_of_node_name(&name, "memory", number++, memblock_start_of_DRAM());
	while (fdt_subnode_offset(writer->tree->fdt, 0, name.text) >= 0);
	earlymem_of_put_begin(writer, name.text);
	earlymem_of_put_string(writer, "device_type", "memory");
	earlymem_of_put_made(writer, "reg", add_undeclared_ram, NULL);
	earlymem_of_put_end(writer);
}
