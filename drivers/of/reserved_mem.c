/* /reserved-memory: regions at a fixed address, then regions that give only a size. */
#include <drivers/of/internal.h>
#include <string.h>

#define CMA_ALIGNMENT (4 * MIB)

/* A /reserved-memory node, and how to read its children. */
struct parent {
	struct of_node node;
	struct cell_sizes sizes;
	struct cell_sizes root;
	struct cells ranges;
};

static void report_what_linux_drops(const struct of_tree *tree, const struct parent *parent,
				    bool is_first)
{
	const struct of_node *node = &parent->node;
	const char *why = NULL;

	if (!is_first)
		why = "it is not the first node of that name";
	else if (!parent->ranges.next)
		why = "it has no ranges property";
	else if (!of_node_has(tree, node, "#address-cells") ||
		 !of_node_has(tree, node, "#size-cells"))
		why = "it lacks #address-cells or #size-cells";
	else if (parent->sizes.address != parent->root.address ||
		 parent->sizes.size != parent->root.size)
		why = "its cell sizes differ from the root's";
	if (why)
		OF_FINDING(tree, OF_LINUX_IGNORES, node->owner,
			   "Linux drops this node because %s; its regions are claimed here", why);
}

typedef void region_fn(struct of_tree *tree, const struct parent *parent,
		       const struct of_node *node);

/* Visit the enabled children, in tree order. Only one pass should report on the parent. */
static void for_each_region(struct of_tree *tree, region_fn *visit, bool report_parent)
{
	static const char name[] = "reserved-memory";
	const struct of_tree quiet = { .fdt = tree->fdt, .counting = true };
	const struct of_tree *reporter = report_parent ? tree : &quiet;
	struct parent parent = { .root = of_root_cell_sizes(tree) };
	bool is_first = true;
	int offset, child;

	fdt_for_each_subnode(offset, tree->fdt, 0) {
		const char *rest;

		parent.node = of_node_at(tree, offset, NULL);
		if (strncmp(parent.node.owner.name, name, strlen(name)) != 0)
			continue;
		rest = parent.node.owner.name + strlen(name);
		if (*rest && *rest != '@')
			continue;
		parent.sizes = parent.root;
		of_node_cell_sizes(reporter, &parent.node, &parent.sizes);
		parent.ranges = cells_of(tree->fdt, offset, "ranges");
		if (fdt_first_subnode(tree->fdt, offset) >= 0)
			report_what_linux_drops(reporter, &parent, is_first);
		is_first = false;
		/* Every reg is looked up in `ranges`, so all windows but one count as ranges. */
		if (report_parent && tree->counting)
			tree->ranges += MAX(parent.ranges.bytes - 1, 0) /
					(CELL_BYTES * (parent.sizes.address + parent.root.address +
						       parent.sizes.size));

		fdt_for_each_subnode(child, tree->fdt, offset) {
			const struct of_node node = of_node_at(tree, child, &parent.node);

			if (of_node_enabled(tree, &node))
				visit(tree, &parent, &node);
		}
	}
}

static enum claim_kind region_kind(const struct of_tree *tree, const struct of_node *node)
{
	const bool reusable = of_node_has(tree, node, "reusable");

	if (!of_node_has(tree, node, "no-map"))
		return reusable ? CLAIM_REUSABLE : CLAIM_RESERVED;
	if (reusable)
		OF_FINDING(tree, OF_MALFORMED, node->owner,
			   "a region cannot be both no-map and reusable; it is taken as no-map");
	return CLAIM_NOMAP;
}

/* Linux takes a reg as it stands. If `ranges` moves it, either address may be the one in use. */
static void claim_translated(struct of_tree *tree, const struct parent *parent,
			     const struct of_node *node, uint64_t base, uint64_t size,
			     enum claim_kind kind)
{
	struct cells ranges = parent->ranges;
	struct cells_window window;

	/* Past the limit the tree is refused anyway, so the count need not be finished. */
	while (tree->ranges <= OF_MAX_RANGES &&
	       cells_read_window(&ranges, parent->sizes, parent->root.address, &window)) {
		const uint64_t moved = base - window.child + window.parent;

		if (base < window.child || base - window.child >= window.size)
			continue;
		if (moved != base) {
			OF_FINDING(
				tree, OF_LINUX_IGNORES, node->owner,
				"ranges moves %s to %s, which Linux does not do; both are claimed",
				SPAN_TEXT(base, size), ADDR_TEXT(moved));
			of_claim_fixed(tree, node->owner, moved, size, kind);
		}
		return;
	}
}

