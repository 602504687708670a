/* Keeping a tree's findings, and parting each into a fact, its places, and advice. */
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

/* Each look-up reads a whole listing, and nobody reads this many findings. */
#define MAX_PLACED_FINDINGS 2000

/* A deep node's path lasts only for the call. */
static struct claim_owner copy_owner(struct claim_owner owner)
{
	return (struct claim_owner){ owner.name,
				     owner.parent ? format_text("%s", owner.parent) : NULL };
}

void add_finding(struct report *report, const struct of_finding *found, const char *message)
{
	const char *const advice = of_finding_advice(found);
	const size_t count = report->finding_count++;

	/* The array doubles whenever its length reaches a power of two. */
	if (!(count & (count - 1)))
		report->findings =
			resize(report->findings, 2 * (count + 1) * sizeof(struct finding));
	report->findings[count] = (struct finding){
		.kind = found->kind,
		.owners = { copy_owner(found->owners[0]), copy_owner(found->owners[1]) },
		.property = found->property,
		.base = found->base,
		.size = found->size,
		.message = format_text("%s%s%s", message, *advice ? "; " : "", advice),
	};
	for (int i = 0; i < 2 && found->kind == OF_OVERLAP; i++) {
		const struct claim **rival =
			&report->rivals[found->claims[i] - claims_ledger.entries];

		if (!*rival)
			*rival = found->claims[1 - i];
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
		 * Of two that clash, the one written later has changed what was sound without it.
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
	free(finding->message);
}

/* The owners' names come first in a message, and may hold anything. */
size_t fact_length(const struct finding *finding)
{
	size_t names = strlen(OWNER_TEXT(finding->owners[0]));
	const char *end;

	if (finding->owners[1].name)
		names += strlen(" and ") + strlen(OWNER_TEXT(finding->owners[1]));
	end = strstr(finding->message + MIN(names, strlen(finding->message)), "; ");
	return end ? (size_t)(end - finding->message) : strlen(finding->message);
}

const char *advice_of(const struct finding *finding)
{
	const char *const rest = finding->message + fact_length(finding);

	return *rest ? rest + strlen("; ") : rest;
}

void put_finding(FILE *out, const struct finding *finding, const char *indent,
		 void (*style)(bool on, enum of_severity severity))
{
	const enum of_severity severity = of_finding_severity(finding->kind);
	const int other = !finding->blamed;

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
	fprintf(out, " %.*s\n", (int)fact_length(finding), finding->message);
	if (finding->places[other]) {
		fprintf(out, "%s  ", indent);
		put_escaped(out, finding->places[other]);
		fprintf(out, ": note: %s is declared here\n",
			SAFE_TEXT(finding->owners[other].name));
	}
	if (*advice_of(finding))
		fprintf(out, "%s  %s\n", indent, advice_of(finding));
}
