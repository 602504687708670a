/*
 * --baseline: find each board's earlier report, set the findings aside that it had, and note what
 * has changed in the board and in the set of boards.
 */
#include <scripts/dtmem/view/baseline.h>
#include <stdlib.h>

/*
 * A baseline may hold thousands of boards of which a few are checked, so not all the others are
 * named.
 */
#define MAX_DROPPED_NAMED 20

/* The baseline's names for the boards that were checked, and the boards that it does not have. */
static struct words found_again, new_boards;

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

/*
 * The baseline's report on a board, or NULL. The checkout may have had another name then, so this
 * takes the file whose path ends most like the present one.
 */
static const struct stored_report *earlier_report(const struct job *job, const char *file)
{
	const struct baseline *const all = &job->baseline;
	const struct stored_report *best = NULL;
	int most = 0;

	for (size_t i = 0; i < all->count; i++) {
		const int parts = shared_parts(all->reports[i].file, file);

		if (!strcmp(all->reports[i].file, file))
			return &all->reports[i];
		if (parts > most) {
			best = &all->reports[i];
			most = parts;
		}
	}
	if (all->is_from_git)
		return NULL;
	/* One tree before and one after are the same board under any names. */
	if (!best && all->count == 1 && job->files.count == 1)
		best = all->reports;
	return best;
}

/* The present board, in the form in which a baseline would hold it. */
struct present {
	struct stored_report report;
	struct words texts;
};

/*
 * Keep a text, which may be NULL, until the comparison is over. Returns it as valid UTF-8, because
 * that is how it would come back from a baseline's JSON.
 */
static const char *keep_text(struct present *present, char *text)
{
	add_word(&present->texts, valid_utf8(text ? text : ""));
	free(text);
	return present->texts.items[present->texts.count - 1];
}

static void store_memory(struct stored_report *stored)
{
	const struct memblock_region *region;

	stored->memory = resize(NULL, memblock.memory.cnt * sizeof(*stored->memory));
	for_each_mem_region(region)
		if (region->size)
			stored->memory[stored->memory_count++] =
				(struct stored_range){ region->base, region->size };
}

static void store_claim(struct present *present, const struct report *report,
			const struct claim *claim, uint64_t size, bool is_placed)
{
	present->report.claims[present->report.claim_count++] = (struct stored_claim){
		.owner = keep_text(present, owner_path(claim->owner)),
		.label = keep_text(present, label_of(report, claim->owner)),
		.kind = claim_kind_name(claim->kind),
		.is_placed = is_placed,
		.is_estimate = is_placed && of_linux_is_estimate(report->tree, claim),
		.range = { claim->base, size },
	};
}

static void store_claims(struct present *present, const struct report *report)
{
	const size_t count = claims_ledger.cnt + report->pending_count;
	const struct claim *claim;

	present->report.claims = resize(NULL, count * sizeof(struct stored_claim));
	for_each_claim(claim)
		store_claim(present, report, claim, claim->size, true);
	for (size_t i = 0; i < report->pending_count; i++) {
		const struct pending *const pending = &report->pending[i];
		const struct claim unplaced = { .owner = pending->owner, .kind = pending->kind };

		store_claim(present, report, &unplaced, pending->size, false);
	}
}

static void store_findings(struct present *present, const struct report *report)
{
	present->report.finding_count = report->finding_count;
	present->report.findings =
		resize(NULL, report->finding_count * sizeof(struct stored_finding));
	for (size_t i = 0; i < report->finding_count; i++) {
		const struct finding *const finding = &report->findings[i];
		const struct claim_owner second = finding->owners[1];

		present->report.findings[i] = (struct stored_finding){
			.kind = of_finding_name(finding->kind),
			.owners = { keep_text(present, owner_path(finding->owners[0])),
				    second.name ? keep_text(present, owner_path(second)) : "" },
			.property = finding->property ? finding->property : "",
			.message = finding->message,
			.range = { finding->base, finding->size },
		};
	}
}

static void drop_known_findings(struct report *report, const struct stored_report *earlier,
				const struct stored_report *present)
{
	const struct baseline *const all = &report->job->baseline;
	const size_t size = report->finding_count * sizeof(bool);
	bool *const known = memset(resize(NULL, size), 0, size);
	const bool is_same_board = earlier && !earlier->is_unusable;
	size_t kept = 0;

	if (is_same_board)
		mark_known(known, earlier, present, true);
	/* A new board may have what any board had, since it includes the same files. */
	for (size_t i = 0; !is_same_board && i < all->count; i++)
		mark_known(known, &all->reports[i], present, false);

	for (size_t i = 0; i < report->finding_count; i++) {
		if (known[i])
			free_finding(&report->findings[i]);
		else
			report->findings[kept++] = report->findings[i];
	}
	report->known_count = report->finding_count - kept;
	report->finding_count = kept;
	free(known);
}

void apply_baseline(struct report *report)
{
	struct present present = { 0 };
	/*
	 * JSON has changed any bytes of a file's name that are not UTF-8. A baseline from --since
	 * has the real names.
	 */
	const char *const file = report->job->baseline.is_from_git ?
					 report->file :
					 keep_text(&present, format_text("%s", report->file));
	const struct stored_report *const earlier = earlier_report(report->job, file);

	store_memory(&present.report);
	store_claims(&present, report);
	store_findings(&present, report);
	drop_known_findings(report, earlier, &present.report);
	if (earlier && !earlier->is_unusable)
		note_changes(&report->changes, earlier, &present.report);
	else if (earlier && report->job->baseline.is_from_git)
		add_word(&report->changes,
			 format_text("not compared: the old version cannot be read"));
	if (earlier)
		add_word(&found_again, format_text("%s", earlier->file));
	else
		add_word(&new_boards, format_text("%s", report->file));

	free(present.report.memory);
	free(present.report.claims);
	free(present.report.findings);
	free_words(&present.texts);
}

static void put_board_note(const char *file, const char *note)
{
	put_escaped(stdout, file);
	printf(": note: %s\n", note);
}

static void put_dropped_boards(const struct job *job)
{
	size_t dropped = 0;

	for (size_t i = 0; i < job->baseline.count; i++) {
		const struct stored_report *const old = &job->baseline.reports[i];

		/* A file that was given and is unusable has had its error. */
		if (old->is_sample || has_word(found_again, old->file) ||
		    has_word(job->files, old->file))
			continue;
		if (++dropped <= MAX_DROPPED_NAMED)
			put_board_note(old->file,
				       "board dropped: it was checked before, and is not now");
	}
	if (dropped > MAX_DROPPED_NAMED)
		printf("dtmem: note: %zu boards are dropped in all\n", dropped);
}

void finish_baseline(const struct job *job)
{
	/* A baseline of other boards altogether is only a list of findings to accept. */
	const bool has_same_boards = found_again.count || job->baseline.is_from_git;

	if (has_same_boards && (job->format == FORMAT_CHECK || job->format == FORMAT_TABLE)) {
		for (size_t i = 0; i < new_boards.count; i++)
			put_board_note(new_boards.items[i],
				       "board added: it was not checked before");
		put_dropped_boards(job);
	}
	free_words(&found_again);
	free_words(&new_boards);
}
