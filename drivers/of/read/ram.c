/*
 * Finding RAM. A bank is one range of RAM, and the memory nodes list the banks. Then
 * linux,usable-memory-range cuts them down, and last mem= replaces or limits what is left. A reader
 * keeps no list, so it gives each bank as it finds it, and takes back what a later step removes.
 */
#include <drivers/of/cmdline/options.h>
#include <drivers/of/read/read.h>

#define TREE_NUMNODES 16 /* the NUMA nodes that a tree may name, whatever this build has */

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
	struct cells_pair low;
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

static noinline_for_stack void visit_ram(const struct of_reader *reader, const struct bank *bank,
					 struct phys_range ram)
{
	reader->visit(&(struct of_range){ .kind = OF_RANGE_RAM,
					  .base = ram.base,
					  .size = ram.end - ram.base,
					  .owner = bank->owner,
					  .nid = bank->nid,
					  .hotpluggable = bank->hotpluggable },
		      reader->context);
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
	note_ram(reader, MAX(ram.base, cap->start), MIN(ram.end, cap->end));
	visit_ram(reader, bank, ram);
}

/* Tell the visitor that [start, end) is not RAM after all. */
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

static noinline_for_stack void read_usable(const struct of_tree *tree, struct of_walk *walk,
					   struct usable *usable)
{
	struct cells cells;
	uint64_t base, size;

	if (!of_has(of_walk_to(walk, tree, tree->index.chosen), PROP_USABLE_MEMORY_RANGE))
		return;
	cells = earlymem_of_pairs(walk, PROP_USABLE_MEMORY_RANGE);
	if (cells_read_pair(&cells, of_reg_sizes(walk), &base, &size) && size) {
		usable->start = base;
		usable->end = base + MIN(size, UINT64_MAX - base);
	}
	if (cells_read_pair(&cells, of_reg_sizes(walk), &base, &size))
		usable->low = (struct cells_pair){ base, size };
	if (cells_read_pair(&cells, of_reg_sizes(walk), &base, &size))
		of_report(tree, OF_MALFORMED, of_owner(walk), BYTES(base, size),
			  FACT("linux,usable-memory-range has more than two ranges"),
			  ADVICE("only the first two are usable"));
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

bool earlymem_of_read_bank(struct cells *cells, struct cell_sizes sizes, uint64_t *start,
			   uint64_t *end)
{
	uint64_t size;

	if (!cells_read_pair(cells, sizes, start, &size))
		return false;
	*end = ROUND_DOWN(*start + MIN(size, UINT64_MAX - *start), (uint64_t)PAGE_SIZE);
	*start = *start < *end ? ROUND_UP(*start, (uint64_t)PAGE_SIZE) : *end;
	return true;
}

bool earlymem_of_next_declared(const struct of_tree *tree, uint64_t from, uint64_t *start,
			       uint64_t *end)
{
	struct of_walk walk;
	bool found = false;

	of_for_each_node(&walk, tree, ROLE_MEMORY) {
		struct cells cells = of_get(&walk.node, of_ram_property(&walk.node));

		for (uint64_t base, stop;
		     of_is_ram(&walk.node) &&
		     earlymem_of_read_bank(&cells, of_reg_sizes(&walk), &base, &stop);) {
			if (base < stop && stop > from && (!found || base < *start)) {
				*start = base;
				*end = stop;
				found = true;
			}
		}
	}
	return found;
}

/* Warn of a tiny mem= without a unit, such as mem=512, whose author probably meant MiB. */
static noinline_for_stack void check_mem_unit(const struct of_tree *tree,
					      const struct of_option *option, uint64_t start)
{
	if (option->size < 64 * KIB && option->word.value_end[-1] <= '9' && !option->fixed)
		of_report(tree, OF_BAD_OPTION, earlymem_of_owners[OWNER_MEM_OPTION],
			  BYTES(start, option->size), FACT("the size is in bytes, as in Linux"),
			  ADVICE("did you mean mem=%sM?", earlymem_decimal(option->size).text));
}

/* Give the banks of mem=. The first discards the tree's RAM. Result: whether there was one. */
static noinline_for_stack bool read_mem_banks(struct of_reader *reader)
{
	const struct of_tree *const tree = reader->tree;
	struct bank bank = { .owner = earlymem_of_owners[OWNER_MEM_OPTION], .nid = MAX_NUMNODES };
	const bool tree_has_ram = reader->ram_bytes;
	uint64_t start = reader->ram_start;
	struct of_cursor cursor = { 0 };
	struct of_option option;
	bool replaced = false;

	while (earlymem_linux_next_mem_bank(tree, &cursor, &option)) {
		if (!option.fixed && !tree_has_ram && !of_empty_bank(tree, &start)) {
			of_report(
				tree, OF_BAD_OPTION, bank.owner,
				FACT("%s is ignored: the tree has no RAM to start at, so add @BASE",
				     text_escape(option.word.text, option.word.length).text));
			continue;
		}
		check_mem_unit(tree, &option, start);
		if (!replaced) {
			take_back(reader, reader->ram_start, reader->ram_end);
			reader->ram_bytes = reader->ram_end = 0;
		}
		replaced = true;
		bank.base = option.fixed ? option.base : start;
		bank.size = option.size;
		give_bank(reader, &bank, &no_cap);
	}
	return replaced;
}

/* A search for the lowest RAM from an address up, among banks that come in any order. */
struct lowest {
	uint64_t from;
	uint64_t start;
	uint64_t end; /* 0 until a bank is found */
};

static void offer_bank(struct lowest *lowest, uint64_t start, uint64_t end)
{
	start = MAX(start, lowest->from);
	if (start < end && (!lowest->end || start < lowest->start)) {
		lowest->start = start;
		lowest->end = end;
	}
}

static noinline_for_stack void offer_mem_banks(const struct of_reader *reader,
					       struct lowest *lowest)
{
	struct of_cursor cursor = { 0 };
	struct of_option option;

