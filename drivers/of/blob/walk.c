/* Stepping from tag to tag, and carrying an address across buses; walk.h has the idea. */
#include <drivers/of/blob/walk.h>
#include <mm/common/common.h>
#include <mm/log.h>

/* Longer names than any real tree has; they bound the work and the output for each node. */
#define MAX_NODE_NAME 4096
#define MAX_PROPERTY_NAME 1024

#define CORRUPT "corrupt or truncated device tree: "

const char *const earlymem_of_property_names[PROPERTIES] = {
	[PROP_ADDRESS_CELLS] = "#address-cells",
	[PROP_SIZE_CELLS] = "#size-cells",
	[PROP_ALIGNMENT] = "alignment",
	[PROP_ALLOC_RANGES] = "alloc-ranges",
	[PROP_BOOTARGS] = "bootargs",
	[PROP_COMPATIBLE] = "compatible",
	[PROP_CPU_RELEASE_ADDR] = "cpu-release-addr",
	[PROP_DEVICE_TYPE] = "device_type",
	[PROP_DMA_RANGES] = "dma-ranges",
	[PROP_HOTPLUGGABLE] = "hotpluggable",
	[PROP_IOMMU_ADDRESSES] = "iommu-addresses",
	[PROP_CMA_DEFAULT] = "linux,cma-default",
	[PROP_ELFCOREHDR] = "linux,elfcorehdr",
	[PROP_INITRD_END] = "linux,initrd-end",
	[PROP_INITRD_START] = "linux,initrd-start",
	[PROP_OLD_PHANDLE] = "linux,phandle",
	[PROP_OLD_STDOUT_PATH] = "linux,stdout-path",
	[PROP_USABLE_MEMORY] = "linux,usable-memory",
	[PROP_USABLE_MEMORY_RANGE] = "linux,usable-memory-range",
	[PROP_MEMORY_REGION] = "memory-region",
	[PROP_MODEL] = "model",
	[PROP_NO_MAP] = "no-map",
	[PROP_NUMA_NODE_ID] = "numa-node-id",
	[PROP_PHANDLE] = "phandle",
	[PROP_RANGES] = "ranges",
	[PROP_REG] = "reg",
	[PROP_REUSABLE] = "reusable",
	[PROP_SIZE] = "size",
	[PROP_STATUS] = "status",
	[PROP_STDOUT_PATH] = "stdout-path",
};

/* strcmp(), for names that mostly differ in their first letters. */
static inline int compare(const char *a, const char *b)
{
	while (*a && *a == *b) {
		a++;
		b++;
	}
	return (unsigned char)*a - (unsigned char)*b;
}

/* Find a name in the sorted table by binary search. The result is PROPERTIES if it is absent. */
static int property_named(const char *name)
{
	for (int low = 0, high = PROPERTIES; low < high;) {
		const int middle = (low + high) / 2,
			  order = compare(name, earlymem_of_property_names[middle]);

		if (!order)
			return middle;
		if (order < 0)
			high = middle;
		else
			low = middle + 1;
	}
	return PROPERTIES;
}

unsigned int earlymem_of_sound_names(const void *fdt)
{
	const char *const strings = (const char *)fdt + fdt_off_dt_strings(fdt);
	const unsigned int size = fdt_size_dt_strings(fdt);
	unsigned int sound = 0;

	for (const char *end;
	     (end = memchr(strings + sound, '\0', MIN(size - sound, MAX_PROPERTY_NAME + 1)));)
		sound = end + 1 - strings;
	return sound;
}

static bool fail(struct of_walk *walk, int error, const char *fault)
{
	walk->error = error;
	walk->fault = EARLYMEM_MESSAGE(fault);
	walk->tag = FDT_END;
	return false;
}

/* libfdt sees to it that the whole of a tag, with its name or value, is inside the blob. */
static bool advance(struct of_walk *walk)
{
	do {
		walk->offset = walk->next;
		walk->tag = fdt_next_tag(walk->tree->fdt, walk->offset, &walk->next);
		if (walk->next <= walk->offset || (!walk->offset && walk->tag != FDT_BEGIN_NODE))
			return fail(walk, -EINVAL, CORRUPT "a bad tag in the structure block");
	} while (walk->tag == FDT_NOP);
	return true;
}

static inline const void *tag_bytes(const struct of_walk *walk)
{
	return (const char *)walk->tree->fdt + fdt_off_dt_struct(walk->tree->fdt) + walk->offset;
}

/* The name at an offset in the strings block; NULL if it is unterminated or too long. */
static const char *property_name(const struct of_walk *walk, uint32_t name_offset)
{
	const void *const fdt = walk->tree->fdt;
	const char *name;
	int length;

	if (name_offset < walk->tree->index.sound_names)
		return (const char *)fdt + fdt_off_dt_strings(fdt) + name_offset;
	name = fdt_get_string(fdt, (int)name_offset, &length);
	return name && length <= MAX_PROPERTY_NAME ? name : NULL;
}

