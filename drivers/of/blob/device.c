/* Devices: the nodes with a compatible property, and the paths and aliases that name them. */
#include <drivers/of/blob/walk.h>
#include <drivers/of/device.h>

void of_for_each_device(const struct of_tree *tree,
			bool (*visit)(const struct of_device *device, void *context), void *context)
{
	struct of_walk walk;

	for (earlymem_of_walk_begin(&walk, tree); earlymem_of_walk_next(&walk);)
		if (walk.depth <= OF_MAX_DEPTH && of_has(&walk.node, PROP_COMPATIBLE) &&
		    !visit(&(struct of_device){ walk.node.offset, walk.path[walk.depth].enabled,
						&walk },
			   context))
			return;
}

int of_device_match(const struct of_device *device, const char *const *names, int count)
{
	const struct of_walk *const walk = device->walk;

	return earlymem_of_node_match(&walk->node, names, count);
}

bool of_device_address(const struct of_device *device, uint64_t *address)
{
	const struct of_walk *const walk = device->walk;
	struct cells reg = of_get(&walk->node, PROP_REG);

	return walk->depth && cells_read(&reg, of_reg_sizes(walk).address, address) &&
	       earlymem_of_walk_translate(walk, address);
}

/* Compare the path with the device's ancestors, name by name. "uart" matches "uart@1000". */
bool of_device_is_at(const struct of_device *device, struct of_path path)
{
	const struct of_walk *const walk = device->walk;
	size_t at = 0;

	for (int depth = 1; depth <= walk->depth; depth++) {
		const char *name = of_bus_name(walk, depth);

		if (at == path.length || path.text[at++] != '/')
			return false;
		for (; at < path.length && path.text[at] != '/'; at++, name++)
			if (!*name || *name != path.text[at])
				return false;
		if (*name && *name != '@')
			return false;
	}
	return walk->depth && at + (at < path.length && path.text[at] == '/') == path.length;
}

/* An alias must give a full path. One that names another alias could form a loop. */
struct of_path of_alias(const struct of_tree *tree, const char *name, size_t length)
{
	int bytes;
	const char *const path =
		fdt_getprop_namelen(tree->fdt, tree->index.aliases, name, (int)length, &bytes);

	if (!path || bytes < 2 || *path != '/' || path[bytes - 1])
		return (struct of_path){ NULL, 0 };
	return (struct of_path){ path, strlen(path) };
}

struct of_path of_stdout_path(const struct of_tree *tree)
{
	struct of_walk walk;
	const struct of_node *const chosen = of_walk_to(&walk, tree, tree->index.chosen);
	const enum of_property property =
		of_has(chosen, PROP_STDOUT_PATH) ? PROP_STDOUT_PATH : PROP_OLD_STDOUT_PATH;
	struct of_path path = { cells_string(of_get(chosen, property)), 0 };

	if (!path.text)
		return path;
	/* Options may follow, as in "serial0:115200n8". */
	while (path.text[path.length] && path.text[path.length] != ':')
		path.length++;
	return *path.text == '/' ? path : of_alias(tree, path.text, path.length);
}

struct stdout_search {
	struct of_path path;
	uint64_t *address;
	bool found;
};

static bool look_for_stdout(const struct of_device *device, void *context)
{
	static const char *const pl011 = "arm,pl011";
	struct stdout_search *const search = context;

	if (!of_device_is_at(device, search->path))
		return true;
	search->found = of_device_match(device, &pl011, 1) == 0 &&
			of_device_address(device, search->address);
	return false;
}

bool of_stdout_pl011(const struct of_tree *tree, uint64_t *address)
{
	struct stdout_search search = { of_stdout_path(tree), address, false };

	if (search.path.text)
		of_for_each_device(tree, look_for_stdout, &search);
	return search.found;
}
