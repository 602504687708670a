/* RAM: memory nodes, linux,usable-memory-range and mem=. */
#include <drivers/of/cmdline/options.h>
#include <drivers/of/read/read.h>

#define TREE_NUMNODES 16 /* that a tree may name, however few this build has */

struct bank {
	struct claim_owner owner;
	uint64_t base;
	uint64_t size;
	int nid;
	bool hotpluggable;
};

/* linux,usable-memory-range: a crash kernel's RAM, and the low memory that it may also need. */
struct usable {
	uint64_t start;
	uint64_t end;
	struct bank low;
};

static const struct usable no_cap = { .end = UINT64_MAX };

static void note_ram(struct of_reader *reader, uint64_t start, uint64_t end)
{
	if (start >= end)
		return;
	reader->ram_start =
		(phys_addr_t)(reader->ram_bytes ? MIN(reader->ram_start, start) : start);
	reader->ram_end = (phys_addr_t)MAX(reader->ram_end, end);
	reader->ram_bytes += MIN(end - start, UINT64_MAX - reader->ram_bytes);
}

static noinline_for_stack void report_wrap(const struct of_tree *tree, const struct bank *bank)
{
	of_report(tree, OF_MALFORMED, bank->owner, BYTES(bank->base, bank->size),
		  FACT("the bank of %s bytes at %s runs past the end of all addresses",
		       HEX_TEXT(bank->size), ADDR_TEXT(bank->base)),
		  ADVICE("it is dropped"));
}

/* The whole pages of a bank that can be addressed. What is lost gets a finding. */
static noinline_for_stack struct phys_range trim_bank(const struct of_tree *tree,
						      const struct bank *bank)
{
	const uint64_t skipped = -bank->base % PAGE_SIZE;
	const uint64_t base = bank->base + skipped;
	const uint64_t whole = ROUND_DOWN(bank->size - MIN(skipped, bank->size), PAGE_SIZE);
	const phys_addr_t size = of_reachable(base, whole);
	const char *why = size < whole ? "cannot all be addressed" : "is not whole pages";

	if (size < bank->size)
		of_report(tree, OF_TRIMMED, bank->owner, BYTES(bank->base, bank->size),
			  FACT("the bank %s %s", SPAN_TEXT(bank->base, bank->size), why),
			  ADVICE("it is %s%s", size ? "cut to " : "dropped",
				 size ? SPAN_TEXT(base, size) : ""));
	return phys_range((phys_addr_t)base, size);
}

static void give_bank(struct of_reader *reader, const struct bank *bank, const struct usable *cap)
{
	struct phys_range ram;

	if (of_range_wraps(bank->base, bank->size)) {
		report_wrap(reader->tree, bank);
		return;
	}
	ram = trim_bank(reader->tree, bank);
	/* Size 0 is a slot that a boot loader did not fill. */
	if (range_is_empty(ram))
		return;
	reader->visit(&(struct of_range){ .kind = OF_RANGE_RAM,
					  .base = ram.base,
					  .size = ram.end - ram.base,
					  .owner = bank->owner,
					  .nid = bank->nid,
					  .hotpluggable = bank->hotpluggable },
		      reader->context);
	note_ram(reader, MAX(ram.base, cap->start), MIN(ram.end, cap->end));
}

static void take_back(const struct of_reader *reader, uint64_t start, uint64_t end)
{
	const phys_addr_t size = start < end ? of_reachable(start, end - start) : 0;

	if (size)
		reader->visit(&(struct of_range){ .kind = OF_RANGE_NOT_RAM,
						  .base = (phys_addr_t)start,
						  .size = size },
			      reader->context);
}

static int read_node_id(const struct of_walk *walk)
{
	const struct cells cells = of_get(&walk->node, PROP_NUMA_NODE_ID);
	uint64_t nid;

	if (cells_number(cells, 1, 1, &nid) && nid < TREE_NUMNODES)
		return (int)MIN(nid, MAX_NUMNODES);
	if (cells.next)
		of_report(walk->tree, OF_MALFORMED, of_owner(walk), PROPERTY(PROP_NUMA_NODE_ID),
			  FACT("numa-node-id is not one number from 0 to %d", TREE_NUMNODES - 1),
			  ADVICE("the RAM has no node"));
	return MAX_NUMNODES;
}

