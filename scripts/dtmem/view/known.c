/*
 * Which findings a baseline had already. An old finding accounts for a present one of the same kind
 * and owners whose bytes it holds. So an overlap may shrink and be renamed, and may not grow.
 */
#include <scripts/dtmem/view/baseline.h>
#include <stdlib.h>

/* The two reports that are being compared. */
struct pair {
	const struct stored_report *old;
	const struct stored_report *present;
	bool is_same_board;
};

/* The owner's next claim; NULL at the end. `after` is NULL to begin. */
static const struct stored_claim *next_claim(const struct stored_report *report, const char *owner,
					     const struct stored_claim *after)
{
	for (size_t i = after ? after + 1 - report->claims : 0; i < report->claim_count; i++)
		if (!strcmp(report->claims[i].owner, owner))
			return &report->claims[i];
	return NULL;
}

#define for_each_claim_of(claim, report, owner)                                             \
	for (const struct stored_claim *(claim) = next_claim(report, owner, NULL); (claim); \
	     (claim) = next_claim(report, owner, claim))

static bool share_bytes(struct stored_range a, struct stored_range b)
{
	return a.base >= b.base ? a.base - b.base < b.size : b.base - a.base < a.size;
}

/*
 * Whether a region has been renamed: the old name is gone, the new one was not there before, and
 * the two claims are alike. Two different boards may use any names, so between them the region must
 * lie within the old one's range.
 */
static bool is_renamed(const struct pair *pair, const char *old_name, const char *name)
{
	if (next_claim(pair->present, old_name, NULL) || next_claim(pair->old, name, NULL))
		return false;
	for_each_claim_of(old, pair->old, old_name) {
		for_each_claim_of(present, pair->present, name) {
			if (range_holds(old->range, present->range) &&
			    old->is_placed == present->is_placed)
				return true;
			if (pair->is_same_board &&
			    (is_same_region(old, present) ||
			     (old->is_placed && share_bytes(old->range, present->range))))
				return true;
		}
	}
	return false;
}

static bool had_claimed(const struct pair *pair, const char *old_name, struct stored_range range)
{
	for_each_claim_of(old, pair->old, old_name) {
		if (range_holds(old->range, range))
			return true;
	}
	return false;
}

static bool has_not_grown(const struct pair *pair, const char *old_name, const char *name)
{
	for_each_claim_of(present, pair->present, name) {
		if (!had_claimed(pair, old_name, present->range))
			return false;
	}
	return true;
}

static bool was_ram(const struct pair *pair, struct stored_range range)
{
	uint64_t bytes = 0;

	for (size_t i = 0; i < pair->old->memory_count; i++) {
		const struct stored_range bank = pair->old->memory[i];

		if (share_bytes(bank, range))
			bytes += MIN(bank.base + bank.size, range.base + range.size) -
				 MAX(bank.base, range.base);
	}
	return bytes == range.size;
}

static bool is_kind(const struct stored_finding *finding, enum of_finding_kind kind)
{
	return !strcmp(finding->kind, of_finding_name(kind));
}

/*
 * Whether an old finding can have covered the present one's bytes. An early release wrote no ranges
 * into its findings, so this goes by the old report's claims and RAM.
 */
static bool could_have_held(const struct pair *pair, const char *const old_names[2],
			    const struct stored_finding *finding)
{
	if (!finding->range.size)
		return true;
	if (is_kind(finding, OF_OVERLAP))
		return had_claimed(pair, old_names[0], finding->range) &&
		       had_claimed(pair, old_names[1], finding->range);
	if (is_kind(finding, OF_RAM_TWICE) || is_kind(finding, OF_RAM_IN_USE))
		return was_ram(pair, finding->range);
	return had_claimed(pair, old_names[0], finding->range) ||
	       has_not_grown(pair, old_names[0], finding->owners[0]);
}

static bool is_same_owner(const struct pair *pair, const char *old_name, const char *name)
{
	return !strcmp(old_name, name) || (*old_name && *name && is_renamed(pair, old_name, name));
}

static bool accounts_for(const struct pair *pair, const struct stored_finding *old,
			 const struct stored_finding *finding)
{
	if (strcmp(old->kind, finding->kind) != 0)
		return false;
	if (!old->has_only_owners && strcmp(old->property, finding->property) != 0)
		return false;
	if (!old->has_only_owners && finding->range.size &&
	    !range_holds(old->range, finding->range))
		return false;
	/* An overlap's owners come in address order, which a change can turn round. */
	for (int first = 0; first < 2; first++) {
		const char *const names[2] = { old->owners[first], old->owners[!first] };

		if (is_same_owner(pair, names[0], finding->owners[0]) &&
		    is_same_owner(pair, names[1], finding->owners[1]) &&
		    (!old->has_only_owners || could_have_held(pair, names, finding)))
			return true;
	}
	return false;
}

/*
 * Whether an old finding can still account for a present one. Each accounts for only one, or for
 * several that are separate parts of its range, as when a new region splits an unreserved range in
 * two. `last` is the finding that it has accounted for most recently, or NULL.
 */
static bool can_match_again(const struct stored_finding *old, const struct stored_finding *last,
			    const struct stored_finding *finding)
{
	if (!last)
		return true;
	if (old->has_only_owners && !is_kind(old, OF_OVERLAP) && !is_kind(old, OF_UNRESERVED))
		return false;
	return last->range.size && finding->range.size &&
	       finding->range.base >= last->range.base + last->range.size;
}

/*
 * Mark each present finding that an old one accounts for. Both lists are mostly in the same order,
 * so each search begins where the one before has ended.
 */
static void match(const struct pair *pair, bool *known, const struct stored_finding **last,
		  bool same_words)
{
	const size_t count = pair->old->finding_count;
	size_t at = 0;

	for (size_t i = 0; i < pair->present->finding_count; i++) {
		const struct stored_finding *const finding = &pair->present->findings[i];

		for (size_t left = count; left && !known[i]; left--) {
			const struct stored_finding *const old = &pair->old->findings[at];

			if (can_match_again(old, last[at], finding) &&
			    (!same_words || !strcmp(old->message, finding->message)) &&
			    accounts_for(pair, old, finding)) {
				known[i] = true;
				last[at] = finding;
			}
			at = (at + 1) % count;
		}
	}
}

void mark_known(bool *known, const struct stored_report *old, const struct stored_report *present,
		bool is_same_board)
{
	const struct pair pair = { old, present, is_same_board };
	const size_t size = old->finding_count * sizeof(const struct stored_finding *);
	const struct stored_finding **const last = memset(resize(NULL, size), 0, size);

	/*
	 * If one old finding could account for either of two, the one with the same message is the
	 * known one. So equal messages are matched first.
	 */
	match(&pair, known, last, true);
	match(&pair, known, last, false);
	free(last);
}
