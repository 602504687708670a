/*
 * /aliases and /__symbols__ name nodes by their paths. The children of a second /reserved-memory
 * move into the first, and may be renamed, so those paths follow them.
 */
#include <drivers/of/write/writer.h>

struct new_path {
	const char *group;
	const char *region; /* "" for the group itself */
	const char *rest;
};

static void make_path(struct of_value *value, const void *context)
{
	const struct new_path *const path = context;

	earlymem_of_add_bytes(value, "/", 1);
	earlymem_of_add_bytes(value, path->group, strlen(path->group));
	earlymem_of_add_bytes(value, "/", *path->region != '\0');
	earlymem_of_add_bytes(value, path->region, strlen(path->region));
	earlymem_of_add_bytes(value, path->rest, strlen(path->rest) + 1);
}

/* If a path begins with "/NAME" as a whole part, the rest of it. Otherwise NULL. */
static const char *after_part(const char *path, const char *name)
{
	if (!path || *path++ != '/')
		return NULL;
	while (*name && *path == *name) {
		path++;
		name++;
	}
	return !*name && (!*path || *path == '/') ? path : NULL;
}

/* If the path `old` leads into a /reserved-memory, write its new form. Otherwise return false. */
static bool put_path(struct of_writer *writer, const char *name, const char *old)
{
	struct new_path path = { earlymem_of_group_name(writer->tree), "", NULL };
	struct node_name renamed;
	struct of_walk walk;

	of_for_each_node(&walk, writer->tree, ROLE_REGION) {
		path.rest = after_part(old, of_bus_name(&walk, 1));
		if (walk.depth == 2)
			path.rest = after_part(path.rest, walk.node.name);
		if (!path.rest || (walk.depth == 1 && *path.rest))
			continue;
		if (walk.depth == 2)
			path.region = earlymem_of_region_name(&walk, &renamed);
		earlymem_of_put_made(writer, name, make_path, &path);
		return true;
	}
	return false;
}

void earlymem_of_put_paths(struct of_writer *writer, int offset)
{
	static const char group[] = "/reserved-memory";
	const void *const fdt = writer->tree->fdt;
	int property;

	fdt_for_each_property_offset(property, fdt, offset) {
		const char *name;
		int length;
		const char *const value = fdt_getprop_by_offset(fdt, property, &name, &length);
		const bool may_move = length >= (int)sizeof(group) && !value[length - 1] &&
				      !memcmp(value, group, strlen(group));

		if (!may_move || !put_path(writer, name, value))
			earlymem_of_put_property(writer, name, value, length);
	}
}
