/* Checking a whole blob once, so that the code that reads it meets no surprises. */
#include <drivers/of/internal.h>
#include <string.h>

/* Longer names than any real tree has; they bound the work and the output for each node. */
#define MAX_NODE_NAME 4096
#define MAX_PROPERTY_NAME 1024
#define FIRST_VERSION 16

static const char *header_fault(const void *blob, size_t available, int *error)
{
	if ((uintptr_t)blob % 8)
		return "the device tree is not aligned to 8 bytes";
	if (available >= sizeof(fdt32_t) && fdt_magic(blob) != FDT_MAGIC)
		return "not a device tree: bad magic number";
	if (available < sizeof(struct fdt_header))
		return "truncated device tree: the header is cut short";
	if (fdt_totalsize(blob) > OF_MAX_BLOB_SIZE) {
		*error = -E2BIG;
		return "the device tree (or FIT image) is larger than the limit of 2 MiB";
	}
	if (fdt_totalsize(blob) > available)
		return "truncated device tree: it is shorter than its header says";
	if (fdt_version(blob) < FIRST_VERSION || fdt_check_header(blob) == -FDT_ERR_BADVERSION)
		return "unsupported device tree version";
	if (fdt_check_header(blob) || fdt_off_dt_struct(blob) % 4 || fdt_off_mem_rsvmap(blob) % 8)
		return "corrupt device tree: the header's offsets or sizes are impossible";
	return NULL;
}

static bool reserve_map_ends(const void *fdt)
{
	uint64_t base, size;

	for (int i = 0; !fdt_get_mem_rsv(fdt, i, &base, &size); i++)
		if (!base && !size)
			return true;
	return false;
}

static bool property_is_sound(const void *fdt, int offset)
{
	const char *name = NULL;
	int length;

	/* A name is empty where zeros stand in for the end of a blob that was cut short. */
	return fdt_getprop_by_offset(fdt, offset, &name, &length) && length >= 0 && name && *name &&
	       strlen(name) <= MAX_PROPERTY_NAME;
}

static const char *structure_fault(const void *fdt, int *error)
{
	int depth = 0, length;
	bool after_child = false;

	for (int offset = 0, next;; offset = next) {
		const uint32_t tag = fdt_next_tag(fdt, offset, &next);

		if (next <= offset || (!offset && tag != FDT_BEGIN_NODE))
			return "corrupt or truncated device tree: a bad tag in the structure block";
		if (tag == FDT_NOP)
			continue;
		if ((tag == FDT_END) != (offset && !depth))
			return "corrupt or truncated device tree: its nodes do not nest";
		if (tag == FDT_END)
			return NULL;

		/* libfdt would not find a property behind a child, and so would miss a reg. */
		if (tag == FDT_PROP && (after_child || !property_is_sound(fdt, offset)))
			return "corrupt or truncated device tree: a bad property";
		if (tag == FDT_BEGIN_NODE &&
		    (!fdt_get_name(fdt, offset, &length) || length > MAX_NODE_NAME)) {
			*error = -E2BIG;
			return "a node's name is longer than the limit of 4096 bytes";
		}
		depth += (tag == FDT_BEGIN_NODE) - (tag == FDT_END_NODE);
		after_child = tag == FDT_END_NODE;
	}
}

/* Other files that share the format. */
static const char *impostor(const void *fdt)
{
	int node;

	if (fdt_subnode_offset(fdt, 0, "images") >= 0 && !fdt_getprop(fdt, 0, "compatible", NULL) &&
	    fdt_subnode_offset(fdt, 0, "memory") < 0)
		return "this is a FIT image, not a board's tree: extract the tree with dumpimage";
	fdt_for_each_subnode(node, fdt, 0)
		if (fdt_subnode_offset(fdt, node, "__overlay__") >= 0)
			return "this is an overlay, not a whole tree: apply it with fdtoverlay";
	return NULL;
}

const char *of_blob_fault(const void *blob, size_t available, int *error)
{
	const char *fault;

	*error = -EINVAL;
	fault = header_fault(blob, available, error);
	if (!fault && !reserve_map_ends(blob))
		fault = "corrupt device tree: the /memreserve/ list has no end";
	if (!fault)
		fault = structure_fault(blob, error);
	return fault ? fault : impostor(blob);
}
