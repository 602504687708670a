/* Nodes outside /reserved-memory that occupy RAM: modules, ramoops, frame buffers, stray regions.
 */
#include <drivers/of/read/read.h>

/* A deep node's owner has all of its ancestors as its parent, as in "soc/bus@1000". */
static void join_ancestors(const struct of_walk *walk, struct safe_text *path)
{
	path->text[0] = '\0';
	for (int depth = 1; depth < walk->depth; depth++) {
		text_append(path, "/", depth > 1);
		text_append(path, walk->path[depth].name, SIZE_MAX);
	}
}

static void read_node(const struct of_reader *reader, const struct of_walk *walk, enum of_role role)
{
	const struct of_node *const node = &walk->node;
	struct of_range range = {
		.kind = role == ROLE_MODULE ? OF_RANGE_CLAIM : OF_RANGE_IN_USE,
		.owner = of_owner(walk),
		.claim = role == ROLE_MODULE	   ? CLAIM_LOADED :
			 of_has(node, PROP_NO_MAP) ? CLAIM_NOMAP :
						     CLAIM_RESERVED,
	};
	struct cells reg = of_get(node, PROP_REG);
	struct safe_text path;
	uint64_t base, size;

	if (!walk->path[walk->depth].enabled)
		return;
	if (walk->depth > 2) {
		join_ancestors(walk, &path);
		range.owner.parent = path.text;
	}
	while (cells_read_pair(&reg, of_reg_sizes(walk), &base, &size)) {
		/* A module's reg is the CPU's address already. */
		if (role == ROLE_USER && !earlymem_of_walk_translate(walk, &base))
			continue;
		range.base = (phys_addr_t)base;
		range.size = of_reachable(base, size);
		if (range.size)
			reader->visit(&range, reader->context);
	}
}

void earlymem_of_read_users(const struct of_reader *reader)
{
	struct of_walk walk;

	of_for_each_node(&walk, reader->tree, ROLE_MODULE)
		read_node(reader, &walk, ROLE_MODULE);
	of_for_each_node(&walk, reader->tree, ROLE_USER)
		read_node(reader, &walk, ROLE_USER);
}
