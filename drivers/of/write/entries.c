/*
 * The header's /memreserve/ entries: those that the tree had, and one for each file or option that
 * Linux would not reserve by itself. These get an entry and not a node, because an entry may
 * overlap another claim.
 */
#include <drivers/of/write/writer.h>

/* Linux 6.1 drops no-map from a region that an entry meets, so those bytes are left out. */
static void put_around_nomap(struct of_writer *writer, const struct claim *claim)
{
	const struct claim *nomap = NULL;
	phys_addr_t base = claim->base;

	/* The ledger is sorted. */
	while ((nomap = claims_find(claim->base, claim->size, CLAIM_NOMAP, nomap))) {
		if (nomap->base > base)
			earlymem_of_put_entry(writer, base, nomap->base - base);
		base = MAX(base, claim_end(nomap));
	}
	if (base < claim_end(claim))
		earlymem_of_put_entry(writer, base, claim_end(claim) - base);
}

static bool has_entry(const struct claim *claim)
{
	const struct claim *entry = NULL;

	while ((entry = claims_find(claim->base, claim->size, CLAIM_MEMRESERVE, entry)))
		if (entry->base <= claim->base && claim_end(entry) >= claim_end(claim))
			return true;
	return false;
}

/*
 * Whether Linux will reserve a claim that it learns of from /chosen. It takes only the last initrd,
 * and knows nothing of multiboot modules.
 */
static bool linux_takes(const struct of_tree *tree, const struct claim *claim)
{
	/* Xen would refuse a tree that also reserves its static memory in another way. */
	if (of_is_left_to_linux(tree, claim) || claim->role == CLAIM_ROLE_XEN_STATIC)
		return true;
	if (claim->role == CLAIM_ROLE_CMA_OPTION)
		return of_linux_pool_fault(tree, claim) == OF_SOUND;
	if (claim->role == CLAIM_ROLE_CRASHKERNEL)
		return earlymem_linux_takes_crashkernel(tree, claim);
	if (of_is_initrd(claim) && claim != of_linux_initrd())
		return false;
	return claim->role != CLAIM_ROLE_MODULE &&
	       of_linux_initrd_fault(tree, claim) != OF_NOT_IN_RAM &&
	       !earlymem_linux_overlapping(claim, CLAIM_ANY);
}

static bool needs_entry(const struct of_tree *tree, const struct claim *claim)
{
	if (claim->kind == CLAIM_MEMRESERVE)
		return claim->role != CLAIM_ROLE_MEMRESERVE;
	return earlymem_of_comes_through_chosen(tree, claim) && !linux_takes(tree, claim) &&
	       !has_entry(claim);
}

/* Copy the parts of entries that lie above 4 GiB, which a 32-bit ledger cannot hold. */
static void put_high_entries(struct of_writer *writer)
{
	struct cells_pair part;
	uint64_t base, size;

	for (int i = 0; !fdt_get_mem_rsv(writer->tree->fdt, i, &base, &size) && (base || size); i++)
		if (earlymem_of_high_claim(writer->tree, base, size, &part))
			earlymem_of_put_entry(writer, part.base, part.size);
}

void earlymem_of_put_entries(struct of_writer *writer)
{
	const struct claim *claim = NULL;

	while ((claim = earlymem_of_next_in_role(CLAIM_ROLE_MEMRESERVE, claim)))
		put_around_nomap(writer, claim);
	put_high_entries(writer);
	for_each_claim(claim)
		if (needs_entry(writer->tree, claim))
			put_around_nomap(writer, claim);
}
