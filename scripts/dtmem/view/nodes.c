/*
 * An index of a blob's nodes by path: their phandles and labels, and who uses which. libfdt would
 * walk the blob again for each question, and every row of a report asks some.
 */
#include <libfdt.h>
#include <scripts/dtmem/view/view.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#define MAX_PATH 1024 /* a node with a longer path is left out of the index */

struct node {
	char *path;
	const char *label;
	uint32_t phandle;
	bool is_disabled;
};

/* An entry in a device's memory-region. */
struct use {
	uint32_t phandle;
	const char *device;
};

static int compare_paths(const void *a, const void *b)
{
	return strcmp(((const struct node *)a)->path, ((const struct node *)b)->path);
}

static struct node *find_node(const struct node_index *index, const char *path)
{
	struct node *const *const found =
		tfind(&(struct node){ .path = (char *)path }, &index->nodes, compare_paths);

	return found ? *found : NULL;
}

static struct node *find_or_add_node(struct node_index *index, const char *path)
{
	struct node *node = find_node(index, path);

	if (node)
		return node;
	node = resize(NULL, sizeof(*node));
	*node = (struct node){ .path = format_text("%s", path) };
	if (!tsearch(node, &index->nodes, compare_paths))
		earlymem_panic("out of memory");
	return node;
}

static void note_uses(struct node_index *index, const char *path, const fdt32_t *cells, int count)
{
	const char *const device = find_or_add_node(index, path)->path;

	index->uses = resize(index->uses, (index->use_count + count) * sizeof(*index->uses));
	for (int i = 0; i < count; i++)
		index->uses[index->use_count++] = (struct use){ fdt32_ld(&cells[i]), device };
}

static void note_property(struct node_index *index, const void *fdt, int offset, const char *path)
{
	const char *name;
	int bytes;
	const char *const value = fdt_getprop_by_offset(fdt, offset, &name, &bytes);
	const bool is_text = bytes > 0 && !value[bytes - 1];

	if (!strcmp(path, "/__symbols__")) {
		struct node *const node = is_text ? find_or_add_node(index, value) : NULL;

		if (node && !node->label)
			node->label = name;
	} else if (!strcmp(name, "memory-region")) {
		note_uses(index, path, (const fdt32_t *)value, bytes / 4);
	} else if (bytes == 4 && (!strcmp(name, "phandle") || !strcmp(name, "linux,phandle"))) {
		find_or_add_node(index, path)->phandle = fdt32_ld((const fdt32_t *)value);
	} else if (is_text && !strcmp(name, "status")) {
		find_or_add_node(index, path)->is_disabled =
			strcmp(value, "okay") != 0 && strcmp(value, "ok") != 0;
	}
}

/* The path of the node that a walk is in. The root's is empty. */
struct path {
	char text[MAX_PATH];
	size_t lengths[MAX_PATH]; /* of the path of each open node */
	int depth;
	int levels_left_out;
};

static void enter_node(struct path *path, const char *name)
{
	const size_t used = path->lengths[path->depth], room = MAX_PATH - used;

	if (path->levels_left_out || 1 + strlen(name) >= room)
		path->levels_left_out++;
	else
		path->lengths[++path->depth] =
			used + snprintf(path->text + used, room, "/%s", name);
}

static void leave_node(struct path *path)
{
	if (path->levels_left_out)
		path->levels_left_out--;
	else if (path->depth)
		path->text[path->lengths[--path->depth]] = '\0';
}

void index_nodes(struct node_index *index, const void *fdt)
{
	struct path path = { .depth = 0 };
	int offset, next;

	fdt_next_tag(fdt, 0, &offset); /* the root */
	for (uint32_t tag; (tag = fdt_next_tag(fdt, offset, &next)) != FDT_END; offset = next) {
		if (tag == FDT_BEGIN_NODE)
			enter_node(&path, fdt_get_name(fdt, offset, NULL));
		else if (tag == FDT_END_NODE)
			leave_node(&path);
		else if (tag == FDT_PROP && !path.levels_left_out)
			note_property(index, fdt, offset, path.depth ? path.text : "/");
	}
}

const char *label_at(const struct node_index *index, const char *path)
{
	const struct node *const node = find_node(index, path);

	return node ? node->label : NULL;
}

/* A node is enabled only if all its ancestors are. */
static bool is_enabled(const struct node_index *index, const char *device)
{
	char *const path = format_text("%s", device);
	bool enabled = true;

	for (char *slash; enabled && (slash = strrchr(path, '/')); *slash = '\0') {
		const struct node *const node = find_node(index, path);

		enabled = !node || !node->is_disabled;
	}
	free(path);
	return enabled;
}

struct words users_at(const struct node_index *index, const char *path)
{
	const struct node *const region = find_node(index, path);
	struct words users = { NULL, 0 };

	for (size_t i = 0; region && region->phandle && i < index->use_count; i++) {
		const struct use *const use = &index->uses[i];
		const bool is_listed = users.count && users.items[users.count - 1] == use->device;

		if (use->phandle == region->phandle && !is_listed && is_enabled(index, use->device))
			add_word(&users, use->device);
	}
	return users;
}

static void free_node(void *node)
{
	free(((struct node *)node)->path);
	free(node);
}

void free_node_index(struct node_index *index)
{
	tdestroy(index->nodes, free_node);
	free(index->uses);
}
