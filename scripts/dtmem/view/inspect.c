/* Running each tree through the library, as a boot would. */
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

/* Each look-up reads the whole listing, and nobody reads this many findings. */
#define MAX_PLACED_FINDINGS 2000

static struct report report;

/* "/chosen (initrd)" is written in /chosen, and an option in its bootargs or on our command line.
 */
static char *place_of(struct claim_owner owner)
{
	char *path, *place;

	if (!owner.name || !report.input->listing_count ||
	    report.finding_count > MAX_PLACED_FINDINGS)
		return NULL;
	if (!owner.parent)
		return strstr(report.tree->bootargs, owner.name) ||
				       (!strcmp(owner.name, "command line") &&
					!report.job->append) ?
			       find_place(report.input, "/chosen", "bootargs") :
			       NULL;
	path = format_text("%s%s/%.*s", *owner.parent ? "/" : "", owner.parent,
			   (int)strcspn(owner.name, " "), owner.name);
	place = find_place(report.input, path, NULL);
	free(path);
	return place;
}

static void keep_finding(const struct of_finding *found, const char *format, va_list args)
{
	const char *const advice = of_finding_advice(found);
	const size_t count = report.finding_count++;
	char message[1024];

	vsnprintf(message, sizeof(message), format, args);
	/* The array doubles whenever its length reaches a power of two. */
	if (!(count & (count - 1)))
		report.findings = resize(report.findings, 2 * (count + 1) * sizeof(struct finding));
	report.findings[count] = (struct finding){
		.kind = found->kind,
		.owners = { found->owners[0], found->owners[1] },
		.message = format_text("%s%s%s", message, *advice ? "; " : "", advice),
	};
	for (int i = 0; i < 2 && found->kind == OF_OVERLAP; i++) {
		const struct claim **rival =
			&report.rivals[found->claims[i] - claims_ledger.entries];

		if (!*rival)
			*rival = found->claims[1 - i];
	}
}

static void place_findings(void)
{
	for (struct finding *finding = report.findings;
	     finding && finding < report.findings + report.finding_count; finding++) {
		finding->places[0] = place_of(finding->owners[0]);
		finding->places[finding->places[0] != NULL] = place_of(finding->owners[1]);
	}
}

static bool claim_loads(const struct job *job)
{
	for (const struct load *load = job->loads; load < job->loads + job->load_count; load++)
		if (load->base >= PHYS_ADDR_MAX ||
		    memblock_claim((phys_addr_t)load->base,
				   (phys_addr_t)MIN(load->size, PHYS_ADDR_MAX), load->name,
				   CLAIM_LOADED))
			return false;
	return true;
}

/* NULL, or why the tree cannot be used. */
static const char *import_tree(struct of_tree *tree, struct bytes blob)
{
	static struct of_tables tables;

	memblock_reset();
	claims_reset();
	if (of_tree_open(tree, blob.data, blob.size))
		return strstr(tree->error, "is an overlay") ?
			       "this is an overlay, not a whole tree: give it as in dtmem "
			       "--overlay FILE BASE" :
			       tree->error;
	if (of_use_tables(&tables) || of_add_memory(tree))
		return "its ranges do not fit in the lists";
	if (!claim_loads(report.job))
		return "a --load is beyond what --phys-bits can address";
	if (of_reserve_fixed(tree) || of_reserve_sized(tree))
		return "its ranges do not fit in the lists";
	of_check_claims(tree);
	report.model = tree->model;
	place_findings();
	return NULL;
}

static enum status refuse(const struct job *job, const char *name, const char *cause)
{
	if (job->format == FORMAT_JSON)
		show_json_error(name, cause);
	fflush(stdout);
	fputs("dtmem: ", stderr);
	put_escaped(stderr, name);
	fprintf(stderr, ": %s\n", cause);
	return STATUS_UNUSABLE;
}

static enum status inspect_blob(const struct job *job, const struct input *input,
				const struct blob *blob, const char *name)
{
	static void (*const show[])(const struct report *) = {
		[FORMAT_TABLE] = show_table,
		[FORMAT_JSON] = show_json,
		[FORMAT_SVG] = show_svg,
	};
	struct of_tree tree = { .report = keep_finding,
				.append = job->append,
				.cma_align = job->cma_align };
	enum status status = STATUS_OK;
	const char *cause;

	if (*blob->error)
		return refuse(job, name, blob->error);
	if (job->format == FORMAT_BLOB) {
		fwrite(blob->bytes.data, 1, blob->bytes.size, stdout);
		return STATUS_OK;
	}

	report = (struct report){ .file = name, .job = job, .input = input, .tree = &tree };
	cause = import_tree(&tree, blob->bytes);
	if (cause)
		status = refuse(job, name, cause);
	else if (job->format != FORMAT_DTB)
		show[job->format](&report);
	else if (!show_dtb(&report))
		status = refuse(job, name, "the tree cannot be written back");

	for (size_t i = 0; i < report.finding_count; i++) {
		if (of_finding_severity(report.findings[i].kind) <=
		    (job->strict ? OF_WARNING : OF_ERROR))
			status = MAX(status, STATUS_ERRORS_FOUND);
		free(report.findings[i].message);
		free(report.findings[i].places[0]);
		free(report.findings[i].places[1]);
	}
	free(report.findings);
	report.tree = NULL;
	return status;
}

struct run {
	const struct job *job;
	enum status worst;
};

static void inspect_input(const struct input *input, void *context)
{
	struct run *const run = context;

	if (input->count > 1 && run->job->format >= FORMAT_DTB) {
		run->worst = refuse(run->job, input->path,
				    "this file holds several trees, and one is wanted");
		return;
	}
	for (size_t i = 0; i < input->count; i++) {
		char *const name = input->count > 1 ? format_text("%s#%zu", input->path, i + 1) :
						      format_text("%s", input->path);
		const enum status status = inspect_blob(run->job, input, &input->blobs[i], name);

		run->worst = MAX(run->worst, status);
		free(name);
	}
}

enum status inspect(const struct job *job)
{
	struct run run = { job, STATUS_OK };

	for_each_input(job->files, &job->reading, inspect_input, &run);
	if (job->format == FORMAT_SVG)
		finish_svg();
	return run.worst;
}
