/* The one pass over a blob: check all of it, note where its memory map is, and count the ranges. */
#include <drivers/of/blob/roles.h>
#include <mm/common/common.h>
#include <mm/log.h>

#define FIRST_VERSION 16

/* Why the blob's header cannot be trusted; NULL if it can. Nothing else is read before this. */
static const char *header_fault(const void *blob, size_t available, int *error)
{
	if ((uintptr_t)blob % 8)
		return EARLYMEM_MESSAGE("the device tree is not aligned to 8 bytes");
	if (available >= sizeof(fdt32_t) && fdt_magic(blob) != FDT_MAGIC)
		return EARLYMEM_MESSAGE("not a device tree: bad magic number");
	if (available < sizeof(struct fdt_header))
		return EARLYMEM_MESSAGE("truncated device tree: the header is cut short");
	if (fdt_totalsize(blob) > OF_MAX_BLOB_SIZE) {
		*error = -E2BIG;
		return EARLYMEM_MESSAGE(
			"the device tree (or FIT image) is larger than the limit of 2 MiB");
	}
	if (fdt_totalsize(blob) > available)
		return EARLYMEM_MESSAGE(
			"truncated device tree: it is shorter than its header says");
	if (fdt_version(blob) < FIRST_VERSION || fdt_check_header(blob) == -FDT_ERR_BADVERSION)
		return EARLYMEM_MESSAGE("unsupported device tree version");
	if (fdt_check_header(blob) || fdt_off_dt_struct(blob) % 4 || fdt_off_mem_rsvmap(blob) % 8)
		return EARLYMEM_MESSAGE(
			"corrupt device tree: the header's offsets or sizes are impossible");
	return NULL;
}

static const char *count_header_entries(struct of_tree *tree)
{
	uint64_t base, size;

	for (int i = 0; !fdt_get_mem_rsv(tree->fdt, i, &base, &size); i++) {
		if (!base && !size)
			return NULL;
		tree->ranges += size != 0;
	}
	return EARLYMEM_MESSAGE("corrupt device tree: the /memreserve/ list has no end");
}

static unsigned long count_pairs(const struct of_walk *walk, enum of_property property)
{
	struct cells cells = of_get(&walk->node, property);
	unsigned long count = 0;

	for (uint64_t base, size; cells_read_pair(&cells, of_reg_sizes(walk), &base, &size);)
		count += size != 0;
	return count;
}

/*
 * The most ranges that a node can add to the lists, or make a reader try. The sum tells the caller
 * how long the lists must be, before any range is added.
 */
static unsigned long count_ranges(const struct of_walk *walk, enum of_role role)
{
	const struct of_node *const node = &walk->node;
	const struct of_bus *const group = &walk->path[1];

	/*
	 * Each reg is looked up in `ranges`, so its entries count towards the limit, except the
	 * first.
	 */
	if (role == ROLE_REGION && walk->depth == 1) {
		struct cells ranges = of_bus_ranges(walk, 1);
		struct cells_mapping mapping;
		unsigned long mappings = 0;

		while (cells_read_mapping(&ranges, group->sizes, walk->path[0].sizes.address,
					  &mapping))
			mappings++;
		return mappings - (mappings > 0);
	}
	if (!of_node_enabled(node))
		return 0;
	if (role == ROLE_MEMORY)
		return count_pairs(walk, of_ram_property(node));
	if (role == ROLE_REGION && !of_has(node, PROP_REG))
		return MAX(count_pairs(walk, PROP_ALLOC_RANGES), of_has(node, PROP_SIZE));
	/* A region that `ranges` moves is claimed at both addresses. */
	if (role == ROLE_REGION && of_bus_ranges(walk, 1).bytes)
		return 2 * count_pairs(walk, PROP_REG);
	return count_pairs(walk, PROP_REG);
}

static bool starts_with(const char *text, const char *prefix)
{
	return strlen(text) >= strlen(prefix) && !memcmp(text, prefix, strlen(prefix));
}

/* Tell the architecture from the start of a CPU's compatible string. */
static enum of_arch arch_of_cpu(const char *name)
{
	static const char *const arm64[] = {
		"arm,armv8",	   "arm,cortex-a34",  "arm,cortex-a35",
		"arm,cortex-a53",  "arm,cortex-a55",  "arm,cortex-a57",
		"arm,cortex-a510", "arm,cortex-a520", "arm,cortex-a65",
		"arm,cortex-x",	   "arm,neoverse",    "qcom,kryo",
		"qcom,oryon",	   "apple,",	      "apm,",
		"cavium,thunder",  "nvidia,tegra",    "samsung,mongoose",
		"brcm,brahma-b53", "brcm,vulcan",
	};
	static const char *const arm[] = {
		"arm,",	 "qcom,krait",	    "qcom,scorpion", "marvell,",
		"mrvl,", "brcm,brahma-b15", "faraday,",	     "intel,xscale",
	};

