/*
 * One well-formed /reserved-memory, through which Linux keeps every claim. Each range gets a node
 * of its own, because Linux 7 reserves only the first pair of a reg.
 */
#include <drivers/of/write/writer.h>
#include <mm/memory_map.h>

#define SIZED (PROP_BIT(PROP_SIZE) | PROP_BIT(PROP_ALIGNMENT) | PROP_BIT(PROP_ALLOC_RANGES))
#define POOL (PROP_BIT(PROP_COMPATIBLE) | PROP_BIT(PROP_REUSABLE) | PROP_BIT(PROP_CMA_DEFAULT))

bool earlymem_of_pool_is_lost(const struct of_tree *tree, const struct claim *claim)
{
	const enum of_fault fault = of_linux_pool_fault(tree, claim);

	return fault == OF_BELOW_WINDOW || fault == OF_PAST_LOWMEM;
}

bool earlymem_of_comes_through_chosen(const struct of_tree *tree, const struct claim *claim)
{
	if (of_is_left_to_linux(tree, claim) || claim->role == CLAIM_ROLE_XEN_STATIC)
		return true;
	if (claim->role == CLAIM_ROLE_CMA_OPTION)
		return !earlymem_of_pool_is_lost(tree, claim);
	return (claim->kind == CLAIM_LOADED && claim->owner.parent) || of_is_initrd(claim) ||
	       claim->role == CLAIM_ROLE_CRASHKERNEL;
}

const struct claim *earlymem_of_first_claim(const char *name)
{
	const struct claim *claim, *first = NULL;

	for_each_claim(claim)
		if (claim->owner.name == name && (!first || claim->serial < first->serial))
			first = claim;
	return first;
}

const struct claim *earlymem_of_next_in_role(unsigned int role, const struct claim *after)
{
	const struct claim *claim, *next = NULL;

	for_each_claim(claim) {
		/* The pieces of a claim that was cut have one serial, and lie in address order. */
		const bool is_later = !after || claim->serial > after->serial ||
				      (claim->serial == after->serial && claim > after);

		if (claim->role == role && is_later && (!next || claim->serial < next->serial))
			next = claim;
	}
	return next;
}

/* A region's first range keeps the region's own node. */
static bool needs_new_node(const struct of_tree *tree, const struct claim *claim)
{
	if (of_is_region(tree, claim))
		return claim != earlymem_of_first_claim(claim->owner.name);
	return earlymem_linux_sees(claim) && claim->kind != CLAIM_MEMRESERVE &&
	       !earlymem_of_comes_through_chosen(tree, claim);
}

static void make_pair(struct of_value *value, const void *context)
{
	const struct cells_pair *const range = context;

	earlymem_of_add_pair(value, range->base, range->size);
}

static void make_size(struct of_value *value, const void *context)
{
	const struct cells_pair *const range = context;

	earlymem_of_add_number(value, range->size, value->writer->sizes.size);
}

static struct cells_pair pair_of(const struct claim *claim)
{
	return (struct cells_pair){ claim->base, claim->size };
}

/* Whether a region before this offset has the name. */
static bool is_taken(const struct of_tree *tree, const char *name, int before)
{
	struct of_walk walk;

	of_for_each_node(&walk, tree, ROLE_REGION)
		if (walk.depth == 2 && walk.node.offset < before && !strcmp(walk.node.name, name))
			return true;
	return false;
}

/*
 * Make a node name that no region has. `unique` keeps it apart from other new names with the same
 * base. Adding OF_MAX_BLOB_SIZE gives a number that no other caller passes.
 */
static void fresh_name(struct node_name *name, const struct of_tree *tree, const char *from,
		       uint64_t base, unsigned long unique)
{
	earlymem_of_node_name(name, from, unique, base);
	while (is_taken(tree, name->text, INT32_MAX))
		earlymem_of_node_name(name, from, unique += OF_MAX_BLOB_SIZE, base);
}

const char *earlymem_of_region_name(const struct of_walk *walk, struct node_name *name)
{
	const struct of_tree *const tree = walk->tree;
	const struct of_node *const node = &walk->node;
	const bool moves = walk->path[1].offset != tree->index.stretches[ROLE_REGION].path[1];
	const struct claim *claim;

	if (!moves || !is_taken(tree, node->name, node->offset))
		return node->name;
	claim = earlymem_of_first_claim(node->name);
	fresh_name(name, tree, node->name, claim ? claim->base : 0, OF_TABLE_RANGES + node->offset);
	return name->text;
}