static void read_memory_node(struct of_reader *reader, const struct of_walk *walk,
			     const struct usable *cap)
{
	const struct of_node *const node = &walk->node;
	struct bank bank = { .owner = of_owner(walk) };
	struct cells cells;

	if (!of_is_ram(node)) {
		if (of_node_enabled(node) && of_has(node, PROP_REG))
			of_report(reader->tree, OF_LINUX_IGNORES, bank.owner,
				  FACT("it is RAM neither to Linux nor here"),
				  ADVICE("add device_type = \"memory\""));
		return;
	}
	cells = earlymem_of_pairs(walk, of_ram_property(node));
	bank.nid = read_node_id(walk);
	bank.hotpluggable = of_has(node, PROP_HOTPLUGGABLE);
	while (cells_read_pair(&cells, of_reg_sizes(walk), &bank.base, &bank.size))
		give_bank(reader, &bank, cap);
}

static noinline_for_stack struct usable read_usable(const struct of_tree *tree,
						    struct of_walk *walk)
{
	struct usable usable = no_cap;
	struct cells cells;
	uint64_t base, size;

	if (!of_has(of_walk_to(walk, tree, tree->index.chosen), PROP_USABLE_MEMORY_RANGE))
		return usable;
	cells = earlymem_of_pairs(walk, PROP_USABLE_MEMORY_RANGE);
	if (cells_read_pair(&cells, of_reg_sizes(walk), &base, &size) && size) {
		usable.start = base;
		usable.end = base + MIN(size, UINT64_MAX - base);
	}
	if (cells_read_pair(&cells, of_reg_sizes(walk), &base, &size))
		usable.low = (struct bank){ of_owner(walk), base, size, MAX_NUMNODES, false };
	if (cells_read_pair(&cells, of_reg_sizes(walk), &base, &size))
		of_report(tree, OF_MALFORMED, of_owner(walk), BYTES(base, size),
			  FACT("linux,usable-memory-range has more than two ranges"),
			  ADVICE("only the first two are usable"));
	return usable;
}

bool of_empty_bank(const struct of_tree *tree, uint64_t *base)
{
	struct of_walk walk;
	uint64_t size;

	if (!tree->fdt)
		return false;
	of_for_each_node(&walk, tree, ROLE_MEMORY) {
		struct cells reg = of_get(&walk.node, PROP_REG);

		if (of_is_ram(&walk.node) &&
		    cells_read_pair(&reg, of_reg_sizes(&walk), base, &size) && !size)
			return true;
	}
	return false;
}

static void read_mem_options(struct of_reader *reader)
{
	const struct of_tree *const tree = reader->tree;
	struct bank bank = { .owner = earlymem_of_owners[OWNER_MEM_OPTION], .nid = MAX_NUMNODES };
	const bool tree_has_ram = reader->ram_bytes;
	uint64_t start = reader->ram_start;
	struct of_cursor cursor = { 0 };
	struct of_option option;
	bool first = true;

	while (earlymem_of_next_option(tree, &cursor, OWNER_MEM_OPTION, &option)) {
		if (!option.fixed && !tree_has_ram && !of_empty_bank(tree, &start)) {
			of_report(
				tree, OF_BAD_OPTION, bank.owner,
				FACT("%s is ignored: the tree has no RAM to start at, so add @BASE",
				     text_escape(option.word.text, option.word.length).text));
			continue;
		}
		if (option.size < 64 * KIB && option.word.value_end[-1] <= '9' && !option.fixed)
			of_report(tree, OF_BAD_OPTION, bank.owner, BYTES(start, option.size),
				  FACT("the size is in bytes, as in Linux"),
				  ADVICE("did you mean mem=%sM?",
					 earlymem_decimal(option.size).text));
		if (first) {
			take_back(reader, reader->ram_start, reader->ram_end);
			reader->ram_bytes = reader->ram_end = 0;
		}
		first = false;
		bank.base = option.fixed ? option.base : start;
		bank.size = option.size;
		give_bank(reader, &bank, &no_cap);
	}
}

static void read_memory_nodes(struct of_reader *reader)
{
	struct of_walk walk;
	struct usable usable;

	of_walk_to(&walk, reader->tree, 0);
	if (!earlymem_of_cell_sizes_are_sound(&walk, EARLYMEM_MESSAGE("no memory node is read")))
		return;
	usable = read_usable(reader->tree, &walk);
	of_for_each_node(&walk, reader->tree, ROLE_MEMORY)
		read_memory_node(reader, &walk, &usable);
	take_back(reader, 0, usable.start);
	take_back(reader, usable.end, UINT64_MAX);
	give_bank(reader, &usable.low, &no_cap);
}

void earlymem_of_read_ram(struct of_reader *reader)
{
	read_memory_nodes(reader);
	read_mem_options(reader);
}