	for (size_t i = 0; i < ARRAY_SIZE(arm64); i++)
		if (starts_with(name, arm64[i]))
			return OF_ARCH_ARM64;
	/* The Cortex-A7 is a 32-bit CPU, but the A72, the A710 and their like are 64-bit. */
	if (starts_with(name, "arm,cortex-a7") && name[strlen("arm,cortex-a7")])
		return OF_ARCH_ARM64;
	for (size_t i = 0; i < ARRAY_SIZE(arm); i++)
		if (starts_with(name, arm[i]))
			return OF_ARCH_ARM;
	return OF_ARCH_OTHER;
}

static void note_cpu(struct of_index *index, const struct of_node *node)
{
	static const char *const riscv = "riscv";
	const char *const name = cells_string(of_get(node, PROP_COMPATIBLE));

	if (!name ||
	    !(of_name_is(node->name, "cpu") || cells_say(of_get(node, PROP_DEVICE_TYPE), "cpu")))
		return;
	index->cpu_arch =
		earlymem_of_node_match(node, &riscv, 1) == 0 ? OF_ARCH_RISCV : arch_of_cpu(name);
}

static void note_banks(struct of_index *index, const struct of_walk *walk)
{
	struct cells cells = of_get(&walk->node, of_ram_property(&walk->node));

	for (uint64_t base, size; cells_read_pair(&cells, of_reg_sizes(walk), &base, &size);)
		if (size && size <= UINT64_MAX - base)
			index->ram_end = MAX(index->ram_end, base + size);
}

/* Count Xen's ranges. A pair has at least two cells, so this count is an upper bound. */
static noinline_for_stack void note_xen_memory(struct of_tree *tree, int node, const char *name)
{
	int bytes;

	if (fdt_getprop(tree->fdt, node, name, &bytes)) {
		tree->index.has_xen_memory = true;
		tree->ranges += bytes / (2 * CELL_BYTES);
	}
}

/*
 * Note the highest address that a bus's devices can reach by DMA. On arm64 the lowest such limit
 * ends the DMA zone. The bus's parent must use the CPU's addresses.
 */
static noinline_for_stack void note_dma_reach(struct of_index *index, const struct of_walk *walk)
{
	struct cells ranges = of_get(&walk->node, PROP_DMA_RANGES);
	struct cells_mapping mapping;
	uint64_t end = 0;

	while (cells_read_mapping(&ranges, walk->path[walk->depth].sizes,
				  of_reg_sizes(walk).address, &mapping))
		end = MAX(end, mapping.parent + MIN(mapping.size, UINT64_MAX - mapping.parent));
	if (end)
		index->dma_end = MIN(index->dma_end, end);
}

/*
 * The phandles that memory-region properties give. Nearly always each names a child of
 * /reserved-memory, and then no later pass has to search the whole tree for it.
 */
#define USES_KEPT 32
struct uses {
	uint32_t phandles[USES_KEPT];
	int count; /* may be more than are kept */
};

static void note_uses(struct uses *uses, const struct of_node *node)
{
	struct cells list = of_get(node, PROP_MEMORY_REGION);

	for (uint64_t phandle; cells_read(&list, 1, &phandle); uses->count++)
		if (uses->count < USES_KEPT)
			uses->phandles[uses->count] = (uint32_t)phandle;
}

/* Count the phandles that may name a node outside /reserved-memory. Each can add a range. */
static int count_strays(struct of_walk *walk, const struct of_tree *tree, const struct uses *uses)
{
	int strays = MAX(uses->count - USES_KEPT, 0);

	for (int i = 0; i < MIN(uses->count, USES_KEPT); i++)
		strays += !earlymem_of_find_region(walk, tree, uses->phandles[i]);
	return MIN(strays, OF_MAX_LOOKUPS);
}