/*
 * The properties that a claimed region loses. A pool that Linux would free, or lend out with
 * another owner's bytes in it, loses those that make it a pool, and becomes an ordinary region.
 */
static uint32_t properties_to_drop(const struct of_tree *tree, const struct of_node *node,
				   const struct claim *claim)
{
	const enum pool_type type = earlymem_linux_pool_type(tree, node);
	uint32_t dropped = PROP_BIT(PROP_REG);

	if (!of_has(node, PROP_REG))
		dropped |= SIZED;
	if (claim->kind == CLAIM_NOMAP)
		dropped |= PROP_BIT(PROP_REUSABLE);
	if (type == POOL_LACKS_FLAG || type == POOL_FORBIDDEN_FLAG ||
	    (type == POOL_CMA && of_linux_pool_fault(tree, claim)))
		dropped |= POOL;
	return dropped;
}

static void put_claimed_region(struct of_writer *writer, const struct of_node *node,
			       const struct claim *claim)
{
	const uint32_t dropped = properties_to_drop(writer->tree, node, claim);
	const struct cells_pair range = pair_of(claim);
	const bool is_default_pool = of_has(node, PROP_CMA_DEFAULT) &&
				     claim->kind == CLAIM_REUSABLE && !(dropped & POOL);

	earlymem_of_copy_properties(writer, node->offset, dropped);
	/*
	 * Linux 6.12 sets up a pool that has a reg only after it has looked for a default pool, and
	 * so adds its built-in one as well. To avoid that, a sized default pool stays sized, and
	 * gets an alloc-ranges that leaves it only one place.
	 */
	if (is_default_pool && !of_has(node, PROP_REG)) {
		earlymem_of_put_made(writer, "size", make_size, &range);
		earlymem_of_put_made(writer, "alloc-ranges", make_pair, &range);
	} else {
		earlymem_of_put_made(writer, "reg", make_pair, &range);
	}
}

static bool next_high_pair(const struct of_walk *walk, struct cells *reg, struct cells_pair *part)
{
	uint64_t base, size;

	while (of_node_enabled(&walk->node) &&
	       cells_read_pair(reg, of_reg_sizes(walk), &base, &size))
		if (earlymem_of_high_claim(walk->tree, base, size, part))
			return true;
	return false;
}

static bool has_late_claim(const struct of_tree *tree, uint64_t base, uint64_t size)
{
	const struct claim *claim = NULL;

	while ((claim = claims_find((phys_addr_t)base, of_reachable(base, size), CLAIM_ANY, claim)))
		if (earlymem_linux_reserves_late(claim) && !of_is_left_to_linux(tree, claim) &&
		    memory_map_ram_in(claim->base, claim->size))
			return true;
	return false;
}

/*
 * Whether a sized region that found no room here might get some from Linux, on top of a claim that
 * Linux reserves only later.
 */
static bool may_land_on_a_claim(const struct of_walk *walk)
{
	struct cells ranges = of_get(&walk->node, PROP_ALLOC_RANGES);
	uint64_t base, size;

	if (!memblock_phys_mem_size() || of_has(&walk->node, PROP_REG) ||
	    !cells_number(of_get(&walk->node, PROP_SIZE), 1, 2, &size) || !size ||
	    earlymem_linux_replaces_pool(walk->tree, &walk->node))
		return false;
	if (!ranges.next)
		return has_late_claim(walk->tree, 0, UINT64_MAX);
	while (cells_read_pair(&ranges, of_reg_sizes(walk), &base, &size))
		if (has_late_claim(walk->tree, base, size))
			return true;
	return false;
}

/*
 * Whether Linux would misread a region that claims nothing here. That is so if its reg cannot be
 * addressed or its claim was freed, if its cell sizes are not the root's, or if Linux might place
 * it on a claim.
 */
static bool must_be_disabled(const struct of_writer *writer, const struct of_walk *walk)
{
	const struct cell_sizes sizes = of_reg_sizes(walk);
	struct cells reg = of_get(&walk->node, PROP_REG);
	bool misread = sizes.address != writer->sizes.address || sizes.size != writer->sizes.size;

	for (uint64_t base, size; cells_read_pair(&reg, sizes, &base, &size);)
		misread |= size != 0;
	return (misread || may_land_on_a_claim(walk)) && of_node_enabled(&walk->node);
}

