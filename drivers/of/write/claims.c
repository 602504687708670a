/* One well-formed /reserved-memory, and header entries, through which Linux keeps every claim. */
#include <drivers/of/linux/pools.h>
#include <drivers/of/report/report.h>
#include <drivers/of/write/writer.h>
#include <mm/memory_map.h>

#define SIZED (PROP_BIT(PROP_SIZE) | PROP_BIT(PROP_ALIGNMENT) | PROP_BIT(PROP_ALLOC_RANGES))
#define POOL (PROP_BIT(PROP_COMPATIBLE) | PROP_BIT(PROP_REUSABLE) | PROP_BIT(PROP_CMA_DEFAULT))

/* Linux learns of these from /chosen, and takes them only if all is well. */
static bool comes_through_chosen(const struct claim *claim)
{
	return (claim->kind == CLAIM_LOADED && claim->owner.parent) || of_is_initrd(claim) ||
	       of_owned_by(claim, OWNER_CMA_OPTION) || of_owned_by(claim, OWNER_CRASHKERNEL_OPTION);
}

static bool is_passed_on(const struct claim *claim)
{
	return !(claim->kind & (OWN_KINDS | CLAIM_LOADED)) || comes_through_chosen(claim);
}

static bool needs_new_node(const struct of_tree *tree, const struct claim *claim)
{
	return is_passed_on(claim) && claim->kind != CLAIM_MEMRESERVE &&
	       !comes_through_chosen(claim) && !of_is_region(tree, claim);
}

/* Whether it shares a byte with another claim of these kinds that Linux will see. */
static bool is_shared(const struct claim *claim, enum claim_kind kinds)
{
	const struct claim *other = NULL;

	while ((other = claims_find(claim->base, claim->size, kinds, other)))
		if (other != claim && is_passed_on(other))
			return true;
	return false;
}

static bool is_sound(const struct claim *claim, uint64_t align)
{
	return !((claim->base | claim->size) & (align - 1)) &&
	       memory_map_ram_in(claim->base, claim->size) == claim->size &&
	       !is_shared(claim, CLAIM_ANY);
}

/* An owner's claims in the order in which they were made. `after` is NULL to begin. */
static const struct claim *next_of(const char *name, const struct claim *after)
{
	const struct claim *claim, *next = NULL;

	/* The pieces of a claim that was cut have one serial, and lie in address order. */
	for_each_claim(claim)
		if (claim->owner.name == name &&
		    (!after || claim->serial > after->serial ||
		     (claim->serial == after->serial && claim > after)) &&
		    (!next || claim->serial < next->serial))
			next = claim;
	return next;
}

/* Of several initrds Linux takes the last, and it knows no modules. */
static bool linux_takes(const struct of_tree *tree, const struct claim *claim)
{
	const struct claim *other;

	if (of_owned_by(claim, OWNER_CMA_OPTION))
		return is_sound(claim, of_pool_align(tree, POOL_ALIGN_USUAL));
	if (of_owned_by(claim, OWNER_CRASHKERNEL_OPTION))
		return is_sound(claim, 1) && claim->base % MIB == 0;
	for_each_claim(other)
		if (of_is_initrd(claim) && of_is_initrd(other) && other->serial > claim->serial)
			return false;
	return !of_in_blob(tree, claim->owner.name) && is_sound(claim, 1);
}

static bool has_entry(const struct claim *claim)
{
	const struct claim *entry = NULL;

	while ((entry = claims_find(claim->base, claim->size, CLAIM_MEMRESERVE, entry)))
		if (entry->base <= claim->base && claim_end(entry) >= claim_end(claim))
			return true;
	return false;
}

void earlymem_of_put_entries(struct of_writer *writer)
{
	const struct claim *claim = NULL;

	while ((claim = next_of(earlymem_of_owners[OWNER_MEMRESERVE].name, claim)))
		earlymem_of_put_entry(writer, claim->base, claim->size);
	/* An entry, not a node: only an entry may repeat a claim without being an overlap. */
	for_each_claim(claim)
		if (claim->kind == CLAIM_MEMRESERVE ?
			    !of_owned_by(claim, OWNER_MEMRESERVE) :
			    comes_through_chosen(claim) && !linux_takes(writer->tree, claim) &&
				    !has_entry(claim))
			earlymem_of_put_entry(writer, claim->base, claim->size);
}

static void make_reg_of_owner(struct of_value *value, const void *name)
{
	for (const struct claim *claim = NULL; (claim = next_of(name, claim));)
		earlymem_of_add_pair(value, claim->base, claim->size);
}

