/* RAM: memory nodes, linux,usable-memory-range and mem=. */
#include <drivers/of/internal.h>

struct bank {
	struct claim_owner owner;
	uint64_t base;
	uint64_t size;
	int nid;
	bool hotpluggable;
};

static void add_bank(struct of_tree *tree, const struct bank *bank)
{
	const uint64_t skipped = -bank->base % PAGE_SIZE;
	const uint64_t base = bank->base + skipped;
	const uint64_t whole = ROUND_DOWN(bank->size - MIN(skipped, bank->size), PAGE_SIZE);
	const phys_addr_t size = of_reachable(base, whole);
	const char *why = size < whole ? "cannot all be addressed" : "is not whole pages";

	/* Size 0 is a slot that a boot loader did not fill. */
	if (!bank->size || !of_count_range(tree))
		return;
	if (of_range_wraps(bank->base, bank->size)) {
		OF_FINDING(tree, OF_MALFORMED, bank->owner,
			   "the bank of %s bytes at %s runs past the end of all addresses; it is "
			   "dropped",
			   HEX_TEXT(bank->size), ADDR_TEXT(bank->base));
		return;
	}
	if (size < bank->size)
		OF_FINDING(tree, OF_TRIMMED, bank->owner, "the bank %s %s; it is %s%s",
			   SPAN_TEXT(bank->base, bank->size), why, size ? "cut to " : "dropped",
			   size ? SPAN_TEXT(base, size) : "");
	if (!size)
		return;

	of_track(tree, memblock_physmem_add((phys_addr_t)base, size));
	of_track(tree, memblock_add_node((phys_addr_t)base, size, bank->nid, MEMBLOCK_NONE));
	if (bank->hotpluggable)
		of_track(tree, memblock_mark_hotplug((phys_addr_t)base, size));
}

static int read_node_id(const struct of_tree *tree, const struct of_node *node)
{
	const struct cells cells = cells_of(tree->fdt, node->offset, "numa-node-id");
	uint64_t nid;

	if (cells_number(cells, 1, 1, &nid) && nid < MAX_NUMNODES)
		return (int)nid;
	if (cells.next)
		OF_FINDING(tree, OF_MALFORMED, node->owner,
			   "numa-node-id is not one number from 0 to %d; the RAM has no node",
			   MAX_NUMNODES - 1);
	return MAX_NUMNODES;
}

static void add_memory_node(struct of_tree *tree, const struct of_node *node,
			    struct cell_sizes sizes)
{
	struct bank bank = { .owner = node->owner };
	struct cells cells;

	if (fdt_stringlist_search(tree->fdt, node->offset, "device_type", "memory") != 0 ||
	    !of_node_enabled(tree, node))
		return;
	if (!of_node_pairs(tree, node, "linux,usable-memory", sizes, &cells))
		of_node_pairs(tree, node, "reg", sizes, &cells);
	bank.nid = read_node_id(tree, node);
	bank.hotpluggable = of_node_has(tree, node, "hotpluggable");
	while (cells_read_pair(&cells, sizes, &bank.base, &bank.size))
		add_bank(tree, &bank);
}

/* Not memblock_remove(0, 0): the debug log should show only calls that mean something. */
static void remove_between(struct of_tree *tree, uint64_t start, uint64_t end)
{
	const phys_addr_t size = start < end ? of_reachable(start, end - start) : 0;

	if (size)
		of_track(tree, memblock_remove((phys_addr_t)start, size));
}

/* A crash kernel gets one range, or two when it also needs low memory. */
static void cap_to_usable_ranges(struct of_tree *tree, struct cell_sizes sizes)
{
	static const char property[] = "linux,usable-memory-range";
	const struct of_node chosen = of_chosen(tree);
	uint64_t starts[2], ends[2], size;
	struct cells cells;
	int count = 0;

	if (tree->counting || !of_node_pairs(tree, &chosen, property, sizes, &cells))
		return;
	while (count < 2 && cells_read_pair(&cells, sizes, &starts[count], &size)) {
		ends[count] = starts[count] + MIN(size, UINT64_MAX - starts[count]);
		count += size != 0;
	}
	if (cells_read_pair(&cells, sizes, &size, &size))
		OF_FINDING(tree, OF_MALFORMED, chosen.owner,
			   "%s has more than two ranges; only the first two are usable", property);
	if (!count)
		return;

	remove_between(tree, 0, MIN(starts[0], starts[count - 1]));
	remove_between(tree, MIN(ends[0], ends[count - 1]), MAX(starts[0], starts[count - 1]));
	remove_between(tree, MAX(ends[0], ends[count - 1]), UINT64_MAX);
}

static void apply_mem_options(struct of_tree *tree)
{
	struct bank bank = { .owner.name = "mem=", .nid = MAX_NUMNODES };
	bool start_is_known = tree->counting || memblock_phys_mem_size(), first = true;
	uint64_t start = memblock_start_of_DRAM();
	struct option_cursor cursor = { 0 };
	struct cmdline_option option;

	while (of_next_option(tree, &cursor, &option)) {
		if (option.key != OPTION_MEM || !option.valid)
			continue;
		if (!option.has_base && !start_is_known) {
			OF_FINDING(tree, OF_BAD_OPTION, bank.owner,
				   "%s is ignored: the tree has no RAM to start at, so add @BASE",
				   text_escape(option.word, option.length).text);
			continue;
		}
		if (first && !tree->counting)
			remove_between(tree, memblock_start_of_DRAM(), memblock_end_of_DRAM());
		first = false;
		bank.base = option.has_base ? option.base : start;
		bank.size = option.value;
		add_bank(tree, &bank);
	}
}

int of_add_memory(struct of_tree *tree)
{
	const struct of_node root = of_node_at(tree, 0, NULL);
	struct cell_sizes sizes = of_root_cell_sizes(tree);
	int offset;

	if (of_node_cell_sizes(tree, &root, &sizes)) {
		fdt_for_each_subnode(offset, tree->fdt, 0) {
			const struct of_node node = of_node_at(tree, offset, NULL);

			add_memory_node(tree, &node, sizes);
		}
		cap_to_usable_ranges(tree, sizes);
	}
	apply_mem_options(tree);
	if (!memblock_phys_mem_size())
		OF_FINDING(tree, OF_NO_RAM, root.owner,
			   "no RAM is declared, so a boot loader must fill it in; or give "
			   "mem=SIZE@BASE");
	return tree->status;
}
