/* The fixed ranges outside /reserved-memory: the initrd, /memreserve/ and reserve=. */
#include <drivers/of/internal.h>

void of_claim_fixed(struct of_tree *tree, struct claim_owner owner, uint64_t base, uint64_t size,
		    enum claim_kind kind)
{
	const struct claim claim = { .base = (phys_addr_t)base,
				     .size = of_reachable(base, size),
				     .owner = owner,
				     .kind = kind };

	if (!size || !of_count_range(tree))
		return;
	if (of_range_wraps(base, size))
		OF_FINDING(tree, OF_MALFORMED, owner,
			   "%s bytes at %s run past the end of all addresses; they are claimed up "
			   "to it",
			   HEX_TEXT(size), ADDR_TEXT(base));
	else if (!claim.size || size - claim.size > 1) /* the very last byte is never managed */
		OF_FINDING(tree, OF_OUTSIDE_RAM, owner, "%s %s", SPAN_TEXT(base, size),
			   claim.size ? "cannot all be addressed; the rest is claimed" :
					"cannot be addressed; nothing is claimed");
	if (claim.size)
		of_track(tree, claims_add(&claim));
}

static void reserve_initrd(struct of_tree *tree)
{
	const struct of_node chosen = of_chosen(tree);
	const struct claim_owner owner = { "chosen (initrd)", "" };
	uint64_t start, end;

	if (!of_node_has(tree, &chosen, "linux,initrd-start") &&
	    !of_node_has(tree, &chosen, "linux,initrd-end"))
		return;
	if (!cells_initrd(tree->fdt, chosen.offset, &start, &end)) {
		OF_FINDING(tree, OF_MALFORMED, chosen.owner,
			   "linux,initrd-start and linux,initrd-end need one or two cells each; "
			   "no initrd is reserved");
	} else if (start > end || end > UINT64_MAX - PAGE_SIZE) {
		OF_FINDING(tree, OF_MALFORMED, chosen.owner,
			   "an initrd cannot start at %s and end at %s; none is reserved",
			   ADDR_TEXT(start), ADDR_TEXT(end));
	} else if (start < end) {
		start = ROUND_DOWN(start, PAGE_SIZE);
		of_claim_fixed(tree, owner, start, PAGE_ALIGN(end) - start, CLAIM_LOADED);
	}
}

static void reserve_header_entries(struct of_tree *tree)
{
	const struct claim_owner owner = { "/memreserve/", NULL };
	const int linux_reads = fdt_num_mem_rsv(tree->fdt);
	uint64_t base, size;

	/* The list ends at an entry of all zeros, but libfdt's count stops at any size 0. */
	for (int i = 0; !fdt_get_mem_rsv(tree->fdt, i, &base, &size) && (base || size); i++) {
		if (size && i > linux_reads)
			OF_FINDING(tree, OF_LINUX_IGNORES, owner,
				   "Linux stops at an entry of size 0 and misses %s; it is claimed "
				   "here",
				   SPAN_TEXT(base, size));
		of_claim_fixed(tree, owner, base, size, CLAIM_MEMRESERVE);
	}
}

static void reserve_options(struct of_tree *tree)
{
	const struct claim_owner owner = { "reserve=", NULL };
	struct option_cursor cursor = { 0 };
	struct cmdline_option option;

	while (of_next_option(tree, &cursor, &option))
		if (option.key == OPTION_RESERVE && option.valid)
			of_claim_fixed(tree, owner, option.base, option.value, CLAIM_RESERVED);
}

int of_reserve_fixed(struct of_tree *tree)
{
	reserve_initrd(tree);
	reserve_header_entries(tree);
	reserve_options(tree);
	of_reserve_fixed_nodes(tree);
	return tree->status;
}
