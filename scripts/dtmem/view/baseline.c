/*
 * --baseline: set the findings aside that an earlier run had, and say how the claims have changed.
 */
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

/* How many whole parts two paths have in common at their ends. */
static int shared_parts(const char *a, const char *b)
{
	size_t left_a = strlen(a), left_b = strlen(b);
	int parts = 0;

	while (left_a && left_b && a[left_a - 1] == b[left_b - 1]) {
		left_a--;
		left_b--;
		parts += (!left_a || a[left_a - 1] == '/') && (!left_b || b[left_b - 1] == '/');
	}
	return parts;
}

/* The same board, whatever its checkout was called: the file whose path ends most like ours. */
static const struct json *earlier_report(const struct report *report)
{
	const struct json *const all = &report->job->baseline, *best = NULL;
	int most = 0;

	for (size_t i = 0; i < all->count; i++) {
		const int parts = shared_parts(json_text(&all->items[i], "file"), report->file);

		if (parts > most) {
			best = &all->items[i];
			most = parts;
		}
	}
	/* One tree before and one after are the same board under any names. */
	if (!best && all->count == 1 && report->job->files.count == 1)
		best = all->items;
	return best;
}

/* The message names the owners and the bytes. The advice after it may differ between releases. */
static bool has_finding(const struct json *earlier, const struct finding *finding)
{
	const struct json *const findings = json_member(earlier, "findings");
	char *const advice = whole_advice(finding);
	const size_t length = strlen(finding->message) - (*advice ? strlen(advice) + 2 : 0);

	free(advice);
	for (size_t i = 0; i < findings->count; i++) {
		const char *const message = json_text(&findings->items[i], "message");

		if (!strcmp(json_text(&findings->items[i], "kind"),
			    of_finding_name(finding->kind)) &&
		    !strncmp(message, finding->message, length) &&
		    (!message[length] || message[length] == ';'))
			return true;
	}
	return false;
}

/* A new board may have what any board had, since it includes the same files. */
static bool is_known(const struct json *all, const struct json *earlier,
		     const struct finding *finding)
{
	if (earlier)
		return has_finding(earlier, finding);
	for (size_t i = 0; i < all->count; i++)
		if (has_finding(&all->items[i], finding))
			return true;
	return false;
}

/* A claim of either run. */
struct item {
	char *owner;
	char *label;
	uint64_t base;
	uint64_t size;
	bool is_paired;
};

struct items {
	struct item *items;
	size_t count;
};

static void add_item(struct items *list, struct item item)
{
	list->items = resize(list->items, (list->count + 1) * sizeof(item));
	list->items[list->count++] = item;
}

/* A claim that waits for RAM has no base. */
#define NO_BASE UINT64_MAX

static void add_earlier(struct items *list, const struct json *claims)
{
	for (const struct json *claim = claims->items;
	     claim && claim < claims->items + claims->count; claim++) {
		const char *const base = json_text(claim, "base");

		add_item(list,
			 (struct item){ format_text("%s", json_text(claim, "owner")),
					format_text("%s", json_text(claim, "label")),
					*base ? strtoull(base, NULL, 16) : NO_BASE,
					strtoull(json_text(claim, "size"), NULL, 16), false });
	}
}

static void add_present(struct items *list, const struct report *report, struct claim_owner owner,
			uint64_t base, uint64_t size)
{
	char *const label = label_of(report, owner);

	add_item(list, (struct item){ owner_path(owner), label ? label : format_text("%s", ""),
				      base, size, false });
}

/*
 * From the surest sign that two are the same claim to the least sure. A move changes a node's name.
 */
enum likeness {
	SAME_RANGE,
	SAME_OWNER,
	SAME_LABEL,
	SAME_STEM,
	LIKENESSES,
};

static bool are_alike(const struct item *a, const struct item *b, enum likeness likeness)
{
	const size_t stem = strcspn(a->owner, "@");

	switch (likeness) {
	case SAME_RANGE:
		return !strcmp(a->owner, b->owner) && a->base == b->base && a->size == b->size;
	case SAME_OWNER:
		return !strcmp(a->owner, b->owner);
	case SAME_LABEL:
		return *a->label && !strcmp(a->label, b->label);
	default:
		return !(*a->label && *b->label) && stem == strcspn(b->owner, "@") &&
		       !strncmp(a->owner, b->owner, stem);
	}
}

static void note_difference(struct report *report, const struct item *old,
			    const struct item *present)
{
	if (old->base != present->base && old->base != NO_BASE && present->base != NO_BASE)
		add_word(&report->changes,
			 format_text("moved: %s, from %s to %s", present->owner,
				     ADDR_TEXT(old->base), ADDR_TEXT(present->base)));
	if (old->size != present->size)
		add_word(&report->changes,
			 format_text("resized: %s, from %s to %s", present->owner,
				     SIZE_TEXT(old->size), SIZE_TEXT(present->size)));
}

static void pair_up(struct report *report, struct items before, struct items now,
		    enum likeness likeness)
{
	for (size_t i = 0; i < now.count; i++) {
		struct item *const present = &now.items[i];

		for (size_t j = 0; j < before.count && !present->is_paired; j++) {
			struct item *const old = &before.items[j];

			if (old->is_paired || !are_alike(old, present, likeness))
				continue;
			old->is_paired = present->is_paired = true;
			note_difference(report, old, present);
		}
	}
}

/* Frees the list. */
static void note_unpaired(struct report *report, struct items list, const char *what)
{
	for (size_t i = 0; i < list.count; i++) {
		const struct item *const item = &list.items[i];
		const bool has_base = item->base != NO_BASE;

		if (!item->is_paired)
			add_word(&report->changes,
				 format_text("%s: %s, %s%s%s", what, item->owner,
					     SIZE_TEXT(item->size), has_base ? " at " : "",
					     has_base ? ADDR_TEXT(item->base) : ""));
		free(item->owner);
		free(item->label);
	}
	free(list.items);
}

static void compare_claims(struct report *report, const struct json *earlier)
{
	struct items before = { NULL, 0 }, now = { NULL, 0 };
	const struct claim *claim;

	add_earlier(&before, json_member(earlier, "claims"));
	add_earlier(&before, json_member(earlier, "pending"));
	for_each_claim(claim)
		add_present(&now, report, claim->owner, claim->base, claim->size);
	for (size_t i = 0; i < report->pending_count; i++)
		add_present(&now, report, report->pending[i].owner, NO_BASE,
			    report->pending[i].size);
	for (enum likeness likeness = SAME_RANGE; likeness < LIKENESSES; likeness++)
		pair_up(report, before, now, likeness);
	note_unpaired(report, now, "added");
	note_unpaired(report, before, "removed");
}

void apply_baseline(struct report *report)
{
	const struct json *const earlier = earlier_report(report);
	size_t kept = 0;

	for (size_t i = 0; i < report->finding_count; i++) {
		if (is_known(&report->job->baseline, earlier, &report->findings[i]))
			free_finding(&report->findings[i]);
		else
			report->findings[kept++] = report->findings[i];
	}
	report->known_count = report->finding_count - kept;
	report->finding_count = kept;
	if (earlier && !json_member(earlier, "error")->text)
		compare_claims(report, earlier);
}
