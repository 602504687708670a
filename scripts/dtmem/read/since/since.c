/*
 * --since: find the boards that have changed, and make a baseline of what they were. A child
 * process does what `dtmem --json` would do in a mirror of the old checkout.
 */
#include <errno.h>
#include <fcntl.h>
#include <scripts/dtmem/read/since/since.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/wait.h>
#include <unistd.h>

bool since_fails(const char *format, ...)
{
	va_list args;

	fputs("dtmem: --since: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	return false;
}

/* The paths' counterparts in the mirror. Those that the revision does not have are left out. */
static struct words old_paths(const struct mirror *mirror, struct words paths)
{
	struct words old = { NULL, 0 };

	for (size_t i = 0; i < paths.count; i++) {
		char *const real = realpath(paths.items[i], NULL);
		char *const path = real ? path_in_mirror(mirror, real) : NULL;

		if (path && !access(path, F_OK))
			add_word(&old, path);
		else
			free(path);
		free(real);
	}
	return old;
}

/*
 * In the child: write the old boards' JSON to `out`. Standard error is dropped, since a fault of an
 * old file is in its report, and the user cannot mend it.
 */
static _Noreturn void report_old_boards(const struct job *job, inspect_fn *inspect,
					const struct mirror *mirror, struct words boards, FILE *out)
{
	static struct job old;

	old = *job;
	old.format = FORMAT_JSON;
	old.files = (struct words){ NULL, 0 };
	for (size_t i = 0; i < boards.count; i++)
		add_word(&old.files, path_in_mirror(mirror, boards.items[i]));
	old.reading.includes = old_paths(mirror, job->reading.includes);
	old.reading.overlays = old_paths(mirror, job->reading.overlays);
	dup2(fileno(out), STDOUT_FILENO);
	dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
	exit(inspect(&old));
}

/*
 * Run the child and collect its output. As in system(), Ctrl-C ends only the child, so that the
 * parent can still remove the mirror.
 */
static bool run_child(const struct job *job, inspect_fn *inspect, const struct mirror *mirror,
		      struct words boards, struct bytes *output)
{
	FILE *const out = tmpfile();
	const pid_t child = out ? fork() : -1;
	void (*on_interrupt)(int);
	int end = 0;

	if (!child)
		report_old_boards(job, inspect, mirror, boards, out);
	if (child < 0)
		return since_fails("cannot read the old boards: %s", strerror(errno));
	on_interrupt = signal(SIGINT, SIG_IGN);
	waitpid(child, &end, 0);
	signal(SIGINT, on_interrupt);
	rewind(out);
	read_up_to(out, output, SIZE_MAX / 2);
	fclose(out);
	return WIFEXITED(end) || since_fails("reading the old boards was interrupted");
}

/* The reports come in the order of the boards, and get the names that those have in the work tree.
 */
static bool keep_reports(struct baseline *baseline, struct bytes output,
			 const struct boards *boards)
{
	if (parse_reports(output, baseline) || baseline->count != boards->old.count)
		return since_fails("the old boards did not give one report each");
	for (size_t i = 0; i < baseline->count; i++) {
		baseline->reports[i].file = path_for_user(boards->old.items[i], "");
		baseline->reports[i].is_sample = i >= boards->compared;
	}
	return true;
}

static bool make_baseline(struct job *job, inspect_fn *inspect, const struct checkout *checkout,
			  const struct boards *boards)
{
	struct bytes output = { NULL, 0 };
	struct mirror mirror;
	const bool ok = make_mirror(&mirror, checkout, boards->affected) &&
			run_child(job, inspect, &mirror, boards->old, &output) &&
			keep_reports(&job->baseline, output, boards);

	remove_mirror(&mirror);
	free(output.data);
	return ok;
}

bool prepare_since(struct job *job, inspect_fn *inspect)
{
	struct sources sources = { .folders = job->reading.includes };
	struct checkout checkout = { 0 };
	struct boards boards = { 0 };
	bool ok = read_checkout(&checkout, job->since) &&
		  find_changed_boards(&boards, &sources, &checkout, job);

	if (ok && boards.old.count)
		ok = read_old_contents(&checkout, &sources) &&
		     make_baseline(job, inspect, &checkout, &boards);
	job->baseline.is_from_git = true;
	job->files = (struct words){ NULL, 0 };
	for (size_t i = 0; i < boards.present.count; i++)
		add_word(&job->files, path_for_user(boards.present.items[i], ""));
	free(boards.present.items);
	free(boards.old.items);
	free(boards.affected.items);
	free_sources(&sources);
	free_checkout(&checkout);
	return ok;
}