/* Record in tree->index what later passes need to know of this node. */
static void note_node(struct of_tree *tree, const struct of_walk *walk)
{
	const struct of_node *const node = &walk->node;
	const enum of_role role = earlymem_of_role_of(walk);
	struct of_stretch *stretch;

	if (walk->depth == 1 && tree->index.chosen < 0 && of_name_is(node->name, "chosen")) {
		tree->index.chosen = node->offset;
		tree->ranges += of_has(node, PROP_INITRD_START) + of_has(node, PROP_ELFCOREHDR) +
				of_has(node, PROP_USABLE_MEMORY_RANGE);
		note_xen_memory(tree, node->offset, XEN_STATIC_HEAP);
	}
	if (walk->depth == 2 && walk->path[1].offset == tree->index.chosen)
		note_xen_memory(tree, node->offset, XEN_STATIC_MEM);
	if (walk->depth == 1 && tree->index.aliases < 0 && of_name_is(node->name, "aliases"))
		tree->index.aliases = node->offset;
	if (walk->depth == 2 && !tree->index.cpu_arch && of_name_is(of_bus_name(walk, 1), "cpus"))
		note_cpu(&tree->index, node);
	if (role == ROLE_NONE)
		return;
	if (role == ROLE_MEMORY && of_is_ram(node))
		note_banks(&tree->index, walk);

	stretch = &tree->index.stretches[role];
	if (!stretch->depth) {
		stretch->depth = walk->depth;
		for (int depth = 0; depth <= walk->depth; depth++)
			stretch->path[depth] = walk->path[depth].offset;
	}
	stretch->last = node->offset;
	tree->ranges += count_ranges(walk, role);
}

/*
 * An overlay or a FIT image is a valid blob, but does not describe a board. For such a file the
 * result is 0, and *wrong_kind says what the file is.
 */
static int scan(struct of_tree *tree, const void *blob, size_t available, const char **wrong_kind)
{
	bool has_images = false, is_board = false;
	struct uses uses = { .count = 0 };
	struct of_walk walk;
	int error = -EINVAL, strays, deepest_dma_bus = OF_MAX_DEPTH;

	tree->error = header_fault(blob, available, &error);
	if (tree->error)
		return error;
	tree->fdt = blob;
	tree->ranges = 0;
	tree->index = (struct of_index){ .sound_names = earlymem_of_sound_names(blob),
					 .chosen = -1,
					 .aliases = -1,
					 .dma_end = UINT64_MAX };
	tree->error = count_header_entries(tree);
	if (tree->error)
		return error;

	for (earlymem_of_walk_begin(&walk, tree); earlymem_of_walk_next(&walk);) {
		note_node(tree, &walk);
		note_uses(&uses, &walk.node);
		/* Below a bus with dma-ranges, addresses are that bus's and not the CPU's. */
		if (walk.depth >= 1 && walk.depth <= deepest_dma_bus) {
			deepest_dma_bus = OF_MAX_DEPTH;
			if (of_get(&walk.node, PROP_DMA_RANGES).bytes) {
				note_dma_reach(&tree->index, &walk);
				deepest_dma_bus = walk.depth;
			}
		}
		is_board |= walk.depth == 0 && of_has(&walk.node, PROP_COMPATIBLE);
		has_images |= walk.depth == 1 && of_name_is(walk.node.name, "images");
		tree->index.is_overlay |=
			walk.depth == 2 && of_name_is(walk.node.name, "__overlay__");
	}
	/* A whole board may have included a piece of an overlay. of_check_devices() says so. */
	if (tree->index.cpu_arch || tree->index.stretches[ROLE_MEMORY].depth)
		tree->index.is_overlay = false;
	if (tree->index.is_overlay)
		*wrong_kind = EARLYMEM_MESSAGE(
			"this is an overlay, not a whole tree: apply it to its base first");
	if (has_images && !is_board && !tree->index.stretches[ROLE_MEMORY].depth)
		*wrong_kind = EARLYMEM_MESSAGE(
			"this is a FIT image, not a board's tree: extract the tree with dumpimage");
	tree->error = walk.fault;
	if (walk.fault)
		return walk.error;
	strays = count_strays(&walk, tree, &uses);
	tree->ranges += strays;
	tree->index.has_stray_regions = strays;
	return 0;
}

int earlymem_of_scan(struct of_tree *tree, const void *blob, size_t available)
{
	const char *wrong_kind = NULL;
	int error = scan(tree, blob, available, &wrong_kind);

	if (!error && wrong_kind) {
		tree->error = wrong_kind;
		error = -EINVAL;
	}
	if (error)
		tree->fdt = NULL;
	return error;
}

const char *of_blob_fault(const void *blob, size_t available)
{
	static struct of_tree tree; /* too large for a small stack */
	const char *wrong_kind;

	scan(&tree, blob, available, &wrong_kind);
	return tree.error;
}
