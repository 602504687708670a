/* The rules that look at one claim at a time, once the ledger is whole. One function for each. */
#include <drivers/of/check/check.h>
#include <mm/memory_map.h>

static const char *how_far_in_ram(const struct claim *claim)
{
	return memory_map_ram_in(claim->base, claim->size) ? "only partly in" : "not in";
}

/* Whether any byte of a claim is not RAM. Nothing is known if the tree leaves RAM to the loader. */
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
		of_report(tree, OF_UNPLACED, claim->owner, BYTES(claim->base, claim->size),
			  FACT("%s is %s RAM", span.text, how_far_in_ram(claim)),
			  ADVICE("it stays claimed here, but Linux boots without it"),
			  CURE("move it into RAM"));
	else if (of_is_region(tree, claim) && memblock_is_memory(claim->base))
		of_report(tree, OF_PAST_RAM, claim->owner, BYTES(claim->base, claim->size),
			  FACT("%s begins in RAM and ends beyond it", span.text),
			  ADVICE("Linux reserves the part in RAM"),
			  CURE("check that the size is not an end address"));
	else
		of_report(tree, OF_OUTSIDE_RAM, claim->owner, BYTES(claim->base, claim->size),
			  FACT("%s is %s RAM", span.text, how_far_in_ram(claim)),
			  ADVICE("it stays claimed"));
}

static noinline_for_stack void check_initrd(const struct of_tree *tree, const struct claim *claim)
{
	const struct number_text span = earlymem_span(claim->base, claim->size);
	const enum of_fault fault = of_linux_initrd_fault(tree, claim);

	if (fault == OF_NOT_IN_RAM)
		of_report(tree, OF_UNUSABLE, claim->owner, BYTES(claim->base, claim->size),
			  FACT("%s is %s RAM", span.text, how_far_in_ram(claim)),
			  ADVICE("%s", earlymem_linux_rules(tree)->adds_initrds_ram ?
					       "Linux cannot read this initrd" :
					       "Linux will boot without this initrd"),
			  CURE("load it into RAM"));
	else if (fault == OF_PAST_LOWMEM)
		of_report(tree, of_zone_finding(tree, of_linux_lowmem_end(tree)), claim->owner,
			  BYTES(claim->base, claim->size),
			  FACT("%s is not all in lowmem, which ends at %s", span.text,
			       ADDR_TEXT(of_linux_lowmem_end(tree))),
			  ADVICE("an arm Linux dies of this initrd"), CURE("load it lower"));
}

static noinline_for_stack void check_pool(const struct of_tree *tree, const struct claim *claim)
{
	const struct number_text span = earlymem_span(claim->base, claim->size);
	const enum of_fault fault = of_linux_pool_fault(tree, claim);
	const uint64_t zone_end = fault == OF_PAST_DMA_ZONE ?
					  earlymem_linux_dma_end(tree) :
					  earlymem_linux_zone_of(tree, claim->base).end;

	if (fault == OF_NOT_IN_RAM && !of_is_option_for_linux(claim))
		of_report(tree, OF_UNUSABLE, claim->owner, BYTES(claim->base, claim->size),
			  FACT("%s is %s RAM", span.text, how_far_in_ram(claim)),
			  ADVICE("Linux will not create this pool, or dies of it"),
			  CURE("move it into RAM"));
	else
		check_in_ram(tree, claim);

	if (fault == OF_BELOW_WINDOW)
		of_report(tree, OF_UNUSABLE, claim->owner, BYTES(claim->base, claim->size),
			  FACT("%s lies below the kernel's window at %s, so the pool is lost",
			       span.text, ADDR_TEXT(tree->kernel.ram_start)),
			  ADVICE("Linux dies of such a pool"), CURE("move it up"));
	else if (fault == OF_PAST_LOWMEM)
		of_report(tree, of_zone_finding(tree, zone_end), claim->owner,
			  BYTES(claim->base, claim->size),
			  FACT("%s crosses the end of %s at %s", span.text, of_zone_name(tree),
			       ADDR_TEXT(zone_end)),
			  ADVICE("Linux loses this pool"), CURE("move it to one side"));
	else if (fault == OF_PAST_DMA_ZONE)
		of_report(tree, of_zone_finding(tree, zone_end), claim->owner,
			  BYTES(claim->base, claim->size),
			  FACT("%s is not all in the DMA zone, which ends at %s", span.text,
			       ADDR_TEXT(zone_end)),
			  ADVICE("Linux will not create this pool"), CURE("move it down"));
	else if (fault == OF_SHARED && earlymem_linux_overlapping(claim, CLAIM_MEMRESERVE))
		of_report(tree, OF_LINUX_IGNORES, claim->owner, BYTES(claim->base, claim->size),
			  FACT("a /memreserve/ entry lies in the pool %s", span.text),
			  ADVICE("Linux lends those bytes out with the rest"),
			  CURE("move one of the two"));
}

