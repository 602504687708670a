/* Memory nodes that give the RAM that was found. */
#include <drivers/of/write/writer.h>
#include <mm/memory_map.h>

static void add_ram_in(struct of_value *value, uint64_t base, uint64_t limit)
{
	phys_addr_t start, end = (phys_addr_t)MIN(base, PHYS_ADDR_MAX);

	while (end < limit && memory_map_next_bank(end, &start, &end) && start < limit)
		earlymem_of_add_pair(value, start, MIN(end, limit) - start);
}

/* The whole pages of the next bank. RAM that was cut inside a page would lose that page. */
static bool read_bank(struct cells *cells, struct cell_sizes sizes, uint64_t *start, uint64_t *end)
{
	uint64_t size;

	if (!cells_read_pair(cells, sizes, start, &size))
		return false;
	*end = ROUND_DOWN(*start + MIN(size, UINT64_MAX - *start), (uint64_t)PAGE_SIZE);
	*start = *start < *end ? ROUND_UP(*start, (uint64_t)PAGE_SIZE) : *end;
	return true;
}

/* Of the banks that the nodes declare, the lowest that ends above `from`. */
static bool next_declared(const struct of_tree *tree, uint64_t from, uint64_t *start, uint64_t *end)
{
	struct of_walk walk;
	bool found = false;

	of_for_each_node(&walk, tree, ROLE_MEMORY) {
		struct cells cells = of_get(&walk.node, of_ram_property(&walk.node));

		for (uint64_t base, stop; of_is_ram(&walk.node) &&
					  read_bank(&cells, of_reg_sizes(&walk), &base, &stop);) {
			if (base < stop && stop > from && (!found || base < *start)) {
				*start = base;
				*end = stop;
				found = true;
			}
		}
	}
	return found;
}

/* RAM from mem=, from a crash kernel's low range, or from the caller. */
static void add_undeclared_ram(struct of_value *value, const void *context)
{
	uint64_t from = 0, start = 0, end = 0;

	(void)context;
	for (; from < memblock_end_of_DRAM() &&
	       next_declared(value->writer->tree, from, &start, &end);
	     from = end)
		if (start > from)
			add_ram_in(value, from, start);
	add_ram_in(value, from, UINT64_MAX);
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

	while (read_bank(&cells, value->writer->sizes, &base, &end))
		add_ram_in(value, base, end);
	if (node->is_first)
		add_undeclared_ram(value, NULL);

	/* A node without RAM keeps a slot for a loader to fill. */
	cells = node->banks;
	if (!value->length && cells_read_pair(&cells, value->writer->sizes, &base, &size))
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
	struct safe_text name;
	unsigned long number = 0;

	if (!memblock_phys_mem_size())
		return;
	do
		name = earlymem_of_node_name("memory", number++, memblock_start_of_DRAM());
	while (fdt_subnode_offset(writer->tree->fdt, 0, name.text) >= 0);
	earlymem_of_put_begin(writer, name.text);
	earlymem_of_put_string(writer, "device_type", "memory");
	earlymem_of_put_made(writer, "reg", add_undeclared_ram, NULL);
	earlymem_of_put_end(writer);
}
