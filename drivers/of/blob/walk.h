/*
 * A cursor over a blob's nodes.
 *
 * A blob is a row of tags: begin a node, a property, end a node. The cursor checks each tag, picks
 * out the properties that matter here, and remembers the node's ancestors, because an address in a
 * reg means something only through them. It keeps offsets, not pointers, to be small on the stack.
 */
#ifndef DRIVERS_OF_BLOB_WALK_H
#define DRIVERS_OF_BLOB_WALK_H

#include <drivers/of/blob/cells.h>
#include <drivers/of/tree.h>
#include <mm/common/common.h>

/* The properties that matter here. They are sorted by name, for a binary search. */
enum of_property {
	PROP_ADDRESS_CELLS,
	PROP_SIZE_CELLS,
	PROP_ALIGNMENT,
	PROP_ALLOC_RANGES,
	PROP_BOOTARGS,
	PROP_COMPATIBLE,
	PROP_CPU_RELEASE_ADDR,
	PROP_DEVICE_TYPE,
	PROP_DMA_RANGES,
	PROP_HOTPLUGGABLE,
	PROP_IOMMU_ADDRESSES,
	PROP_CMA_DEFAULT,
	PROP_ELFCOREHDR,
	PROP_INITRD_END,
	PROP_INITRD_START,
	PROP_OLD_PHANDLE,
	PROP_OLD_STDOUT_PATH,
	PROP_USABLE_MEMORY,
	PROP_USABLE_MEMORY_RANGE,
	PROP_MEMORY_REGION,
	PROP_MODEL,
	PROP_NO_MAP,
	PROP_NUMA_NODE_ID,
	PROP_PHANDLE,
	PROP_RANGES,
	PROP_REG,
	PROP_REUSABLE,
	PROP_SIZE,
	PROP_STATUS,
	PROP_STDOUT_PATH,
	PROPERTIES,
};

extern const char *const earlymem_of_property_names[PROPERTIES];

struct of_node {
	const char *tags; /* the structure block, in which all offsets count */
	const char *name;
	int offset;
	uint32_t present; /* a bit for each of `properties` */
	int properties[PROPERTIES];
};

/* What a node's descendants need to know of it. */
struct of_bus {
	int offset;
	int ranges;		 /* the offset of that property; 0 if it has none */
	struct cell_sizes sizes; /* inherited if the node gives none, as in Linux */
	bool enabled;		 /* the node and all its ancestors are enabled */
};

struct of_walk {
	const struct of_tree *tree;
	struct of_node node;
	int depth;
	struct of_bus path[OF_MAX_DEPTH + 1]; /* from the root to the node, as far as it reaches */
	const char *fault;		      /* why the walk ended early, with its errno */
	int error;
	/* The tag that comes next. */
	uint32_t tag;
	int offset;
	int next;
};

/*
 * The offset in the strings block below which every name is terminated and not too long. Checking
 * that once saves a check for each property. The header must have been checked.
 */
unsigned int earlymem_of_sound_names(const void *fdt);

/* Start a walk. The first earlymem_of_walk_next() gives the root. */
void earlymem_of_walk_begin(struct of_walk *walk, const struct of_tree *tree);
/* Make the node at `offset` the next one. walk->path must already hold its ancestors. */
void earlymem_of_walk_seek(struct of_walk *walk, int offset, int depth);
/* Go to the next node. False at the end, or at a fault. */
bool earlymem_of_walk_next(struct of_walk *walk);

/* Carry an address from the node's reg to the CPU. False if a bus has no mapping for it. */
bool earlymem_of_walk_translate(const struct of_walk *walk, uint64_t *address);

/* As of_device_match(). */
int earlymem_of_node_match(const struct of_node *node, const char *const *names, int count);

static inline bool of_has(const struct of_node *node, enum of_property property)
{
	return node->present >> property & 1;
}

/* The value of the property at an offset; absent for 0. */
static inline struct cells of_value_at(const struct of_node *node, int offset)
{
	const struct fdt_property *const property = (const void *)(node->tags + offset);

	if (!offset)
		return (struct cells){ NULL, 0 };
	return (struct cells){ (const fdt32_t *)(property + 1), (int)fdt32_to_cpu(property->len) };
}

static inline struct cells of_get(const struct of_node *node, enum of_property property)
{
	return of_value_at(node, of_has(node, property) ? node->properties[property] : 0);
}

/* The name and the `ranges` of the node's ancestor at this depth, or its own. */
static inline const char *of_bus_name(const struct of_walk *walk, int depth)
{
	return walk->node.tags + walk->path[depth].offset + FDT_TAGSIZE;
}

static inline struct cells of_bus_ranges(const struct of_walk *walk, int depth)
{
	return of_value_at(&walk->node, walk->path[depth].ranges);
}

static inline bool of_node_enabled(const struct of_node *node)
{
	const struct cells status = of_get(node, PROP_STATUS);

	return !status.next || cells_say(status, "okay") || cells_say(status, "ok");
}

/* Whether a node's name is `stem`, with or without a unit address. */
static inline bool of_name_is(const char *name, const char *stem)
{
	while (*stem && *name == *stem) {
		name++;
		stem++;
	}
	return !*stem && (!*name || *name == '@');
}

/* Read #address-cells or #size-cells. If it is malformed, return false and leave *size alone. */
static inline bool of_cell_size(const struct of_node *node, enum of_property property,
				unsigned char *size)
{
	uint64_t value;

	if (!of_has(node, property))
		return true;
	if (!cells_number(of_get(node, property), 1, 1, &value) || value < 1 ||
	    value > FDT_MAX_NCELLS)
		return false;
	*size = (unsigned char)value;
	return true;
}

/* The cell sizes of the node's own reg. Its depth is from 1 to OF_MAX_DEPTH. */
static inline struct cell_sizes of_reg_sizes(const struct of_walk *walk)
{
	return walk->path[walk->depth - 1].sizes;
}

/*
 * Move a walk to the root (offset 0) or to a child of the root. A negative offset means that the
 * node is absent, and gives a node without properties.
 */
static inline const struct of_node *of_walk_to(struct of_walk *walk, const struct of_tree *tree,
					       int offset)
{
	earlymem_of_walk_begin(walk, tree);
	earlymem_of_walk_next(walk);
	if (offset > 0) {
		earlymem_of_walk_seek(walk, offset, 1);
		earlymem_of_walk_next(walk);
	} else if (offset < 0) {
		walk->node.present = 0;
	}
	return &walk->node;
}

/* Whether a range runs past 2^64. */
static inline bool of_range_wraps(uint64_t base, uint64_t size)
{
	return size && size - 1 > UINT64_MAX - base;
}

/* The bytes of a range that phys_addr_t can reach. */
static inline phys_addr_t of_reachable(uint64_t base, uint64_t size)
{
	return base >= PHYS_ADDR_MAX ? 0 : (phys_addr_t)MIN(size, PHYS_ADDR_MAX - base);
}

/* The addresses of [start, end) that phys_addr_t can reach. */
static inline struct phys_range of_between(uint64_t start, uint64_t end)
{
	return (struct phys_range){ (phys_addr_t)MIN(start, PHYS_ADDR_MAX),
				    (phys_addr_t)MIN(end, PHYS_ADDR_MAX) };
}

#endif
