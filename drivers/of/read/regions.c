/* /reserved-memory: the node itself, its children's flags, and those that have a fixed address. */
#include <drivers/of/read/read.h>

/*
 * Linux ignores all of /reserved-memory, with every region in it, unless the node has `ranges` and
 * the root's cell sizes. Report the first rule that is broken.
 */
static noinline_for_stack void report_what_linux_drops(const struct of_walk *walk, bool is_first)
{
	const struct of_node *const node = &walk->node;
	const struct cell_sizes own = walk->path[1].sizes, root = walk->path[0].sizes;
	const char *why, *cure;

	if (!is_first) {
		why = "it is not the first node of that name";
		cure = "move them into the first";
	} else if (!of_has(node, PROP_RANGES)) {
		why = "it has no ranges property";
		cure = "add an empty one";
	} else if (!of_has(node, PROP_ADDRESS_CELLS) || !of_has(node, PROP_SIZE_CELLS)) {
		why = "it lacks #address-cells or #size-cells";
		cure = "repeat the root's";
	} else if (own.address != root.address || own.size != root.size) {
		why = "its cell sizes differ from the root's";
		cure = "use the root's";
	} else {
		return;
	}
	of_report(walk->tree, OF_LINUX_IGNORES, of_owner(walk),
		  FACT("Linux drops this node because %s", why),
		  ADVICE("its regions are claimed here; %s", cure));
}

static void check_pool_flags(const struct of_walk *walk)
{
	const struct of_node *const node = &walk->node;
	const enum pool_type type = earlymem_linux_pool_type(walk->tree, node);

	if (type == POOL_FORBIDDEN_FLAG) {
		of_report(walk->tree, OF_UNUSABLE, of_owner(walk), PROPERTY(PROP_COMPATIBLE),
			  FACT("a restricted-dma-pool may be %s",
			       of_has(node, PROP_NO_MAP) || of_has(node, PROP_REUSABLE) ?
				       "neither no-map nor reusable" :
				       "neither linux,cma-default nor linux,dma-default"),
			  ADVICE("Linux frees it"), CURE("remove that property"));
		return;
	}
	if (type == POOL_LACKS_FLAG)
		of_report(walk->tree, OF_UNUSABLE, of_owner(walk), PROPERTY(PROP_COMPATIBLE),
			  FACT("the pool is neither no-map nor reusable"),
			  ADVICE("an arm Linux frees it"), CURE("add one of the two"));
	if (of_has(node, PROP_CMA_DEFAULT) && !of_has(node, PROP_REUSABLE))
		of_report(walk->tree, OF_LINUX_IGNORES, of_owner(walk), PROPERTY(PROP_CMA_DEFAULT),
			  FACT("it has linux,cma-default and is not reusable"),
			  ADVICE("Linux makes no CMA pool of it"),
			  CURE("add reusable or remove that property"));
}

enum claim_kind earlymem_of_region_kind(const struct of_walk *walk)
{
	const bool reusable = of_has(&walk->node, PROP_REUSABLE);

	check_pool_flags(walk);
	if (!of_has(&walk->node, PROP_NO_MAP))
		return reusable ? CLAIM_REUSABLE : CLAIM_RESERVED;
	if (reusable)
		of_report(walk->tree, OF_MALFORMED, of_owner(walk),
			  FACT("a region cannot be both no-map and reusable"),
			  ADVICE("it is taken as no-map"));
	return CLAIM_NOMAP;
}

void earlymem_of_report_empty(const struct of_walk *walk)
{
	of_report(walk->tree, OF_SUSPECT, of_owner(walk),
		  FACT("its size is 0, so Linux reserves nothing"),
		  ADVICE("see that the loader fills it in"));
}

/*
 * Whether the unit address, the text after the @ in a node's name, equals `base`. It is in hex,
 * perhaps after 0x, and perhaps with a comma between two cells.
 */