static bool read_property(struct of_walk *walk)
{
	const struct fdt_property *const property = tag_bytes(walk);
	const char *const name = property_name(walk, fdt32_to_cpu(property->nameoff));
	const int length = (int)fdt32_to_cpu(property->len);
	int known;

	/* A name is empty where zeros stand in for the end of a blob that was cut short. */
	if (!name || !*name || length < 0)
		return fail(walk, -EINVAL, CORRUPT "a bad property");
	known = property_named(name);
	if (known < PROPERTIES && !of_has(&walk->node, (enum of_property)known)) {
		walk->node.present |= 1U << known;
		walk->node.properties[known] = walk->offset;
	}
	return true;
}

/* Record the node in walk->path, for its descendants to read their addresses by. */
static void note_bus(struct of_walk *walk)
{
	/* Linux's default sizes; the specification's are 2 and 1. */
	static const struct of_bus above_root = { .sizes = { 1, 1 }, .enabled = true };
	const struct of_node *const node = &walk->node;
	struct of_bus *const bus = &walk->path[walk->depth];
	const struct of_bus *const parent = walk->depth ? bus - 1 : &above_root;

	bus->offset = node->offset;
	bus->ranges = of_has(node, PROP_RANGES) ? node->properties[PROP_RANGES] : 0;
	bus->sizes = parent->sizes;
	bus->enabled = parent->enabled && (!walk->depth || of_node_enabled(node));
	of_cell_size(node, PROP_ADDRESS_CELLS, &bus->sizes.address);
	of_cell_size(node, PROP_SIZE_CELLS, &bus->sizes.size);
}

/* Read a node's name and properties, and stop at its first child or at its end. */
static bool read_node(struct of_walk *walk)
{
	struct of_node *const node = &walk->node;

	node->offset = walk->offset;
	node->name = (const char *)tag_bytes(walk) + FDT_TAGSIZE;
	node->present = 0;
	if (walk->next - walk->offset > MAX_NODE_NAME && strlen(node->name) > MAX_NODE_NAME)
		return fail(walk, -E2BIG, "a node's name is longer than the limit of 4096 bytes");
	while (advance(walk) && walk->tag == FDT_PROP && read_property(walk))
		;
	if (++walk->depth <= OF_MAX_DEPTH)
		note_bus(walk);
	return !walk->fault;
}

bool earlymem_of_walk_next(struct of_walk *walk)
{
	while (walk->tag == FDT_END_NODE && walk->depth >= 0) {
		walk->depth--;
		advance(walk);
	}
	if (walk->fault)
		return false;
	/* The end comes when the root has closed, and only then. */
	if ((walk->tag == FDT_END) != (walk->offset && walk->depth < 0))
		return fail(walk, -EINVAL, CORRUPT "its nodes do not nest");
	/* libfdt would not find a property behind a child, and so would miss a reg. */
	if (walk->tag == FDT_PROP)
		return fail(walk, -EINVAL, CORRUPT "a bad property");
	return walk->tag == FDT_BEGIN_NODE && read_node(walk);
}

void earlymem_of_walk_seek(struct of_walk *walk, int offset, int depth)
{
	walk->node.tags = (const char *)walk->tree->fdt + fdt_off_dt_struct(walk->tree->fdt);
	walk->depth = depth - 1;
	walk->next = offset;
	advance(walk);
}

void earlymem_of_walk_begin(struct of_walk *walk, const struct of_tree *tree)
{
	walk->tree = tree;
	walk->fault = NULL;
	earlymem_of_walk_seek(walk, 0, 0);
}

/*
 * /chosen and /reserved-memory are not buses: their children use the CPU's addresses. They often
 * lack the empty `ranges` that would say so.
 */
static bool is_container(const char *name)
{
	return of_name_is(name, "chosen") || of_name_is(name, "reserved-memory");
}

/*
 * Translate an address on a bus into one of the bus's parent. An empty `ranges` means that the two
 * are the same. A missing one means that the parent cannot reach the bus.
 */
static bool cross_bus(const struct of_walk *walk, int depth, uint64_t *address)
{
	const struct of_bus *const bus = &walk->path[depth];
	struct cells ranges = of_bus_ranges(walk, depth);
	struct cells_mapping mapping;

	if (!ranges.bytes)
		return ranges.next || is_container(of_bus_name(walk, depth));
	while (cells_read_mapping(&ranges, bus->sizes, bus[-1].sizes.address, &mapping)) {
		if (*address >= mapping.child && *address - mapping.child < mapping.size) {
			*address += mapping.parent - mapping.child;
			return true;
		}
	}
	return false;
}

bool earlymem_of_walk_translate(const struct of_walk *walk, uint64_t *address)
{
	for (int depth = walk->depth - 1; depth > 0; depth--)
		if (!cross_bus(walk, depth, address))
			return false;
	return true;
}

int earlymem_of_node_match(const struct of_node *node, const char *const *names, int count)
{
	const struct cells list = of_get(node, PROP_COMPATIBLE);
	const char *text = (const char *)list.next;

	for (int left = list.bytes; left > 0;) {
		const char *const end = memchr(text, '\0', left);

		for (int i = 0; end && i < count; i++)
			if (*text == *names[i] && !compare(text, names[i]))
				return i;
		if (!end)
			break;
		left -= end + 1 - text;
		text = end + 1;
	}
	return -1;
}