static void put_new_node(struct of_writer *writer, const char *from, struct cells_pair range,
			 bool nomap, unsigned long unique)
{
	struct node_name name;

	fresh_name(&name, writer->tree, from, range.base, unique);
	earlymem_of_put_begin(writer, name.text);
	if (nomap)
		earlymem_of_put_property(writer, "no-map", NULL, 0);
	earlymem_of_put_made(writer, "reg", make_pair, &range);
	earlymem_of_put_end(writer);
}

static void put_region(struct of_writer *writer, const struct of_walk *walk)
{
	const struct of_node *const node = &walk->node;
	const struct claim *const claim = earlymem_of_first_claim(node->name);
	struct cells reg = of_get(node, PROP_REG);
	struct node_name name;
	struct cells_pair high;

	earlymem_of_put_begin(writer, earlymem_of_region_name(walk, &name));
	if (claim) {
		put_claimed_region(writer, node, claim);
	} else if (next_high_pair(walk, &reg, &high)) {
		earlymem_of_copy_properties(writer, node->offset, PROP_BIT(PROP_REG));
		earlymem_of_put_made(writer, "reg", make_pair, &high);
	} else if (must_be_disabled(writer, walk)) {
		earlymem_of_copy_properties(writer, node->offset, PROP_BIT(PROP_STATUS));
		earlymem_of_put_string(writer, "status", "disabled");
	} else {
		earlymem_of_copy_properties(writer, node->offset, 0);
	}
	earlymem_of_copy_children(writer, node->offset);
	earlymem_of_put_end(writer);

	/*
	 * Give each further pair above 4 GiB a node too. It has no claim in the ledger, so its
	 * offset in the blob makes its name unique.
	 */
	while (next_high_pair(walk, &reg, &high))
		put_new_node(writer, node->name, high, of_has(node, PROP_NO_MAP),
			     OF_TABLE_RANGES + ((const char *)reg.next - node->tags));
}

static noinline_for_stack void put_old_nodes(struct of_writer *writer, bool nomap, bool others)
{
	struct of_walk walk;

	of_for_each_node(&walk, writer->tree, ROLE_REGION)
		if (walk.depth == 2 && (of_has(&walk.node, PROP_NO_MAP) ? nomap : others))
			put_region(writer, &walk);
}

/* Write the no-map regions, the others, or both: first the tree's own nodes, then new ones. */
static void put_children(struct of_writer *writer, bool nomap, bool others)
{
	const struct claim *claim;

	put_old_nodes(writer, nomap, others);
	for_each_claim(claim) {
		const unsigned long index = claim - claims_ledger.entries;
		const bool shares_base = index && claim[-1].base == claim->base;
		const bool is_nomap = claim->kind == CLAIM_NOMAP;

		if ((is_nomap ? nomap : others) && needs_new_node(writer->tree, claim))
			put_new_node(writer, claim->owner.name, pair_of(claim), is_nomap,
				     shares_base ? index : 0);
	}
}

static void put_cell(struct of_writer *writer, const char *name, int value)
{
	const fdt32_t cell = cpu_to_fdt32(value);

	earlymem_of_put_property(writer, name, &cell, sizeof(cell));
}

const char *earlymem_of_group_name(const struct of_tree *tree)
{
	const struct of_stretch *const old = &tree->index.stretches[ROLE_REGION];

	return old->depth ? fdt_get_name(tree->fdt, old->path[1], NULL) : "reserved-memory";
}

void earlymem_of_put_regions(struct of_writer *writer)
{
	const struct of_stretch *const old = &writer->tree->index.stretches[ROLE_REGION];
	bool needed = old->depth, nomap_first = false;
	const struct claim *claim;

	for_each_claim(claim) {
		needed = needed || needs_new_node(writer->tree, claim);
		/* Linux drops a no-map region that meets an earlier reservation. */
		nomap_first |= claim->kind == CLAIM_NOMAP &&
			       earlymem_linux_overlapping(claim, CLAIM_RESERVED | CLAIM_REUSABLE);
	}
	if (!needed)
		return;
	earlymem_of_put_begin(writer, earlymem_of_group_name(writer->tree));
	put_cell(writer, "#address-cells", writer->sizes.address);
	put_cell(writer, "#size-cells", writer->sizes.size);
	earlymem_of_put_property(writer, "ranges", NULL, 0);
	if (old->depth)
		earlymem_of_copy_properties(writer, old->path[1],
					    PROP_BIT(PROP_ADDRESS_CELLS) |
						    PROP_BIT(PROP_SIZE_CELLS) |
						    PROP_BIT(PROP_RANGES));
	put_children(writer, true, !nomap_first);
	if (nomap_first)
		put_children(writer, false, true);
	earlymem_of_put_end(writer);
}
