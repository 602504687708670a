/*
 * Reading back what --json wrote. Users keep such files, so every release's output must be taken,
 * also after another tool has reformatted it or added keys.
 */
#include <errno.h>
#include <jansson.h>
#include <scripts/dtmem/read/internal.h>

#define MAX_DEPTH 16
#define NOT_REPORTS "this is not the output of dtmem --json, or it is cut short"

static const char *text_of(const json_t *value)
{
	return json_is_string(value) ? json_string_value(value) : "";
}

static const char *text_at(const json_t *object, const char *key)
{
	return text_of(json_object_get(object, key));
}

static struct stored_range range_of(const json_t *object)
{
	return (struct stored_range){ strtoull(text_at(object, "base"), NULL, 16),
				      strtoull(text_at(object, "size"), NULL, 16) };
}

static void read_memory(struct stored_report *report, const json_t *list)
{
	report->memory_count = json_array_size(list);
	report->memory = resize(NULL, report->memory_count * sizeof(*report->memory));
	for (size_t i = 0; i < report->memory_count; i++)
		report->memory[i] = range_of(json_array_get(list, i));
}

static void add_claims(struct stored_report *report, const json_t *list)
{
	const size_t count = report->claim_count + json_array_size(list);

	report->claims = resize(report->claims, count * sizeof(*report->claims));
	for (size_t i = 0; i < json_array_size(list); i++) {
		const json_t *const claim = json_array_get(list, i);

		report->claims[report->claim_count++] = (struct stored_claim){
			.owner = text_at(claim, "owner"),
			.label = text_at(claim, "label"),
			.kind = text_at(claim, "kind"),
			.is_placed = *text_at(claim, "base"),
			.is_estimate = json_is_true(json_object_get(claim, "estimate")),
			.range = range_of(claim),
		};
	}
}

static void read_findings(struct stored_report *report, const json_t *list)
{
	report->finding_count = json_array_size(list);
	report->findings = resize(NULL, report->finding_count * sizeof(*report->findings));
	for (size_t i = 0; i < report->finding_count; i++) {
		const json_t *const finding = json_array_get(list, i);
		const json_t *const owners = json_object_get(finding, "owners");

		report->findings[i] = (struct stored_finding){
			.kind = text_at(finding, "kind"),
			.owners = { text_of(json_array_get(owners, 0)),
				    text_of(json_array_get(owners, 1)) },
			.property = text_at(finding, "property"),
			.message = text_at(finding, "message"),
			.range = range_of(finding),
			.has_only_owners = !json_object_get(finding, "fact"),
		};
	}
}

static bool is_too_deep(json_t *value, int depth)
{
	const char *key;
	json_t *part;
	size_t index;

	if (depth > MAX_DEPTH)
		return true;
	json_array_foreach(value, index, part)
	{
		if (is_too_deep(part, depth + 1))
			return true;
	}
	json_object_foreach(value, key, part)
	{
		if (is_too_deep(part, depth + 1))
			return true;
	}
	return false;
}

/* False if the value is no report. */
static bool add_report(struct baseline *baseline, json_t *value)
{
	struct stored_report report = { .file = text_at(value, "file"),
					.is_unusable = json_object_get(value, "error") };

	if (!json_is_string(json_object_get(value, "file")) || is_too_deep(value, 0))
		return false;
	read_memory(&report, json_object_get(value, "memory"));
	add_claims(&report, json_object_get(value, "claims"));
	add_claims(&report, json_object_get(value, "pending"));
	read_findings(&report, json_object_get(value, "findings"));
	baseline->reports = resize(baseline->reports, (baseline->count + 1) * sizeof(report));
	baseline->reports[baseline->count++] = report;
	return true;
}

const char *parse_reports(struct bytes text, struct baseline *baseline)
{
	static const char space[] = " \t\r\n";

	if (!baseline->json)
		baseline->json = json_array();
	/* The objects follow one another, with nothing but white space between them. */
	for (size_t at = strspn(text.data, space); at < text.size;
	     at += strspn(text.data + at, space)) {
		json_error_t error;
		json_t *const value =
			json_loadb(text.data + at, text.size - at,
				   JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL, &error);

		if (json_array_append_new(baseline->json, value) || !add_report(baseline, value))
			return NOT_REPORTS;
		at += error.position;
	}
	return NULL;
}

const char *read_reports(const char *path, struct baseline *baseline)
{
	FILE *const file = fopen(path, "rb");
	struct blob blob = { 0 };
	const char *fault = NOT_REPORTS;

	if (!file)
		return strerror(errno);
	read_up_to(file, &blob.bytes, MAX_FILE_MIB * MIB);
	if (!ferror(file) && decode_text(&blob))
		fault = parse_reports(blob.bytes, baseline);
	fclose(file);
	free(blob.bytes.data);
	return fault || baseline->count ? fault : "the file is empty";
}
