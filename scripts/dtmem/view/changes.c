/* How a board's RAM and claims have changed since the baseline. */
#include <scripts/dtmem/view/baseline.h>
#include <stdlib.h>

/* The banks as "1 GiB at 0x80000000 + 2 GiB at 0x100000000". The text is to be freed. */
static char *describe_ram(const struct stored_report *report)
{
	char *text = format_text("%s", report->memory_count ? "" : "none");

	for (size_t i = 0; i < report->memory_count;) {
		struct stored_range bank = report->memory[i++];
		char *const before = text;

		/* A no-map region splits a bank into entries, and leaves the RAM as it is. */
		while (i < report->memory_count && report->memory[i].base == bank.base + bank.size)
			bank.size += report->memory[i++].size;
		text = format_text("%s%s%s at %s", before, *before ? " + " : "",
				   SIZE_TEXT(bank.size), ADDR_TEXT(bank.base));
		free(before);
	}
	return text;
}

static void note_ram(struct words *notes, const struct stored_report *old,
		     const struct stored_report *present)
{
	char *const before = describe_ram(old), *const now = describe_ram(present);

	if (strcmp(before, now) != 0)
		add_word(notes, format_text("RAM changed: from %s to %s", before, now));
	free(before);
	free(now);
}

/*
 * The signs that an old and a present claim are the same, the surest first. The names alone do not
 * tell, because a node that moves gets another unit address. A name's stem is what stands before
 * the @.
 */
enum likeness {
	SAME_RANGE,
	SAME_OWNER,
	SAME_LABEL,
	SAME_STEM,
	LIKENESSES,
};

static bool are_alike(const struct stored_claim *a, const struct stored_claim *b,
		      enum likeness likeness)
{
	const size_t stem = strcspn(a->owner, "@");

	switch (likeness) {
	case SAME_RANGE:
		return !strcmp(a->owner, b->owner) && a->range.base == b->range.base &&
		       a->range.size == b->range.size;
	case SAME_OWNER:
		return !strcmp(a->owner, b->owner);
	case SAME_LABEL:
		return *a->label && !strcmp(a->label, b->label);
	default:
		return !(*a->label && *b->label) && stem == strcspn(b->owner, "@") &&
		       !strncmp(a->owner, b->owner, stem);
	}
}

bool is_same_region(const struct stored_claim *old, const struct stored_claim *present)
{
	return are_alike(old, present, SAME_LABEL) || are_alike(old, present, SAME_STEM);
}

static bool has_address(const struct stored_claim *claim)
{
	return claim->is_placed && !claim->is_estimate;
}

static void note_difference(struct words *notes, const struct stored_claim *old,
			    const struct stored_claim *present)
{
	if (old->range.base != present->range.base && has_address(old) && has_address(present))
		add_word(notes,
			 format_text("moved: %s, from %s to %s", present->owner,
				     ADDR_TEXT(old->range.base), ADDR_TEXT(present->range.base)));
	if (old->range.size != present->range.size)
		add_word(notes,
			 format_text("resized: %s, from %s to %s", present->owner,
				     SIZE_TEXT(old->range.size), SIZE_TEXT(present->range.size)));
	if (strcmp(old->kind, present->kind) != 0)
		add_word(notes, format_text("kind changed: %s, from %s to %s", present->owner,
					    old->kind, present->kind));
}

/* One run's claims, and which of them have been found in the other run. */
struct side {
	const struct stored_claim *claims;
	size_t count;
	bool *is_paired;
};

static struct side side_of(const struct stored_report *report)
{
	const size_t size = report->claim_count * sizeof(bool);

	return (struct side){ report->claims, report->claim_count,
			      memset(resize(NULL, size), 0, size) };
}

/* Pair the claims that are alike in one way and not paired yet, and note how each pair differs. */
static void pair_up(struct words *notes, struct side before, struct side now,
		    enum likeness likeness)
{
	for (size_t i = 0; i < now.count; i++) {
		for (size_t j = 0; j < before.count && !now.is_paired[i]; j++) {
			if (before.is_paired[j] ||
			    !are_alike(&before.claims[j], &now.claims[i], likeness))
				continue;
			before.is_paired[j] = now.is_paired[i] = true;
			note_difference(notes, &before.claims[j], &now.claims[i]);
		}
	}
}

static void note_unpaired(struct words *notes, struct side side, const char *what)
{
	for (size_t i = 0; i < side.count; i++) {
		const struct stored_claim *const claim = &side.claims[i];

		if (!side.is_paired[i])
			add_word(notes,
				 format_text("%s: %s, %s%s%s", what, claim->owner,
					     SIZE_TEXT(claim->range.size),
					     claim->is_placed ? " at " : "",
					     claim->is_placed ? ADDR_TEXT(claim->range.base) : ""));
	}
}

void note_changes(struct words *notes, const struct stored_report *old,
		  const struct stored_report *present)
{
	const struct side before = side_of(old), now = side_of(present);

	note_ram(notes, old, present);
	for (enum likeness likeness = SAME_RANGE; likeness < LIKENESSES; likeness++)
		pair_up(notes, before, now, likeness);
	note_unpaired(notes, now, "added");
	note_unpaired(notes, before, "removed");
	free(before.is_paired);
	free(now.is_paired);
}
