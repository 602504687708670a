/*
 * The ledger: an unsorted array of ranges, each with its owner.
 *
 * memblock knows that [0x60300000, 0x60500000) is reserved. The ledger knows that its first half is
 * the image and its second half an initrd. This file keeps the array, and changes no list.
 */
#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/claims/claims.h>
#include <string.h>

static struct claim static_claims[INIT_CLAIMS];

struct claims_ledger claims_ledger = { .entries = static_claims, .max = INIT_CLAIMS };

void claims_reset(void)
{
	claims_ledger = (struct claims_ledger){ .entries = static_claims, .max = INIT_CLAIMS };
}

int claims_use_array(struct claim *array, unsigned long max)
{
	if (!array)
		return earlymem_refuse(__func__, -EINVAL, "the array is NULL");
	if (max < claims_ledger.cnt)
		return earlymem_refuse(__func__, -ENOMEM, "the ledger does not fit");
	memmove(array, claims_ledger.entries, claims_ledger.cnt * sizeof(*array));
	claims_ledger.entries = array;
	claims_ledger.max = max;
	return 0;
}

bool claims_have_room(unsigned long more)
{
	if (more <= claims_ledger.max - claims_ledger.cnt)
		return true;
	earlymem_log("claims: the ledger is full (%lu entries)\n", claims_ledger.max);
	return false;
}

int claims_record_as(const struct claim *claim, unsigned int role)
{
	struct claim *const entry = &claims_ledger.entries[claims_ledger.cnt];

	if (!claim || !claim->owner.name)
		return earlymem_refuse("claims_record", -EINVAL, "the claim has no owner");
	if (range_is_empty(claim_range(claim)))
		return 0;
	if (!claims_have_room(1))
		return -ENOMEM;
	*entry = *claim;
	entry->size = claim_range(claim).end - claim->base;
	entry->kind = claim_kind_kept(claim->kind);
	entry->role = role;
	entry->serial = claims_ledger.serials++;
	claims_ledger.cnt++;
	claims_ledger.unsorted = true;
	claims_ledger.had_tables |= is_library_table(entry) && role != CLAIM_ROLE_ARRAY;
	memblock.ledger = &earlymem_ledger_hooks;
	return 0;
}

int claims_record(const struct claim *claim)
{
	return claims_record_as(claim, CLAIM_ROLE_NONE);
}

void earlymem_drop_claim(const struct claim *claim)
{
	claims_ledger.entries[claim - claims_ledger.entries] =
		claims_ledger.entries[--claims_ledger.cnt];
	claims_ledger.unsorted = true;
}

const struct claim *claims_find(phys_addr_t base, phys_addr_t size, enum claim_kind kinds,
				const struct claim *after)
{
	const struct claim *const stop = claims_ledger.entries + claims_ledger.cnt;
	const phys_addr_t end = range_end(base, size);

	for (const struct claim *claim = after ? after + 1 : claims_ledger.entries; claim < stop;
	     claim++)
		if (MAX(base, claim->base) < MIN(end, claim_end(claim)) && (claim->kind & kinds))
			return claim;
	return NULL;
}

const struct claim *earlymem_find_role(unsigned int role, const struct claim *after)
{
	const struct claim *const stop = claims_ledger.entries + claims_ledger.cnt;

	for (const struct claim *claim = after ? after + 1 : claims_ledger.entries; claim < stop;
	     claim++)
		if (claim->role == role)
			return claim;
	return NULL;
}

bool claims_can_forget(phys_addr_t base, phys_addr_t size, enum claim_kind kinds)
{
	const struct claim *claim = NULL;
	unsigned long splits = 0;

	while ((claim = claims_find(base, size, kinds, claim)))
		splits += claim->base < base && claim_end(claim) > range_end(base, size);
	return claims_have_room(splits);
}

void earlymem_cut_claim(const struct claim *claim, struct phys_range range)
{
	struct claim head = *claim, tail = *claim;

	if (!ranges_meet(claim_range(claim), range))
		return;
	head.size = range.base - MIN(range.base, claim->base);
	tail.base = range.end;
	tail.size = MAX(range.end, claim_end(claim)) - range.end;

	earlymem_drop_claim(claim);
	if (head.size)
		claims_ledger.entries[claims_ledger.cnt++] = head;
	if (tail.size)
		claims_ledger.entries[claims_ledger.cnt++] = tail;
}

int claims_forget(phys_addr_t base, phys_addr_t size, enum claim_kind kinds)
{
	if (!claims_can_forget(base, size, kinds))
		return -ENOMEM;
	/*
	 * Go from the last entry down. A cut appends entries and moves the last one into its place,
	 * and none of those needs cutting again.
	 */
	for (unsigned long i = claims_ledger.cnt; i--;)
		if (claims_ledger.entries[i].kind & kinds)
			earlymem_cut_claim(&claims_ledger.entries[i], phys_range(base, size));
	return 0;
}

void claim_owner_to_text(struct safe_text *text, struct claim_owner owner)
{
	if (!owner.parent)
		text_set(text, owner.name, NULL);
	else if (!*owner.parent)
		text_set(text, "/", owner.name, NULL);
	else
		text_set(text, "/", owner.parent, "/", owner.name, NULL);
}

struct safe_text claim_owner_text(struct claim_owner owner)
{
	struct safe_text result;

	claim_owner_to_text(&result, owner);
	return result;
}

const char *claim_kind_name(enum claim_kind kind)
{
	switch (kind) {
	case CLAIM_NOMAP:
		return "no-map";
	case CLAIM_REUSABLE:
		return "reusable";
	case CLAIM_LOADED:
		return "loaded";
	case CLAIM_METADATA:
		return "metadata";
	case CLAIM_MARKER:
		return "marker";
	default:
		return "reserved";
	}
}