static void make_reg_of_claim(struct of_value *value, const void *context)
{
	const struct claim *const claim = context;

	earlymem_of_add_pair(value, claim->base, claim->size);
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

/* A name that no region has. `unique` tells it from the other new names, if they could clash. */
static struct safe_text fresh_name(const struct of_tree *tree, const char *from, uint64_t base,
				   unsigned long unique)
{
	struct safe_text name = earlymem_of_node_name(from, unique, base);

	while (is_taken(tree, name.text, INT32_MAX))
		name = earlymem_of_node_name(from, unique += OF_MAX_BLOB_SIZE, base);
	return name;
}

/*
 * Linux frees a pool that it cannot set up, and lends out one that it can, whoever else is in it.
 * Such a pool becomes an ordinary region. An arm32 kernel has no pools that are merely reserved.
 */
static bool can_stay_a_pool(const struct of_tree *tree, const struct of_node *node,
			    const struct claim *claim)
{
	if (claim->kind == CLAIM_REUSABLE)
		return is_sound(claim, of_pool_align(tree, POOL_ALIGN_USUAL));
	return of_has(node, PROP_NO_MAP) || EARLYMEM_PHYS_BITS == 64;
}

/* Whether a region without claims would be misread: out of reach, given up, or in other cells. */
static bool must_be_disabled(const struct of_writer *writer, const struct of_walk *walk)
{
	const struct cell_sizes sizes = of_reg_sizes(walk);
	struct cells reg = of_get(&walk->node, PROP_REG);
	bool misread = sizes.address != writer->sizes.address || sizes.size != writer->sizes.size;

	for (uint64_t base, size; cells_read_pair(&reg, sizes, &base, &size);)
		misread |= size != 0;
	return misread && of_node_enabled(&walk->node);
}

static void put_region(struct of_writer *writer, const struct of_walk *walk)
{
	const struct of_tree *const tree = writer->tree;
	const struct of_node *const node = &walk->node;
	const struct claim *const claim = next_of(node->name, NULL);
	const bool moved = walk->path[1].offset != tree->index.stretches[ROLE_REGION].path[1];

	earlymem_of_put_begin(writer, moved && is_taken(tree, node->name, node->offset) ?
					      fresh_name(tree, node->name, claim ? claim->base : 0,
							 OF_TABLE_RANGES + node->offset)
						      .text :
					      node->name);
	if (claim) {
		uint32_t dropped = PROP_BIT(PROP_REG) | SIZED;

		if (claim->kind == CLAIM_NOMAP)
			dropped |= PROP_BIT(PROP_REUSABLE);
		if (of_is_dma_pool(node) && !can_stay_a_pool(tree, node, claim))
			dropped |= POOL;
		earlymem_of_copy_properties(writer, node->offset, dropped);
		earlymem_of_put_made(writer, "reg", make_reg_of_owner, node->name);
	} else if (must_be_disabled(writer, walk)) {
		earlymem_of_copy_properties(writer, node->offset, PROP_BIT(PROP_STATUS));
		earlymem_of_put_string(writer, "status", "disabled");
	} else {
		earlymem_of_copy_properties(writer, node->offset, 0);
	}
	earlymem_of_copy_children(writer, node->offset);
	earlymem_of_put_end(writer);
}

static void put_new_node(struct of_writer *writer, const struct claim *claim)
{
	const unsigned long index = claim - claims_ledger.entries;
	const bool shares_base = index && claim[-1].base == claim->base;

	earlymem_of_put_begin(writer, fresh_name(writer->tree, claim->owner.name, claim->base,
						 shares_base ? index : 0)
					      .text);
	if (claim->kind == CLAIM_NOMAP)
		earlymem_of_put_property(writer, "no-map", NULL, 0);
	earlymem_of_put_made(writer, "reg", make_reg_of_claim, claim);
	earlymem_of_put_end(writer);
}

static void put_children(struct of_writer *writer, bool nomap, bool others)
{
	const struct claim *claim;
	struct of_walk walk;

	of_for_each_node(&walk, writer->tree, ROLE_REGION)
		if (walk.depth == 2 && (of_has(&walk.node, PROP_NO_MAP) ? nomap : others))
			put_region(writer, &walk);
	for_each_claim(claim)
		if (needs_new_node(writer->tree, claim) &&
		    (claim->kind == CLAIM_NOMAP ? nomap : others))
			put_new_node(writer, claim);
}

static void put_cell(struct of_writer *writer, const char *name, int value)
{
	const fdt32_t cell = cpu_to_fdt32(value);

	earlymem_of_put_property(writer, name, &cell, sizeof(cell));
}

void earlymem_of_put_regions(struct of_writer *writer)
{
	const struct of_stretch *const old = &writer->tree->index.stretches[ROLE_REGION];
	bool needed = old->depth, nomap_first = false;
	const struct claim *claim;

	for_each_claim(claim) {
		needed |= needs_new_node(writer->tree, claim);
		/* Linux drops a no-map region that meets an earlier reservation. */
		nomap_first |= claim->kind == CLAIM_NOMAP &&
			       is_shared(claim, CLAIM_RESERVED | CLAIM_REUSABLE);
	}
	if (!needed)
		return;
	earlymem_of_put_begin(writer, "reserved-memory");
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
