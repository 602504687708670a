/* What the readers share. */
#include <drivers/of/read/read.h>

void earlymem_of_give_claim(const struct of_reader *reader, struct claim_owner owner, uint64_t base,
			    uint64_t size, enum claim_kind kind)
{
	const struct of_range range = { .kind = OF_RANGE_CLAIM,
					.base = (phys_addr_t)base,
					.size = of_reachable(base, size),
					.owner = owner,
					.claim = kind };

	if (!size)
		return;
	if (of_range_wraps(base, size))
		OF_FINDING(reader->tree, OF_MALFORMED, owner,
			   "%s bytes at %s run past the end of all addresses; they are claimed up "
			   "to it",
			   HEX_TEXT(size), ADDR_TEXT(base));
	else if (!range.size || size - range.size > 1) /* the very last byte is never managed */
		OF_FINDING(reader->tree, OF_OUTSIDE_RAM, owner, "%s %s", SPAN_TEXT(base, size),
			   range.size ? "cannot all be addressed; the rest is claimed" :
					"cannot be addressed; nothing is claimed");
	if (range.size)
		reader->visit(&range, reader->context);
}

struct cells earlymem_of_pairs(const struct of_walk *walk, enum of_property property)
{
	const struct cells cells = of_get(&walk->node, property);
	const int pair_bytes = cells.bytes ? cells_pair_bytes(of_reg_sizes(walk)) : 1;
	int left = cells.bytes;

	/* By subtraction, so that a target without a divider needs no routine for it. */
	while (left >= pair_bytes)
		left -= pair_bytes;
	if (left)
		OF_FINDING(walk->tree, OF_MALFORMED, of_owner(walk),
			   "%s has %d bytes, not a multiple of %d; the last %d are ignored",
			   earlymem_of_property_names[property], cells.bytes, pair_bytes, left);
	return cells;
}

bool earlymem_of_cell_sizes_are_sound(const struct of_walk *walk, const char *outcome)
{
	bool sound = true;

	for (int property = PROP_ADDRESS_CELLS, size; property <= PROP_SIZE_CELLS; property++) {
		if (of_cell_size(&walk->node, (enum of_property)property, &size))
			continue;
		OF_FINDING(walk->tree, OF_MALFORMED, of_owner(walk),
			   "%s is not one number from 1 to 4; %s",
			   earlymem_of_property_names[property], outcome);
		sound = false;
	}
	return sound;
}

void of_for_each_range(const struct of_tree *tree, of_range_fn *visit, void *context)
{
	struct of_reader reader = { .tree = tree, .visit = visit, .context = context };

	earlymem_of_read_ram(&reader);
	earlymem_of_read_fixed(&reader);
	earlymem_of_read_regions(&reader);
	earlymem_of_read_users(&reader);
}