static noinline_for_stack void check_crashkernel(const struct of_tree *tree,
						 const struct claim *claim)
{
	if (claim->role != CLAIM_ROLE_CRASHKERNEL || is_outside_ram(claim))
		return;
	if (claim->base < tree->kernel.ram_start)
		of_report(tree, OF_LINUX_IGNORES, claim->owner, BYTES(claim->base, claim->size),
			  FACT("%s lies below the kernel's window",
			       SPAN_TEXT(claim->base, claim->size)),
			  ADVICE("Linux will have no crash kernel"), CURE("move it up"));
	else if (earlymem_linux_allocates_in(tree, claim))
		of_report(tree, OF_LINUX_IGNORES, claim->owner, BYTES(claim->base, claim->size),
			  FACT("Linux makes its own first allocations in %s",
			       SPAN_TEXT(claim->base, claim->size)),
			  ADVICE("it will have no crash kernel"), CURE("move it down"));
}

/* Report a pool or a crash kernel's room that lies where the kernel itself will be. */
static noinline_for_stack void check_under_kernel(const struct of_tree *tree,
						  const struct claim *claim)
{
	/* Where the kernel is a claim itself, the finding is an overlap. */
	if (of_linux_starts_empty(claim) && of_is_under_kernel(tree, claim) &&
	    !claims_find(claim->base, claim->size, CLAIM_LOADED, NULL))
		of_report(tree, OF_UNUSABLE, claim->owner, BYTES(claim->base, claim->size),
			  FACT("the kernel will inflate into %s",
			       SPAN_TEXT(claim->base, claim->size)),
			  ADVICE("Linux cannot use it"), CURE("move it up"));
}

/* Linux 6.1 ignores no-map on a region that overlaps a /memreserve/ entry. */
static noinline_for_stack void check_nomap_on_entry(const struct of_tree *tree,
						    const struct claim *claim)
{
	const struct claim *entry = NULL;

	/* Outside RAM there is nothing to flag. */
	if (claim->kind != CLAIM_NOMAP || !of_is_region(tree, claim) ||
	    (memblock_phys_mem_size() && !memory_map_ram_in(claim->base, claim->size)))
		return;
	while ((entry = claims_find(claim->base, claim->size, CLAIM_MEMRESERVE, entry)) &&
	       entry->role != CLAIM_ROLE_MEMRESERVE)
		;
	if (entry)
		of_report(tree, OF_LINUX_IGNORES, claim->owner, BYTES(entry->base, entry->size),
			  FACT("the /memreserve/ entry %s meets this no-map region",
			       SPAN_TEXT(entry->base, entry->size)),
			  ADVICE("Linux 6.1 then maps it"), CURE("remove the entry"));
}

static bool is_cma_pool(const struct of_tree *tree, const struct claim *claim)
{
	if (claim->kind != CLAIM_REUSABLE)
		return false;
	return claim->role == CLAIM_ROLE_CMA_OPTION ||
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
	if (!EARLYMEM_MESSAGES)
		return;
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
		check_under_kernel(tree, claim);
		check_nomap_on_entry(tree, claim);
		earlymem_check_overlaps(tree, &open, claim);
	}
}