static bool unit_address_is(const char *text, uint64_t base)
{
	uint64_t high = 0, value = 0;

	if (text[0] == '0' && text[1] == 'x')
		text += 2;
	for (; *text; text++) {
		const char digit[] = { '0', 'x', *text };
		uint64_t one;

		if (*text == ',') {
			high = value << 32;
			value = 0;
		} else if (cmdline_parse_size(digit, digit + sizeof(digit), &one)) {
			value = value << 4 | one;
		} else {
			return false;
		}
	}
	return (high | value) == base;
}

static noinline_for_stack void check_unit_address(const struct of_walk *walk, uint64_t base,
						  uint64_t size)
{
	const char *const at = strchr(walk->node.name, '@');

	if (at && !unit_address_is(at + 1, base))
		of_report(walk->tree, OF_SUSPECT, of_owner(walk), BYTES(base, size),
			  FACT("its name has another address than its reg"),
			  ADVICE("Linux uses %s", ADDR_TEXT(base)),
			  CURE("correct whichever is wrong"));
}

/* Check the first pair of a region's reg, which is the only one that drivers see. */
static void check_first_pair(const struct of_walk *walk, uint64_t base, uint64_t size)
{
	if (!size) {
		earlymem_of_report_empty(walk);
		return;
	}
	check_unit_address(walk, base, size);
	if (earlymem_linux_pool_type(walk->tree, &walk->node) == POOL_CMA)
		earlymem_of_check_pool_align(walk->tree, of_owner(walk), &base, size);
}

static noinline_for_stack void report_further_pair(const struct of_walk *walk, uint64_t base,
						   uint64_t size)
{
	of_report(walk->tree, OF_LINUX_IGNORES, of_owner(walk), BYTES(base, size),
		  FACT("Linux reserves %s, but drivers see only the first pair of reg",
		       SPAN_TEXT(base, size)),
		  ADVICE("give each pair a node"));
}

static noinline_for_stack void report_moved(const struct of_walk *walk, uint64_t base,
					    uint64_t size, uint64_t moved)
{
	of_report(walk->tree, OF_LINUX_IGNORES, of_owner(walk), BYTES(base, size),
		  FACT("ranges moves %s to %s, which Linux does not do", SPAN_TEXT(base, size),
		       ADDR_TEXT(moved)),
		  ADVICE("both are claimed; leave ranges empty"));
}

static void read_fixed_region(const struct of_reader *reader, const struct of_walk *walk)
{
	const struct claim_owner owner = of_owner(walk);
	struct cells reg = earlymem_of_pairs(walk, PROP_REG);
	const enum claim_kind kind = earlymem_of_region_kind(walk);
	uint64_t base, size, moved;
	bool warned = false;

	for (int pair = 0; cells_read_pair(&reg, of_reg_sizes(walk), &base, &size); pair++) {
		if (!pair)
			check_first_pair(walk, base, size);
		if (!size)
			continue;
		if (pair && !warned)
			report_further_pair(walk, base, size);
		warned = pair;
		earlymem_of_give_claim(reader, owner, base, size, kind, CLAIM_ROLE_NONE);

		/*
		 * Linux does not translate a region's reg through `ranges`, but the tree's author
		 * may have meant it to. Either address may be in use, so both are claimed.
		 */
		moved = base;
		if (earlymem_of_walk_translate(walk, &moved) && moved != base) {
			report_moved(walk, base, size, moved);
			earlymem_of_give_claim(reader, owner, moved, size, kind, CLAIM_ROLE_NONE);
		}
	}
}

void earlymem_of_read_regions(const struct of_reader *reader)
{
	struct of_walk walk;
	bool is_first = true;

	of_for_each_node(&walk, reader->tree, ROLE_REGION) {
		if (walk.depth == 1) {
			earlymem_of_cell_sizes_are_sound(&walk,
							 EARLYMEM_MESSAGE("the root's is used"));
			if (walk.tag == FDT_BEGIN_NODE) /* it has a child */
				report_what_linux_drops(&walk, is_first);
			is_first = false;
		} else if (of_has(&walk.node, PROP_REG) && of_node_enabled(&walk.node) &&
			   !earlymem_linux_replaces_pool(reader->tree, &walk.node)) {
			read_fixed_region(reader, &walk);
		}
	}
}
