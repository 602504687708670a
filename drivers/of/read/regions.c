/* /reserved-memory: regions at a fixed address, and regions that give only a size. */
#include <drivers/of/linux/pools.h>
#include <drivers/of/read/read.h>

static void report_what_linux_drops(const struct of_walk *walk, bool is_first)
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
	OF_FINDING(walk->tree, OF_LINUX_IGNORES, of_owner(walk),
		   "Linux drops this node because %s; its regions are claimed here; %s", why, cure);
}

static enum claim_kind region_kind(const struct of_walk *walk)
{
	const bool reusable = of_has(&walk->node, PROP_REUSABLE);

	if (!of_has(&walk->node, PROP_NO_MAP))
		return reusable ? CLAIM_REUSABLE : CLAIM_RESERVED;
	if (reusable)
		OF_FINDING(walk->tree, OF_MALFORMED, of_owner(walk),
			   "a region cannot be both no-map and reusable; it is taken as no-map");
	return CLAIM_NOMAP;
}

static void report_empty(const struct of_walk *walk)
{
	OF_FINDING(walk->tree, OF_SUSPECT, of_owner(walk),
		   "its size is 0, so Linux reserves nothing; see that the loader fills it in");
}

/* Hex, perhaps after 0x, and perhaps with a comma between two cells. */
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

/* What concerns a region's first pair, the one that drivers see. */
static void check_first_pair(const struct of_walk *walk, uint64_t base, uint64_t size)
{
	const char *const at = strchr(walk->node.name, '@');

	if (!size) {
		report_empty(walk);
		return;
	}
	if (at && !unit_address_is(at + 1, base))
		OF_FINDING(walk->tree, OF_SUSPECT, of_owner(walk),
			   "its name has another address than its reg; Linux uses %s, so correct "
			   "whichever is wrong",
			   ADDR_TEXT(base));
	if (of_is_cma_pool(&walk->node))
		of_check_pool(walk->tree, of_owner(walk), base, size);
}

static void read_fixed_region(const struct of_reader *reader, const struct of_walk *walk)
{
	const struct claim_owner owner = of_owner(walk);
	struct cells reg = earlymem_of_pairs(walk, PROP_REG);
	const enum claim_kind kind = region_kind(walk);
	uint64_t base, size, moved;
	bool warned = false;

	for (int pair = 0; cells_read_pair(&reg, of_reg_sizes(walk), &base, &size); pair++) {
		if (!pair)
			check_first_pair(walk, base, size);
		if (!size)
			continue;
		if (pair && !warned)
			OF_FINDING(walk->tree, OF_LINUX_IGNORES, owner,
				   "Linux reserves %s, but drivers see only the first pair of reg; "
				   "give each pair a node",
				   SPAN_TEXT(base, size));
		warned = pair;
		earlymem_of_give_claim(reader, owner, base, size, kind);

		/* Linux takes a reg as it stands. If `ranges` moves it, either may be in use. */
		moved = base;
		if (earlymem_of_walk_translate(walk, &moved) && moved != base) {
			OF_FINDING(walk->tree, OF_LINUX_IGNORES, owner,
				   "ranges moves %s to %s, which Linux does not do; both are "
				   "claimed; leave ranges empty",
				   SPAN_TEXT(base, size), ADDR_TEXT(moved));
			earlymem_of_give_claim(reader, owner, moved, size, kind);
		}
	}
}

void earlymem_of_read_regions(const struct of_reader *reader)
{
	struct of_walk walk;
	bool is_first = true;

	of_for_each_node(&walk, reader->tree, ROLE_REGION) {
		if (walk.depth == 1) {
			earlymem_of_cell_sizes_are_sound(&walk, "the root's is used");
			if (walk.tag == FDT_BEGIN_NODE) /* it has a child */
				report_what_linux_drops(&walk, is_first);
			is_first = false;
		} else if (of_has(&walk.node, PROP_REG) && of_node_enabled(&walk.node) &&
			   !of_pool_is_replaced(reader->tree, &walk.node)) {
			read_fixed_region(reader, &walk);
		}
	}
}

/* What is malformed in a region without a reg; NULL if nothing is. */
static const char *read_size_and_alignment(const struct of_node *node, struct of_sized *region)
{
	const struct cells size = of_get(node, PROP_SIZE), align = of_get(node, PROP_ALIGNMENT);
	const struct cell_sizes sizes = region->sizes;

	if (!size.next)
		return "it has neither reg nor size";
	if (!cells_number(size, sizes.size, sizes.size, &region->size))
		return "size does not have #size-cells cells";
	/* Linux reads an address here, and the schema a size. */
	if (align.next && !cells_number(align, sizes.address, sizes.size, &region->align))
		return "alignment has neither #address-cells nor #size-cells cells";
	if (region->align && !IS_POWER_OF_2(region->align))
		return "alignment is not a power of two";
	return NULL;
}

bool earlymem_of_read_sized(const struct of_walk *walk, struct of_sized *region)
{
	const struct of_node *const node = &walk->node;
	const char *fault;

	/* iommu-addresses alone reserves I/O addresses, not RAM. */
	if (walk->depth != 2 || !of_node_enabled(node) || of_has(node, PROP_REG) ||
	    (of_has(node, PROP_IOMMU_ADDRESSES) && !of_has(node, PROP_SIZE)) ||
	    of_pool_is_replaced(walk->tree, node))
		return false;
	*region = (struct of_sized){ .owner = of_owner(walk), .sizes = of_reg_sizes(walk) };
	fault = read_size_and_alignment(node, region);
	if (fault)
		OF_FINDING(walk->tree, OF_MALFORMED, region->owner, "%s; nothing is reserved",
			   fault);
	else if (!region->size)
		report_empty(walk);
	if (fault || !region->size)
		return false;

	region->kind = region_kind(walk);
	region->alloc_ranges = earlymem_of_pairs(walk, PROP_ALLOC_RANGES);
	if (!region->align)
		region->align = SMP_CACHE_BYTES;
	if (of_is_cma_pool(node)) {
		region->align = MAX(region->align, of_pool_align(walk->tree, POOL_ALIGN_USUAL));
		of_check_pool(walk->tree, region->owner, 0, region->size);
	}
	return true;
}
