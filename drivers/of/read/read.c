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
		earlymem_of_finding(
			reader->tree, OF_MALFORMED, owner,
			"%s bytes at %s run past the end of all addresses; they are claimed up "
			"to it",
			HEX_TEXT(size), ADDR_TEXT(base));
	else if (!range.size || size - range.size > 1) /* the very last byte is never managed */
		earlymem_of_finding(reader->tree, OF_OUTSIDE_RAM, owner, "%s %s",
				    SPAN_TEXT(base, size),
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
		earlymem_of_finding_at(
			walk->tree, OF_MALFORMED, of_owner(walk), property,
			"%s has %d bytes, not a multiple of %d; the last %d are ignored",
			earlymem_of_property_names[property], cells.bytes, pair_bytes, left);
	return cells;
}

static bool cell_size_is_sound(const struct of_walk *walk, enum of_property property,
			       const char *outcome)
{
	unsigned char size;

	if (of_cell_size(&walk->node, property, &size))
		return true;
	earlymem_of_finding_at(walk->tree, OF_MALFORMED, of_owner(walk), property,
			       "%s is not one number from 1 to 4; %s",
			       earlymem_of_property_names[property], outcome);
	return false;
}

bool earlymem_of_cell_sizes_are_sound(const struct of_walk *walk, const char *outcome)
{
	const bool address = cell_size_is_sound(walk, PROP_ADDRESS_CELLS, outcome);

	return cell_size_is_sound(walk, PROP_SIZE_CELLS, outcome) && address;
}

void earlymem_of_check_pool_align(const struct of_tree *tree, struct claim_owner owner,
				  uint64_t base, uint64_t size)
{
	const uint64_t least = of_pool_align(tree, POOL_ALIGN_LEAST);
	const uint64_t usual = of_pool_align(tree, POOL_ALIGN_USUAL);
	const bool no_kernel_takes_it = (base | size) & (least - 1);
	const enum of_finding_kind kind = no_kernel_takes_it ? OF_UNUSABLE : OF_LINUX_IGNORES;
	const char *const who = no_kernel_takes_it ? "Linux" : "a Linux that aligns pools to that";

	if (size & ((no_kernel_takes_it ? least : usual) - 1))
		earlymem_of_finding(
			tree, kind, owner,
			"size %s is not a multiple of %s; %s will not create this pool, "
			"so round it up",
			SIZE_TEXT(size), SIZE_TEXT(usual), who);
	else if (base & (usual - 1))
		earlymem_of_finding(
			tree, kind, owner,
			"base %s is not a multiple of %s; %s will not create this pool, "
			"so move it",
			ADDR_TEXT(base), SIZE_TEXT(usual), who);
}

void of_for_each_range(const struct of_tree *tree, of_range_fn *visit, void *context)
{
	struct of_reader reader = { .tree = tree, .visit = visit, .context = context };

	if (!tree->fdt)
		return;
	earlymem_of_read_ram(&reader);
	earlymem_of_read_fixed(&reader);
	earlymem_of_read_regions(&reader);
	earlymem_of_read_users(&reader);
}
