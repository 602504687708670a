/* Keeping a tree's findings, finding their places in the source, and printing them. */
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

/*
 * Finding a line searches dtc's whole listing, so only this many findings get their file and line.
 */
#define MAX_PLACED_FINDINGS 2000

/* The library builds the path of a deep node in a buffer that it reuses, so that is copied. */
static struct claim_owner copy_owner(struct claim_owner owner)
{
	return (struct claim_owner){ owner.name,
				     owner.parent ? format_text("%s", owner.parent) : NULL };
}

static char *copy_phrase(struct of_phrase phrase)
{
	return format_text("%.*s", phrase.length, phrase.text);
}

void set_advice(struct finding *finding, const struct of_finding *found, const char *advice,
		const char *cure)
{
	free(finding->message);
	free(finding->advice);
	free(finding->cure);
	finding->message = format_text("%s; %s, so %s", found->message, advice, cure);
	finding->advice = format_text("%s", advice);
	finding->cure = format_text("%s", cure);
}

/*
 * Some kinds of finding have general advice, which the boot image leaves out. For those, the advice
 * in the finding itself only says what earlymem did, and is kept as the outcome.
 */
static void copy_texts(struct finding *finding, const struct of_finding *found)
{
	const struct of_general_advice general = earlymem_of_general_advice(found);

	finding->fact = copy_phrase(found->fact);
	if (*general.whole) {
		finding->message = format_text("%s; %s", found->message, general.whole);
		finding->outcome = copy_phrase(found->advice);
		finding->advice = format_text("%s", general.advice);
		finding->cure = format_text("%s", general.cure);
	} else {
		finding->message = format_text("%s", found->message);
		finding->outcome = format_text("%s", "");
		finding->advice = copy_phrase(found->advice);
		finding->cure = copy_phrase(found->cure);
	}
}

void add_finding(struct report *report, const struct of_finding *found)
{
	const size_t count = report->finding_count++;

	/* The array doubles whenever its length reaches a power of two. */
	if (!(count & (count - 1)))
		report->findings =
			resize(report->findings, 2 * (count + 1) * sizeof(struct finding));
	report->findings[count] = (struct finding){
		.kind = found->kind,
		.owners = { copy_owner(found->owners[0]), copy_owner(found->owners[1]) },
		.property = found->property ? format_text("%s", found->property) : NULL,
		.base = found->base,
		.size = found->size,
	};
	copy_texts(&report->findings[count], found);
	for (int i = 0; i < 2 && found->kind == OF_OVERLAP; i++) {
		const struct claim **overlapped =
			&report->overlapped[found->claims[i] - claims_ledger.entries];

		if (!*overlapped)
			*overlapped = found->claims[1 - i];
	}
}

void place_findings(struct report *report)
{
	for (size_t i = 0; i < report->finding_count && i < MAX_PLACED_FINDINGS; i++) {
		struct finding *const finding = &report->findings[i];
		const struct place first = place_of(report, finding->owners[0], finding->property);
		const struct place second = place_of(report, finding->owners[1], NULL);

		finding->places[0] = first.text;
		finding->places[1] = second.text;
		/*
		 * Of two owners that overlap, blame the one that was written later: the tree was
		 * sound before it came.
		 */
		finding->blamed = second.text && (!first.text || second.order > first.order);
	}
}

void free_finding(struct finding *finding)
{
	for (int i = 0; i < 2; i++) {
		free((char *)finding->owners[i].parent);
		free(finding->places[i]);
	}
	free(finding->property);
	free(finding->message);
	free(finding->fact);
	free(finding->outcome);
	free(finding->advice);
	free(finding->cure);
}

char *whole_advice(const struct finding *finding)
{
	return format_text("%s%s%s%s%s", finding->outcome, *finding->outcome ? "; " : "",
			   finding->advice, *finding->cure ? ", so " : "", finding->cure);
}

void put_finding(FILE *out, const struct finding *finding, const char *indent,
		 void (*style)(bool on, enum of_severity severity))
{
	const enum of_severity severity = of_finding_severity(finding->kind);
	const int other = !finding->blamed;
	char *const advice = whole_advice(finding);

	fputs(indent, out);
	if (finding->places[finding->blamed]) {
		put_escaped(out, finding->places[finding->blamed]);
		fputs(": ", out);
	}
	if (style)
		style(true, severity);
	fprintf(out, "%s: %s:", of_severity_name(severity), of_finding_name(finding->kind));
	if (style)
		style(false, severity);
	fprintf(out, " %s", OWNER_TEXT(finding->owners[0]));
	if (finding->owners[1].name)
		fprintf(out, " and %s %s\n", OWNER_TEXT(finding->owners[1]), finding->fact);
	else
		fprintf(out, ": %s\n", finding->fact);
	if (finding->places[other]) {
		fprintf(out, "%s  ", indent);
		put_escaped(out, finding->places[other]);
		fprintf(out, ": note: %s is declared here\n",
			SAFE_TEXT(finding->owners[other].name));
	}
	if (*advice)
		fprintf(out, "%s  %s\n", indent, advice);
	free(advice);
}
