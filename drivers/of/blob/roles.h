/*
 * The roles that a node can have in the memory map. Few of a tree's nodes have one. So the first
 * pass notes where the nodes of each role begin and end, and later passes read only that part.
 */
#ifndef DRIVERS_OF_BLOB_ROLES_H
#define DRIVERS_OF_BLOB_ROLES_H

#include <drivers/of/blob/walk.h>

enum of_role {
	ROLE_MEMORY, /* a child of the root that is RAM by device_type, or by its name */
	ROLE_REGION, /* /reserved-memory, and its children */
	ROLE_MODULE, /* a loaded file under /chosen */
	ROLE_USER,   /* uses RAM that Linux does not reserve for it, as a frame buffer does */
	ROLE_NONE,
};

/* Properties of /chosen and of its children. They are too rare for a place in struct of_node. */
#define XEN_STATIC_HEAP "xen,static-heap"
#define XEN_STATIC_MEM "xen,static-mem"

enum of_role earlymem_of_role_of(const struct of_walk *walk);

void earlymem_of_role_begin(struct of_walk *walk, const struct of_tree *tree, enum of_role role);
bool earlymem_of_role_next(struct of_walk *walk, enum of_role role);

/*
 * Visit the nodes of a role in tree order, enabled or not. Cost: the nodes from the first of that
 * role to the last.
 */
#define of_for_each_node(walk, tree, role) \
	for (earlymem_of_role_begin(walk, tree, role); earlymem_of_role_next(walk, role);)

static inline bool of_is_ram(const struct of_node *node)
{
	return cells_say(of_get(node, PROP_DEVICE_TYPE), "memory") && of_node_enabled(node);
}

/* The property that gives a memory node's banks. */
static inline enum of_property of_ram_property(const struct of_node *node)
{
	return of_has(node, PROP_USABLE_MEMORY) ? PROP_USABLE_MEMORY : PROP_REG;
}

/*
 * A phandle is the number by which one node refers to another. Finding its node may cost a pass
 * over the blob, so a loop over phandles stops after this many.
 */
#define OF_MAX_LOOKUPS 256

/* Move the walk to the node with this phandle. False if there is none down to OF_MAX_DEPTH. */
bool earlymem_of_find_phandle(struct of_walk *walk, const struct of_tree *tree, uint32_t phandle);

/* The same, but only among the children of /reserved-memory, which costs less. */
bool earlymem_of_find_region(struct of_walk *walk, const struct of_tree *tree, uint32_t phandle);

/*
 * The one pass: check a blob, and fill in tree->fdt, tree->index and the nodes' share of
 * tree->ranges. Result: 0, or an errno with tree->error set.
 */
int earlymem_of_scan(struct of_tree *tree, const void *blob, size_t available);

#endif
