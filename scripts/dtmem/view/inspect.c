/* Running each file through the library, as a boot would. */
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

static struct report report;

static void keep_finding(const struct of_finding *found, const char *format, va_list args)
{
	const size_t count = report.finding_count++;
	char message[1024];
	size_t size;

	vsnprintf(message, sizeof(message), format, args);
	size = strlen(message) + 1;
	/* The array doubles whenever its length reaches a power of two. */
	if (!(count & (count - 1)))
		report.findings = resize(report.findings, 2 * (count + 1) * sizeof(struct finding));
	report.findings[count] = (struct finding){
		found->kind,
		{ found->owners[0], found->owners[1] },
		memcpy(resize(NULL, size), message, size),
	};
	for (int i = 0; i < 2 && found->kind == OF_OVERLAP; i++) {
		const struct claim **rival =
			&report.rivals[found->claims[i] - claims_ledger.entries];

		if (!*rival)
			*rival = found->claims[1 - i];
	}
}

static bool import_tree(struct input *input, const char *append)
{
	static struct of_tables tables;
	struct of_tree tree = { .report = keep_finding, .append = append };

	memblock_reset();
	claims_reset();
	if (of_tree_open(&tree, input->bytes, input->size))
		return input_fails(input, "%s", tree.error);
	if (of_use_tables(&tables) || of_add_memory(&tree) || of_reserve_fixed(&tree) ||
	    of_reserve_sized(&tree))
		return input_fails(input, "its ranges do not fit in the lists");
	of_check_claims(&tree);
	report.model = tree.model;
	return true;
}

static enum status inspect_file(const struct job *job, const char *file)
{
	static void (*const show[])(const struct report *) = {
		[FORMAT_TABLE] = show_table,
		[FORMAT_JSON] = show_json,
		[FORMAT_SVG] = show_svg,
	};
	struct input input = { 0 };
	enum status status = STATUS_OK;

	report = (struct report){ .file = file };
	if (read_input(file, &input) && import_tree(&input, job->append)) {
		show[job->format](&report);
	} else {
		if (job->format == FORMAT_JSON)
			show_json_error(file, input.error);
		fflush(stdout);
		fputs("dtmem: ", stderr);
		put_escaped(stderr, file);
		fprintf(stderr, ": %s\n", input.error);
		status = STATUS_UNUSABLE;
	}

	for (size_t i = 0; i < report.finding_count; i++) {
		if (of_finding_severity(report.findings[i].kind) == OF_ERROR)
			status = MAX(status, STATUS_ERRORS_FOUND);
		free(report.findings[i].message);
	}
	free(report.findings);
	free(input.bytes);
	return status;
}

enum status inspect(const struct job *job)
{
	enum status worst = STATUS_OK;

	for (char **file = job->files; *file; file++) {
		const enum status status = inspect_file(job, *file);

		worst = MAX(worst, status);
	}
	if (job->format == FORMAT_SVG)
		finish_svg();
	return worst;
}