static void claim_fixed_region(struct of_tree *tree, const struct parent *parent,
			       const struct of_node *node)
{
	enum claim_kind kind;
	uint64_t base, size;
	struct cells reg;

	if (!of_node_pairs(tree, node, "reg", parent->sizes, &reg))
		return;
	kind = region_kind(tree, node);
	while (cells_read_pair(&reg, parent->sizes, &base, &size)) {
		of_claim_fixed(tree, node->owner, base, size, kind);
		if (size)
			claim_translated(tree, parent, node, base, size, kind);
	}
}

void of_reserve_fixed_nodes(struct of_tree *tree)
{
	for_each_region(tree, claim_fixed_region, true);
}

struct sized_region {
	uint64_t size;
	uint64_t align;
	enum claim_kind kind;
	struct cells alloc_ranges;
};

/* What is malformed in a region without a reg; NULL if nothing is. */
static const char *read_sized_region(const struct of_tree *tree, const struct parent *parent,
				     const struct of_node *node, struct sized_region *region)
{
	const struct cells size = cells_of(tree->fdt, node->offset, "size");
	const struct cells align = cells_of(tree->fdt, node->offset, "alignment");
	const struct cell_sizes sizes = parent->sizes;

	if (!size.next)
		return "it has neither reg nor size";
	if (!cells_number(size, sizes.size, sizes.size, &region->size))
		return "size does not have #size-cells cells";
	if (!region->size)
		return "size is 0";
	/* Linux reads an address here, and the schema a size. */
	if (align.next && !cells_number(align, sizes.address, sizes.size, &region->align))
		return "alignment has neither #address-cells nor #size-cells cells";
	if (region->align && !IS_POWER_OF_2(region->align))
		return "alignment is not a power of two";

	region->kind = region_kind(tree, node);
	if (!region->align)
		region->align = SMP_CACHE_BYTES;
	if (region->kind == CLAIM_REUSABLE &&
	    !fdt_node_check_compatible(tree->fdt, node->offset, "shared-dma-pool"))
		region->align = MAX(region->align, CMA_ALIGNMENT);
	of_node_pairs(tree, node, "alloc-ranges", sizes, &region->alloc_ranges);
	return NULL;
}

static phys_addr_t find_place(struct of_tree *tree, const struct sized_region *region,
			      uint64_t base, uint64_t length)
{
	const phys_addr_t reachable = of_reachable(base, length);

	if (!of_count_range(tree) || region->size > reachable || region->align > PHYS_ADDR_MAX)
		return 0;
	return memblock_find_in_range((phys_addr_t)base, (phys_addr_t)base + reachable,
				      (phys_addr_t)region->size, (phys_addr_t)region->align);
}

static void place_sized_region(struct of_tree *tree, const struct parent *parent,
			       const struct of_node *node)
{
	struct sized_region region = { 0 };
	struct claim claim = { .owner = node->owner };
	const char *fault;
	uint64_t base, length;

	/* iommu-addresses alone reserves I/O addresses, not RAM. */
	if (of_node_has(tree, node, "reg") ||
	    (of_node_has(tree, node, "iommu-addresses") && !of_node_has(tree, node, "size")))
		return;
	fault = read_sized_region(tree, parent, node, &region);
	if (fault) {
		OF_FINDING(tree, OF_MALFORMED, node->owner, "%s; nothing is reserved", fault);
		return;
	}

	if (!region.alloc_ranges.next)
		claim.base = find_place(tree, &region, 0, UINT64_MAX);
	while (!claim.base && cells_read_pair(&region.alloc_ranges, parent->sizes, &base, &length))
		claim.base = find_place(tree, &region, base, length);
	if (!claim.base) {
		if (memblock_phys_mem_size())
			OF_FINDING(tree, OF_UNPLACED, node->owner,
				   "no room for %s aligned to %s in %s; nothing is reserved",
				   SIZE_TEXT(region.size), SIZE_TEXT(region.align),
				   region.alloc_ranges.next ? "its alloc-ranges" : "RAM");
		return;
	}

	claim.size = (phys_addr_t)region.size;
	claim.kind = region.kind;
	if (claim.kind == CLAIM_NOMAP)
		of_track(tree, memblock_reserve(claim.base, claim.size));
	of_track(tree, claims_add(&claim));
}

int of_reserve_sized(struct of_tree *tree)
{
	if (!tree->status)
		for_each_region(tree, place_sized_region, false);
	return tree->status;
}
