/* Keeping the ledger, and keeping memblock in step with it. */
#define MEMBLOCK_NO_CALLER_NAMES
#include <mm/claims.h>
#include <mm/log.h>
#include <mm/memblock/regions.h>
#include <string.h>

static struct claim static_claims[INIT_CLAIMS];

struct claims_ledger claims_ledger = { .entries = static_claims, .max = INIT_CLAIMS };

void claims_reset(void)
{
	claims_ledger = (struct claims_ledger){ .entries = static_claims, .max = INIT_CLAIMS };
}

int claims_use_array(struct claim *array, unsigned long max)
{
	if (max < claims_ledger.cnt)
		return -ENOMEM;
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

int claims_record(const struct claim *claim)
{
	const phys_addr_t size = range_end(claim->base, claim->size) - claim->base;
	struct claim *entry = &claims_ledger.entries[claims_ledger.cnt];

	if (!size)
		return 0;
	if (!claims_have_room(1))
		return -ENOMEM;
	*entry = *claim;
	entry->size = size;
	entry->serial = claims_ledger.serials++;
	claims_ledger.cnt++;
	claims_ledger.unsorted = true;
	return 0;
}

int claims_add(const struct claim *claim)
{
	int error;

	if (claim->size && !claims_have_room(1))
		return -ENOMEM;
	error = claim->kind == CLAIM_NOMAP ? memblock_mark_nomap(claim->base, claim->size) :
					     memblock_reserve(claim->base, claim->size);
	return error ? error : claims_record(claim);
}

int memblock_claim(phys_addr_t base, phys_addr_t size, const char *owner, enum claim_kind kind)
{
	return claims_add(
		&(struct claim){ .base = base, .size = size, .owner.name = owner, .kind = kind });
}

static bool touches_nomap(phys_addr_t base, phys_addr_t end)
{
	const struct memblock_region *region = regions_above(&memblock.memory, base);

	for (; region < regions_stop(&memblock.memory) && region->base < end; region++)
		if (memblock_is_nomap(region))
			return true;
	return false;
}

int memblock_claim_exclusive(phys_addr_t base, phys_addr_t size, const char *owner,
			     enum claim_kind kind)
{
	const struct claim *holder = claims_find(base, size, CLAIM_ANY, NULL);
	const phys_addr_t end = range_end(base, size);

	if (holder) {
		earlymem_log("claims: %s cannot have %s: %s holds %s\n", SAFE_TEXT(owner),
			     SPAN_TEXT(base, end - base), OWNER_TEXT(holder->owner),
			     SPAN_TEXT(holder->base, holder->size));
		return -EBUSY;
	}
	if (base < end && (memblock_is_region_reserved(base, size) || touches_nomap(base, end))) {
		earlymem_log("claims: %s cannot have %s: it is taken, with no owner on record\n",
			     SAFE_TEXT(owner), SPAN_TEXT(base, end - base));
		return -EBUSY;
	}
	return memblock_claim(base, size, owner, kind);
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

bool claims_can_forget(phys_addr_t base, phys_addr_t size, enum claim_kind kinds)
{
	const struct claim *claim = NULL;
	unsigned long splits = 0;

	while ((claim = claims_find(base, size, kinds, claim)))
		splits += claim->base < base && claim_end(claim) > range_end(base, size);
	return claims_have_room(splits);
}

int claims_forget(phys_addr_t base, phys_addr_t size, enum claim_kind kinds)
{
	const phys_addr_t end = range_end(base, size);

	if (!claims_can_forget(base, size, kinds))
		return -ENOMEM;
	/* From the last, so that the entries appended or moved here have been dealt with. */
	for (unsigned long i = claims_ledger.cnt; i--;) {
		struct claim *claim = &claims_ledger.entries[i];
		struct claim head = *claim, tail = *claim;

		if (!(claim->kind & kinds) || MAX(base, claim->base) >= MIN(end, claim_end(claim)))
			continue;
		head.size = base - MIN(base, claim->base);
		tail.base = end;
		tail.size = MAX(end, claim_end(claim)) - end;

		*claim = claims_ledger.entries[--claims_ledger.cnt];
		if (head.size)
			claims_ledger.entries[claims_ledger.cnt++] = head;
		if (tail.size)
			claims_ledger.entries[claims_ledger.cnt++] = tail;
		claims_ledger.unsorted = true;
	}
	return 0;
}

int memblock_unclaim(phys_addr_t base, phys_addr_t size)
{
	const enum claim_kind kinds = CLAIM_ANY & ~CLAIM_NOMAP;

	if (!claims_can_forget(base, size, kinds) || memblock_phys_free(base, size))
		return -ENOMEM;
	return claims_forget(base, size, kinds);
}

struct safe_text claim_owner_text(struct claim_owner owner)
{
	struct safe_text result = text_escape(owner.parent ? "/" : "", 1);

	if (owner.parent && *owner.parent) {
		text_append(&result, owner.parent, SIZE_MAX);
		text_append(&result, "/", 1);
	}
	text_append(&result, owner.name, SIZE_MAX);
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
