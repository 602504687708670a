/* The steps that init.h declares. Nothing may be allocated until the last of them has ended. */
#include <drivers/init/init.h>
#include <mm/log.h>

static bool may_overlap_dtb(const struct claim *other, const struct claim *dtb)
{
	return dtb->role == CLAIM_ROLE_DTB &&
	       (other->role == CLAIM_ROLE_IMAGE ||
		(other->kind == CLAIM_MEMRESERVE && other->base == dtb->base));
}

bool earlymem_is_expected_dtb_overlap(const struct of_finding *finding)
{
	return finding->kind == OF_OVERLAP &&
	       (may_overlap_dtb(finding->claims[0], finding->claims[1]) ||
		may_overlap_dtb(finding->claims[1], finding->claims[0]));
}

int earlymem_find_ram(struct of_tree *tree, const char **cause)
{
	*cause = EARLYMEM_MESSAGE("the tree's RAM does not fit in memblock's lists");
	if (of_add_memory(tree))
		return -ENOMEM;
	*cause = EARLYMEM_MESSAGE("no RAM: neither the device tree nor mem= declares any");
	return memblock_phys_mem_size() ? 0 : -ENOMEM;
}

static struct claim loaded_claim(struct phys_range range, const char *owner)
{
	return (struct claim){ .base = range.base,
			       .size = range.end - range.base,
			       .owner.name = owner,
			       .kind = CLAIM_LOADED };
}

/*
 * Claim all that has a fixed address. The function has Linux's name for this step, because
 * memblock=debug prints the name of each caller, and readers compare that log with Linux's.
 */
static int arm_memblock_init(struct of_tree *tree, const struct earlymem_reservations *own)
{
	const struct claim image = loaded_claim(own->image, "image"),
			   dtb = loaded_claim(own->dtb, "DTB");

	if (claims_add_as(&image, CLAIM_ROLE_IMAGE) || claims_add_as(&dtb, CLAIM_ROLE_DTB))
		return -ENOMEM;
	return of_reserve_fixed(tree);
}

int earlymem_reserve_all(struct of_tree *tree, const struct earlymem_reservations *own,
			 const char **cause)
{
	*cause = EARLYMEM_MESSAGE("the tree's reservations do not fit in memblock's lists");
	if (arm_memblock_init(tree, own))
		return -ENOMEM;
	if (own->before_placing)
		own->before_placing();
	if (of_reserve_sized(tree))
		return -ENOMEM;
	if (own->after_placing)
		own->after_placing();
	of_check_claims(tree);
	memblock_allow_resize();
	return 0;
}
