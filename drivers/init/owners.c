/* The calls of <earlymem.h> that take an owner's name: earlymem_find() and earlymem_give_back(). */
#include <drivers/init/kernel.h>
#include <string.h>

/* How well a name matches a claim, from worst to best. A name means only its best matches. */
enum match {
	NO_MATCH,
	NODE_WITHOUT_ADDRESS, /* "dsp" for dsp@80000000 */
	WHOLE_NAME,
	BY_ROLE, /* "image", "DTB" or "initrd", even if a range or a node has that name too */
};

struct owner {
	const char *name;
	enum match match;
};

static enum match match_of(const struct claim *claim, const char *name)
{
	const char *own = claim->role == CLAIM_ROLE_INITRD ? "initrd" : claim->owner.name;
	const bool is_known_by_role = claim->role == CLAIM_ROLE_IMAGE ||
				      claim->role == CLAIM_ROLE_DTB ||
				      claim->role == CLAIM_ROLE_INITRD;

	for (; *name; name++, own++)
		if (*own != *name)
			return NO_MATCH;
	if (!*own)
		return is_known_by_role ? BY_ROLE : WHOLE_NAME;
	return *own == '@' && claim->owner.parent ? NODE_WITHOUT_ADDRESS : NO_MATCH;
}

static bool belongs_to_owner(const struct claim *claim, const void *context)
{
	const struct owner *const owner = context;

	return match_of(claim, owner->name) == owner->match;
}

/* The lowest of the claims that fit owner->name best, or NULL. Sets owner->match. */
static const struct claim *find_owner(struct owner *owner)
{
	const struct claim *claim, *best = NULL;

	owner->match = NO_MATCH;
	for_each_claim(claim) {
		const enum match match = match_of(claim, owner->name);

		if (match > owner->match ||
		    (best && match == owner->match && claim->base < best->base)) {
			owner->match = match;
			best = claim;
		}
	}
	return best;
}

int earlymem_find(const char *name, struct earlymem_range *range)
{
	struct owner owner = { name, NO_MATCH };
	const struct claim *claim;
	struct phys_range found;

	if (!name || !range)
		return earlymem_refuse(__func__, -EINVAL, "the name or the range is NULL");
	claim = find_owner(&owner);
	if (!claim)
		return -ENOENT;
	found = claim_range(claim);
	if (claim->role == CLAIM_ROLE_INITRD)
		found = range_shared(found, earlymem_host.initrd);
	*range = (struct earlymem_range){ found.base, found.end - found.base,
					  claim->kind == CLAIM_NOMAP ? EARLYMEM_NO_MAP :
								       EARLYMEM_IN_USE,
					  name };
	return 0;
}

/*
 * The initrd's claim is rounded out to whole pages, but the kernel gives back the file's exact
 * bytes. If the range reaches an end of the file, extend it over the padding at that end.
 */
static struct phys_range add_initrd_padding(struct phys_range range, const struct owner *owner)
{
	const struct claim *claim;

	for_each_claim(claim) {
		if (!belongs_to_owner(claim, owner))
			continue;
		if (range.base == earlymem_host.initrd.base && claim->base < range.base)
			range.base = claim->base;
		if (range.end == earlymem_host.initrd.end && claim_end(claim) > range.end)
			range.end = claim_end(claim);
	}
	return range;
}

long earlymem_give_back(const struct earlymem_range *range)
{
	const struct claim *claim;
	struct phys_range bytes;
	struct owner owner;

	if (!range)
		return earlymem_refuse(__func__, -EINVAL, "the range is NULL");
	if (range->base > PHYS_ADDR_MAX || range->size > PHYS_ADDR_MAX - range->base)
		return earlymem_refuse(__func__, -EINVAL,
				       "the range runs past the end of all addresses");
	bytes = phys_range((phys_addr_t)range->base, (phys_addr_t)range->size);
	if (!range->name)
		return range->size ? earlymem_give_back_block(bytes) : 0;

	owner.name = range->name;
	claim = find_owner(&owner);
	if (!claim)
		return earlymem_refuse(__func__, -ENOENT, "no claim has that name");
	if (!range->size)
		return 0;
	if (claim->role == CLAIM_ROLE_IMAGE && earlymem_has_variable_in(bytes))
		return earlymem_refuse(__func__, -EPERM,
				       "the library's own variables lie in the range");
	if (claim->role == CLAIM_ROLE_INITRD)
		bytes = add_initrd_padding(bytes, &owner);
	return earlymem_give_back_claimed(bytes, belongs_to_owner, &owner);
}
