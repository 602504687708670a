/* What the readers share. */
#include <drivers/of/read/read.h>

void earlymem_of_give_claim(const struct of_reader *reader, struct claim_owner owner, uint64_t base,
			    uint64_t size, enum claim_kind kind, unsigned char role)
{
	const struct of_range range = { .kind = OF_RANGE_CLAIM,
					.base = (phys_addr_t)base,
					.size = of_reachable(base, size),
					.owner = owner,
					.claim = kind,
					.role = role };

	if (!size)
		return;
	if (of_range_wraps(base, size))
		of_report(reader->tree, OF_MALFORMED, owner, BYTES(base, size),
			  FACT("%s bytes at %s run past the end of all addresses", HEX_TEXT(size),
			       ADDR_TEXT(base)),
			  ADVICE("they are claimed up to it"));
	else if (!range.size || size - range.size > 1) /* the very last byte is never managed */
		of_report(reader->tree, OF_OUTSIDE_RAM, owner, BYTES(base, size),
			  FACT("%s cannot %sbe addressed", SPAN_TEXT(base, size),
			       range.size ? "all " : ""),
			  ADVICE("%s is claimed", range.size ? "the rest" : "nothing"));
	if (range.size)
		reader->visit(&range, reader->context);
}

void earlymem_of_check_pairs(const struct of_walk *walk, const char *name, struct cells cells,
			     struct cell_sizes sizes)
{
	const int pair_bytes = cells_pair_bytes(sizes);
	int left = cells.bytes;

	/* By subtraction, so that a target without a divider needs no routine for it. */
	while (left >= pair_bytes)
		left -= pair_bytes;
	if (left)
		of_report(walk->tree, OF_MALFORMED, earlymem_of_deep_owner(walk),
			  PROPERTY_NAMED(name),
			  FACT("%s has %d bytes, not a multiple of %d", name, cells.bytes,
			       pair_bytes),
			  ADVICE("the last %d are ignored", left));
}

struct cells earlymem_of_pairs(const struct of_walk *walk, enum of_property property)
{
	const struct cells cells = of_get(&walk->node, property);

	if (cells.bytes)
		earlymem_of_check_pairs(walk, earlymem_of_property_names[property], cells,
					of_reg_sizes(walk));
	return cells;
}

static bool cell_size_is_sound(const struct of_walk *walk, enum of_property property,
			       const char *outcome)
{
	unsigned char size;

	if (of_cell_size(&walk->node, property, &size))
		return true;
	of_report(walk->tree, OF_MALFORMED, of_owner(walk), PROPERTY(property),
		  FACT("%s is not one number from 1 to 4", earlymem_of_property_names[property]),
		  ADVICE("%s", outcome));
	return false;
}

bool earlymem_of_cell_sizes_are_sound(const struct of_walk *walk, const char *outcome)
{
	const bool address = cell_size_is_sound(walk, PROP_ADDRESS_CELLS, outcome);

	return cell_size_is_sound(walk, PROP_SIZE_CELLS, outcome) && address;
}

void earlymem_of_check_pool_align(const struct of_tree *tree, struct claim_owner owner,
				  const uint64_t *fixed_base, uint64_t size)
{
	const uint64_t base = fixed_base ? *fixed_base : 0;
	const uint64_t least = of_pool_align(tree, earlymem_linux_rules(tree)->pool_align_least);
	const uint64_t usual = of_usual_pool_align(tree);
	const bool no_kernel_takes_it = (base | size) & (least - 1);
	const enum of_finding_kind kind = no_kernel_takes_it ? OF_UNUSABLE : OF_LINUX_IGNORES;
	const char *const who = no_kernel_takes_it ? "Linux" : "a Linux that aligns pools to that";
	const bool bad_size = size & ((no_kernel_takes_it ? least : usual) - 1);

	if (bad_size || (base & (usual - 1)))
		of_report(tree, kind, owner, BYTES(base, fixed_base ? size : 0),
			  FACT("%s %s is not a multiple of %s", bad_size ? "size" : "base",
			       bad_size ? SIZE_TEXT(size) : ADDR_TEXT(base), SIZE_TEXT(usual)),
			  ADVICE("%s will not create this pool", who),
			  CURE("%s", bad_size ? "round it up" : "move it"));
}

void of_for_each_range(const struct of_tree *tree, of_range_fn *visit, void *context)
{
	struct of_reader reader = { .tree = tree, .visit = visit, .context = context };

	if (!tree->fdt)
		return;
	earlymem_of_read_ram(&reader);
	earlymem_of_read_fixed(&reader);
	earlymem_of_read_regions(&reader);
	earlymem_of_read_xen(&reader);
	earlymem_of_read_users(&reader);
}
