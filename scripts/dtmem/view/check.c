/* --check: findings as a compiler prints them, each once however many boards have it. */
#include <scripts/dtmem/view/view.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

static void *printed; /* a tsearch() tree of texts */
static size_t boards, counts[OF_NOTE + 1];

/* A change since the baseline. It is printed at the end, when all its boards have been counted. */
struct change {
	char *text;
	char *first_board;
	size_t boards;
	size_t last_counted; /* the number of the last board that has it */
	struct change *next;
};

static void *changes; /* a tsearch() tree of them, which also form a list in order of arrival */
static struct change *first_change, **next_change = &first_change;

static int compare_texts(const void *a, const void *b)
{
	return strcmp(a, b);
}

/* Whether a text has not been printed before. This function keeps or frees the text. */
static bool is_new(char *text)
{
	char *const *const kept = tsearch(text, &printed, compare_texts);
	const bool is_first = !kept || *kept == text;

	if (!is_first)
		free(text);
	return is_first;
}

static void begin_line(const char *place, const char *severity)
{
	put_escaped(stdout, place);
	printf(": %s: ", severity);
}

static void put_name(const struct report *report, struct claim_owner owner)
{
	char *const name = short_name(report, owner);

	put_escaped(stdout, name);
	free(name);
}

static void put_fact(const struct report *report, const struct finding *finding)
{
	put_name(report, finding->owners[finding->blamed]);
	if (finding->kind != OF_OVERLAP) {
		printf(": %s", finding->fact);
		return;
	}
	fputs(" overlaps ", stdout);
	put_name(report, finding->owners[!finding->blamed]);
	printf(" by %s at %s", SIZE_TEXT(finding->size), ADDR_TEXT(finding->base));
}

static void put_advice(const char *place, const struct finding *finding)
{
	if (!*finding->advice)
		return;
	begin_line(place, "note");
	/* For an overlap the outcome is only that both claims are kept, which helps nobody here. */
	if (*finding->outcome && finding->kind != OF_OVERLAP)
		printf("%s; ", finding->outcome);
	printf("%s%s%s\n", finding->advice, *finding->cure ? "; " : "", finding->cure);
}

/*
 * A text that is equal for a finding that several boards share. Blobs have no lines, so theirs are
 * the same finding if they say the same. Which owner is blamed can differ from board to board.
 */
static char *identity_of(const struct finding *finding)
{
	const char *const first = finding->places[0], *const second = finding->places[1];

	return format_text("%s\n%s\n%s", first ? first : "", second ? second : "",
			   finding->message);
}

static void put_diagnostic(const struct report *report, const struct finding *finding)
{
	const enum of_severity severity = of_finding_severity(finding->kind);
	const char *const own = finding->places[finding->blamed],
			  *const other = finding->places[!finding->blamed];
	const char *const place = own ? own : report->file;

	if (!is_new(identity_of(finding)))
		return;
	counts[severity]++;
	begin_line(place, of_severity_name(severity));
	put_fact(report, finding);
	printf(" [%s]\n", of_finding_name(finding->kind));
	if (other) {
		begin_line(other, "note");
		put_name(report, finding->owners[!finding->blamed]);
		puts(" is declared here");
	}
	put_advice(place, finding);
}

static void put_note(const struct report *report, const char *text)
{
	if (!is_new(format_text("%s", text)))
		return;
	begin_line(report->file, "note");
	put_escaped(stdout, text);
	putchar('\n');
}

static int compare_changes(const void *a, const void *b)
{
	return strcmp(((const struct change *)a)->text, ((const struct change *)b)->text);
}

static void count_change(const struct report *report, const char *text)
{
	struct change *const *const found =
		tfind(&(struct change){ .text = (char *)text }, &changes, compare_changes);
	struct change *change = found ? *found : NULL;

	if (!change) {
		change = resize(NULL, sizeof(*change));
		*change = (struct change){ .text = format_text("%s", text),
					   .first_board = format_text("%s", report->file) };
		tsearch(change, &changes, compare_changes);
		*next_change = change;
		next_change = &change->next;
	}
	change->boards += change->last_counted != boards;
	change->last_counted = boards;
}

static void put_changes(void)
{
	for (struct change *change = first_change; change; change = change->next) {
		begin_line(change->first_board, "note");
		put_escaped(stdout, change->text);
		if (change->boards > 1)
			printf(" (in %zu boards)", change->boards);
		putchar('\n');
		free(change->text);
		free(change->first_board);
	}
	tdestroy(changes, free);
}

void show_check(const struct report *report)
{
	boards++;
	if (report->input->remark)
		put_note(report, report->input->remark);
	for (size_t i = 0; i < report->finding_count; i++)
		put_diagnostic(report, &report->findings[i]);
	for (size_t i = 0; i < report->changes.count; i++)
		count_change(report, report->changes.items[i]);
}

static const char *plural(size_t count)
{
	return count == 1 ? "" : "s";
}

void finish_check(const struct job *job)
{
	put_changes();
	finish_baseline(job);
	printf("%zu board%s, %zu error%s, %zu warning%s\n", boards, plural(boards),
	       counts[OF_ERROR], plural(counts[OF_ERROR]), counts[OF_WARNING],
	       plural(counts[OF_WARNING]));
	tdestroy(printed, free);
}