	while (earlymem_linux_next_mem_bank(reader->tree, &cursor, &option)) {
		const uint64_t base = option.fixed ? option.base : reader->ram_start;

		offer_bank(lowest, base, base + option.size);
	}
}

/*
 * The address that has `bytes` bytes of RAM below it; 0 if there is no RAM beyond that many. A
 * reader has no sorted list to count in, so this searches for each bank in turn. `usable` is NULL
 * if the banks come from mem=.
 */
static uint64_t address_after(const struct of_reader *reader, const struct usable *usable,
			      uint64_t bytes)
{
	uint64_t from = 0, start, end;

	for (;;) {
		struct lowest lowest = { .from = from };

		if (!usable) {
			offer_mem_banks(reader, &lowest);
		} else {
			if (earlymem_of_next_declared(reader->tree, MAX(from, usable->start),
						      &start, &end))
				offer_bank(&lowest, MAX(start, usable->start),
					   MIN(end, usable->end));
			offer_bank(&lowest, usable->low.base, usable->low.base + usable->low.size);
		}
		if (!lowest.end)
			return 0;
		if (lowest.end - lowest.start > bytes)
			return lowest.start + bytes;
		bytes -= lowest.end - lowest.start;
		from = lowest.end;
	}
}

/* The bytes of RAM that mem= leaves; 0 for all. */
static noinline_for_stack uint64_t read_mem_limit(const struct of_reader *reader)
{
	struct of_option limit;

	if (!earlymem_linux_mem_limit(reader->tree, &limit))
		return 0;
	check_mem_unit(reader->tree, &limit, reader->ram_start);
	if (limit.fixed)
		of_report(reader->tree, OF_LINUX_IGNORES, earlymem_of_owners[OWNER_MEM_OPTION],
			  FACT("%s is only a limit on this architecture",
			       text_escape(limit.word.text, limit.word.length).text),
			  ADVICE("Linux ignores the base"),
			  CURE("declare the RAM in a memory node"));
	return ROUND_DOWN(limit.size, (uint64_t)PAGE_SIZE);
}

/* On arm64 and riscv, mem= is a limit: keep that much RAM, counted from the lowest address. */
static noinline_for_stack void limit_ram(struct of_reader *reader, const struct usable *usable)
{
	const uint64_t limit = read_mem_limit(reader);
	const uint64_t cut = limit ? address_after(reader, usable, limit) : 0;

	if (!cut)
		return;
	of_report(reader->tree, OF_TRIMMED, earlymem_of_owners[OWNER_MEM_OPTION],
		  BYTES(cut, reader->ram_end - MIN(cut, reader->ram_end)),
		  FACT("it limits RAM to %s", SIZE_TEXT(limit)),
		  ADVICE("the RAM from %s up is dropped", ADDR_TEXT(cut)),
		  CURE("remove it to use all RAM"));
	take_back(reader, cut, UINT64_MAX);
	reader->ram_end = (phys_addr_t)MIN(reader->ram_end, cut);
	reader->ram_bytes = MIN(reader->ram_bytes, limit);
}

static noinline_for_stack void read_memory_nodes(struct of_reader *reader, struct usable *usable)
{
	struct of_walk walk;

	of_walk_to(&walk, reader->tree, 0);
	if (!earlymem_of_cell_sizes_are_sound(&walk, EARLYMEM_MESSAGE("no memory node is read")))
		return;
	*usable = no_cap;
	read_usable(reader->tree, &walk, usable);
	of_for_each_node(&walk, reader->tree, ROLE_MEMORY)
		read_memory_node(reader, &walk, usable);
	take_back(reader, 0, usable->start);
	take_back(reader, usable->end, UINT64_MAX);
}

/* Linux adds the second range of linux,usable-memory-range, whether or not a node declares it. */
static noinline_for_stack void give_low_bank(struct of_reader *reader, struct cells_pair low)
{
	const struct of_tree *const tree = reader->tree;
	const struct bank bank = { .owner = { fdt_get_name(tree->fdt, tree->index.chosen, NULL),
					      "" },
				   .base = low.base,
				   .size = low.size,
				   .nid = MAX_NUMNODES };

	give_bank(reader, &bank, &no_cap);
}

void earlymem_of_read_ram(struct of_reader *reader)
{
	struct usable usable = { .end = 0 }; /* nothing, unless the memory nodes can be read */

	read_memory_nodes(reader, &usable);
	if (usable.low.size)
		give_low_bank(reader, usable.low);
	limit_ram(reader, read_mem_banks(reader) ? NULL : &usable);
}
