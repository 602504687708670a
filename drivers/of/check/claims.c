/* The rules that look at one claim at a time, once the ledger is whole. One function for each. */
#include <drivers/of/check/check.h>
#include <mm/memory_map.h>

static const char *how_far_in_ram(const struct claim *claim)
{
	return memory_map_ram_in(claim->base, claim->size) ? "only partly in" : "not in";
}

static bool is_outside_ram(const struct claim *claim)
{
	return memblock_phys_mem_size() &&
	       memory_map_ram_in(claim->base, claim->size) < claim->size;
}

static void check_in_ram(const struct of_tree *tree, const struct claim *claim)
{
	const struct number_text span = earlymem_span(claim->base, claim->size);

	if (!is_outside_ram(claim))
		return;
	if (of_is_option_for_linux(claim))
		earlymem_of_finding(tree, OF_UNPLACED, claim->owner,
				    "%s is %s RAM; it stays claimed here", span.text,
				    how_far_in_ram(claim));
	else if (of_is_region(tree, claim) && memblock_is_memory(claim->base))
		earlymem_of_finding(tree, OF_PAST_RAM, claim->owner,
				    "%s begins in RAM and ends beyond it; Linux reserves the part "
				    "in RAM, so check that the size is not an end address",
				    span.text);
	else
		earlymem_of_finding(tree, OF_OUTSIDE_RAM, claim->owner,
				    "%s is %s RAM; it stays claimed", span.text,
				    how_far_in_ram(claim));
}

static noinline_for_stack void check_initrd(const struct of_tree *tree, const struct claim *claim)
{
	const struct number_text span = earlymem_span(claim->base, claim->size);
	const enum of_fault fault = of_linux_initrd_fault(tree, claim);

	if (fault == OF_NOT_IN_RAM)
		earlymem_of_finding(
			tree, OF_UNUSABLE, claim->owner,
			"%s is %s RAM; Linux will boot without this initrd, so load it into RAM",
			span.text, how_far_in_ram(claim));
	else if (fault == OF_PAST_LOWMEM)
		earlymem_of_finding(tree, of_lowmem_finding(tree), claim->owner,
				    "%s is not all in lowmem, which ends at %s; an arm Linux dies "
				    "of this initrd, so load it lower",
				    span.text, ADDR_TEXT(of_linux_lowmem_end(tree)));
}

static noinline_for_stack void check_pool(const struct of_tree *tree, const struct claim *claim)
{
	const struct number_text span = earlymem_span(claim->base, claim->size);
	const enum of_fault fault = of_linux_pool_fault(tree, claim);

	if (fault == OF_NOT_IN_RAM && !of_is_option_for_linux(claim))
		earlymem_of_finding(
			tree, OF_UNUSABLE, claim->owner,
			"%s is %s RAM; Linux will not create this pool, so move it into RAM",
			span.text, how_far_in_ram(claim));
	else
		check_in_ram(tree, claim);

	if (fault == OF_BELOW_WINDOW)
		earlymem_of_finding(tree, OF_UNUSABLE, claim->owner,
				    "%s lies below the kernel's window at %s, so the pool is lost; "
				    "Linux dies of such a pool, so move it up",
				    span.text, ADDR_TEXT(tree->kernel.ram_start));
	else if (fault == OF_PAST_LOWMEM)
		earlymem_of_finding(tree, of_lowmem_finding(tree), claim->owner,
				    "%s crosses the end of lowmem at %s; an arm Linux loses this "
				    "pool, so move it to one side",
				    span.text, ADDR_TEXT(of_linux_lowmem_end(tree)));
	else if (fault == OF_SHARED && earlymem_linux_rival(claim, CLAIM_MEMRESERVE))
		earlymem_of_finding(tree, OF_LINUX_IGNORES, claim->owner,
				    "a /memreserve/ entry lies in the pool %s; Linux lends those "
				    "bytes out with the rest, so move one of the two",
				    span.text);
}

static noinline_for_stack void check_crashkernel(const struct of_tree *tree,
						 const struct claim *claim)
{
	if (!of_owned_by(claim, OWNER_CRASHKERNEL_OPTION) || is_outside_ram(claim))
		return;
	if (claim->base < tree->kernel.ram_start)
		earlymem_of_finding(tree, OF_LINUX_IGNORES, claim->owner,
				    "%s lies below the kernel's window; Linux will have no crash "
				    "kernel, so move it up",
				    SPAN_TEXT(claim->base, claim->size));
	else if (earlymem_linux_allocates_in(tree, claim))
		earlymem_of_finding(tree, OF_LINUX_IGNORES, claim->owner,
				    "an arm Linux makes its own first allocations in %s; it will "
				    "have no crash kernel, so move it down",
				    SPAN_TEXT(claim->base, claim->size));
}

static noinline_for_stack void check_nomap_on_entry(const struct of_tree *tree,
						    const struct claim *claim)
{
	const struct claim *entry = NULL;

	/* Outside RAM there is nothing to flag. */
	if (claim->kind != CLAIM_NOMAP || !of_is_region(tree, claim) ||
	    (memblock_phys_mem_size() && !memory_map_ram_in(claim->base, claim->size)))
		return;
	while ((entry = claims_find(claim->base, claim->size, CLAIM_MEMRESERVE, entry)) &&
	       !of_owned_by(entry, OWNER_MEMRESERVE))
		;
	if (entry)
		earlymem_of_finding(tree, OF_LINUX_IGNORES, claim->owner,
				    "the /memreserve/ entry %s meets this no-map region; Linux 6.1 "
				    "then maps it, so remove the entry",
				    SPAN_TEXT(entry->base, entry->size));
}

static bool is_cma_pool(const struct of_tree *tree, const struct claim *claim)
{
	if (claim->kind != CLAIM_REUSABLE)
		return false;
	return of_owned_by(claim, OWNER_CMA_OPTION) ||
	       (of_is_region(tree, claim) &&
		!fdt_node_check_compatible(tree->fdt, of_claim_node(tree, claim),
					   "shared-dma-pool"));
}

void of_check_claims(struct of_tree *tree)
{
	struct open_claims open = { { { NULL } } };
	const struct claim *claim;

	if (!tree->fdt)
		return;
	claims_sort();
	for_each_claim(claim) {
		if (claim->kind == CLAIM_MARKER)
			continue;
		if (of_is_initrd(claim))
			check_initrd(tree, claim);
		else if (is_cma_pool(tree, claim))
			check_pool(tree, claim);
		else
			check_in_ram(tree, claim);
		check_crashkernel(tree, claim);
		check_nomap_on_entry(tree, claim);
		earlymem_check_overlaps(tree, &open, claim);
	}
}
