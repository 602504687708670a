/* Running each tree through the library, as a boot would. */
#include <drivers/init/init.h>
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

static struct report report;
static struct of_tree tree;

static void keep_finding(const struct of_finding *found, const char *format, va_list args)
{
	(void)format;
	(void)args;
	add_finding_about_loads(&report, found);
}

static void keep_pending(struct claim_owner owner, uint64_t size, enum claim_kind kind,
			 void *context)
{
	(void)context;
	report.pending =
		resize(report.pending, (report.pending_count + 1) * sizeof(*report.pending));
	report.pending[report.pending_count++] = (struct pending){ owner, size, kind };
}

/*
 * On a board without RAM, list the regions that have only a size. This walks the tree a second
 * time, so it takes a copy that reports no findings.
 */
static void find_pending(struct of_tree quiet)
{
	quiet.report = of_ignore_finding;
	if (!memblock_phys_mem_size())
		of_for_each_sized(&quiet, keep_pending, NULL);
}

static void claim_firmware(void)
{
	claim_loads_beside_regions(&report, &tree);
}

/* The architecture of a file under arch/NAME/boot/dts, for a tree whose CPUs do not tell. */
static enum of_arch arch_of_path(const char *path)
{
	char *const real = realpath(path, NULL);
	const char *const end = real ? strstr(real, "/boot/dts/") : NULL;
	const char *const slash = end ? memrchr(real, '/', end - real) : NULL;
	enum of_arch arch = OF_ARCH_UNKNOWN;

	if (slash && slash - real >= 5 && !strncmp(slash - 5, "/arch", 5))
		arch = arch_named(slash + 1, end - slash - 1);
	free(real);
	return arch;
}

/*
 * Build the memory map of one blob, in the order of a boot, and collect its findings in `report`.
 * Returns NULL, or why the tree cannot be used.
 */
static const char *import_tree(const struct blob *blob)
{
	static const char too_many[] = "its ranges do not fit in the lists";
	static const struct earlymem_reservations steps = { .before_placing = claim_firmware };
	static struct of_tables tables;
	static char paths[OF_MAX_RANGES * sizeof(struct safe_text)];
	const struct job *const job = report.job;
	const char *cause;

	memblock_reset();
	claims_reset();
	if (of_tree_open(&tree, blob->bytes.data, blob->bytes.size))
		return tree.index.is_overlay ?
			       "this is an overlay, not a whole tree: give it as in dtmem "
			       "--overlay FILE BASE" :
			       tree.error;
	if (!job->arch && (!tree.index.cpu_arch || tree.index.cpu_arch == OF_ARCH_OTHER))
		tree.kernel.arch = arch_of_path(report.input->path);

	of_use_paths(paths, sizeof(paths));
	if (of_use_tables(&tables))
		return too_many;
	if (has_boot_log(&job->boot_log))
		add_logged_ram(tree, &job->boot_log);
	if (of_add_memory(&tree))
		return too_many;
	if (!place_loads(&report, &tree, blob))
		return "a --load is beyond what --phys-bits can address";
	/* The loads come first, as they are there before the tree is read. */
	claim_loads(&report, &tree);
	if (earlymem_reserve_all(&tree, &steps, &cause))
		return too_many;
	of_check_devices(&tree);
	index_nodes(&report.index, tree.fdt);
	check_loads(&report);
	if (has_boot_log(&job->boot_log))
		make_account(&report);
	if (job->room.size)
		note_room(&report);

	report.model = tree.model;
	find_pending(tree);
	if (job->baseline.count || job->baseline.is_from_git)
		apply_baseline(&report);
	place_findings(&report);
	return NULL;
}

/* Say why a file cannot be used. Standard output is flushed first, to keep the two in order. */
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
		[FORMAT_CHECK] = show_check,
		[FORMAT_JSON] = show_json,
		[FORMAT_SVG] = show_svg,
	};
	enum status status = STATUS_OK;
	const char *cause;

	if (*blob->error)
		return refuse(job, name, blob->error);
	if (job->format == FORMAT_BLOB) {
		fwrite(blob->bytes.data, 1, blob->bytes.size, stdout);
		return STATUS_OK;
	}

	tree = (struct of_tree){ .report = keep_finding,
				 .append = job->append,
				 .cma_align = job->cma_align,
				 .kernel = { .arch = job->arch, .lowmem = job->lowmem } };
	report = (struct report){ .file = name, .job = job, .input = input, .tree = &tree };
	cause = import_tree(blob);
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
		free_finding(&report.findings[i]);
	}
	free(report.findings);
	free_node_index(&report.index);
	free(report.pending);
	free(report.pieces);
	free_account(&report.account);
	free_words(&report.piece_names);
	free_words(&report.changes);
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

static enum status answer_room(const struct job *job)
{
	const struct room_places places = find_places(job);

	if (job->format == FORMAT_JSON)
		release_json(job, places);
	else
		show_room(job, places);
	free(places.items);
	return places.count ? STATUS_OK : STATUS_ERRORS_FOUND;
}

enum status inspect(const struct job *job)
{
	struct run run = { job, STATUS_OK };

	if (job->room.size && job->format == FORMAT_JSON)
		hold_json();
	for_each_input(job->files, &job->reading, inspect_input, &run);
	if (job->format == FORMAT_SVG)
		finish_svg();
	if (job->format == FORMAT_CHECK)
		finish_check(job);
	else
		finish_baseline(job);
	if (job->room.size) {
		const enum status status = answer_room(job);

		run.worst = MAX(run.worst, status);
	}
	return run.worst;
}
