/*
 * What git knows of a checkout. No command here changes a file or a reference. The user's revision
 * reaches only one command, which turns it into a hex name for the others.
 */
#include <mm/text.h>
#include <scripts/dtmem/read/since/since.h>

#define LINK_MODE "120000"
#define FILE_MODES "100" /* how the modes of plain files begin */

/* With -z, a NUL ends each record of git's output. */
#define for_each_record(record, output)                                                      \
	for (const char *(record) = (output).data; (record) < (output).data + (output).size; \
	     (record) += strlen(record) + 1)

/*
 * Run git and return its output, which is to be freed. If git fails, the output's data is NULL, and
 * the cause is printed behind `failure` unless that is NULL.
 */
static struct bytes run_git(const char *folder, const char *const *words, struct bytes input,
			    const char *failure)
{
	struct words command = command_of(words);
	struct blob output = { 0 };
	struct program git;

	start_trusted_program(&git, command, folder, input);
	free(command.items);
	if (!finish_program(&git, &output, failure ? failure : "") && failure)
		since_fails("%s", output.error);
	return output.bytes;
}

#define GIT(folder, failure, ...)                                                              \
	run_git(folder, (const char *[]){ "git", __VA_ARGS__, NULL }, (struct bytes){ "", 0 }, \
		failure)

static char *only_line(struct bytes output)
{
	if (output.size)
		output.data[output.size - 1] = '\0';
	return output.data;
}

static char *find_top(void)
{
	char *const top =
		only_line(GIT(".", "run it in a git checkout", "rev-parse", "--show-toplevel"));
	char *const real = top ? realpath(top, NULL) : NULL;

	if (top && !real)
		since_fails("git names a work tree that is not there: %s", SAFE_TEXT(top));
	free(top);
	return real;
}

static char *find_commit(const char *top, const char *revision)
{
	char *const failure = format_text("%s is no commit of this checkout; fetch it first",
					  SAFE_TEXT(revision));
	char *object = NULL, *commit = NULL;

	if (*revision == '-')
		since_fails("a revision cannot begin with a dash, as %s does", SAFE_TEXT(revision));
	else if (!*revision)
		since_fails(
			"an empty word is no commit; if it comes from a variable, that is not set");
	else if (*revision != ':' && strstr(revision, ".."))
		since_fails("%s is no commit but a range; give only its start",
			    SAFE_TEXT(revision));
	else
		object = only_line(GIT(top, failure, "rev-parse", "--verify", revision));
	/* This is a second step, because a revision such as ":/text" takes no suffix. */
	if (object) {
		char *const peeled = format_text("%s^{commit}", object);

		commit = only_line(GIT(top, failure, "rev-parse", "--verify", peeled));
		free(peeled);
	}
	free(object);
	free(failure);
	return commit;
}

/*
 * If the revision has commits that HEAD lacks, the work tree seems to undo them, and is blamed for
 * each fault that they mended. A shallow clone may have no merge base, and then gets no note.
 */
static void note_later_commits(const char *top, const char *commit, const char *revision)
{
	char *const base = only_line(GIT(top, NULL, "merge-base", commit, "HEAD"));

	if (base && strcmp(base, commit) != 0)
		fprintf(stderr,
			"dtmem: note: %s has commits that HEAD lacks, so their changes count as "
			"undone; "
			"to check only this branch's own, give --since %.12s\n",
			SAFE_TEXT(revision), base);
	free(base);
}

static char *whole_path(const struct checkout *checkout, const char *name)
{
	return format_text("%s/%s", strcmp(checkout->top, "/") ? checkout->top : "", name);
}

static void note_file(struct checkout *checkout, const char *name, bool is_link)
{
	if (is_link)
		add_word(&checkout->links, whole_path(checkout, name));
	else if (has_suffix(name, ".dts") || has_suffix(name, ".dtsi"))
		add_word(&checkout->sources, whole_path(checkout, name));
}

static struct changed_file *add_changed(struct checkout *checkout, const char *name)
{
	checkout->changed = resize(checkout->changed,
				   (checkout->changed_count + 1) * sizeof(*checkout->changed));
	checkout->changed[checkout->changed_count] =
		(struct changed_file){ .path = whole_path(checkout, name) };
	return &checkout->changed[checkout->changed_count++];
}

static bool has_mode(const char *text, const char *mode)
{
	return !strncmp(text, mode, strlen(mode));
}

/* Each record is "MODE OBJECT STAGE", a tab and a name. */
static bool list_tracked(struct checkout *checkout)
{
	const struct bytes output =
		GIT(checkout->top, "git cannot list the files", "ls-files", "-z", "--stage");

	if (!output.data)
		return false;
	for_each_record(record, output)
		note_file(checkout, record + strcspn(record, "\t") + 1,
			  has_mode(record, LINK_MODE));
	free(output.data);
	return true;
}

static bool list_untracked(struct checkout *checkout)
{
	const struct bytes output = GIT(checkout->top, "git cannot list the new files", "ls-files",
					"-z", "--others", "--exclude-standard");

	if (!output.data)
		return false;
	for_each_record(name, output) {
		note_file(checkout, name, false);
		add_changed(checkout, name);
	}
	free(output.data);
	return true;
}

/* The records alternate: ":OLD-MODE MODE OLD-OBJECT OBJECT STATUS", and a name. */
static bool list_changed(struct checkout *checkout, const char *commit)
{
	const struct bytes output = GIT(checkout->top, "git cannot list the changes", "diff", "-z",
					"--raw", "--no-abbrev", "--no-renames", "--no-color",
					"--ignore-submodules", commit, "--");
	const char *modes = NULL;

	if (!output.data)
		return false;
	for_each_record(record, output) {
		struct changed_file *file;
		const char *object;

		if (!modes) {
			modes = record + strlen(":");
			continue;
		}
		object = modes + 2 * strlen(LINK_MODE " ");
		file = add_changed(checkout, record);
		file->was_link = has_mode(modes, LINK_MODE);
		if (file->was_link || has_mode(modes, FILE_MODES))
			file->old_object = format_text("%.*s", (int)strcspn(object, " "), object);
		modes = NULL;
	}
	free(output.data);
	return true;
}

bool read_checkout(struct checkout *checkout, const char *revision)
{
	char *commit;
	bool ok;

	checkout->top = find_top();
	commit = checkout->top ? find_commit(checkout->top, revision) : NULL;
	if (commit)
		note_later_commits(checkout->top, commit, revision);
	ok = commit && list_tracked(checkout) && list_untracked(checkout) &&
	     list_changed(checkout, commit);
	free(commit);
	return ok;
}

static void free_changed(struct changed_file *file)
{
	free(file->path);
	free(file->old_object);
	free(file->old.data);
}

/* A file that only the old sources include is not in `sources`, so its name must tell. */
static bool may_be_included(const struct changed_file *file, const struct sources *sources)
{
	return file->was_link || strstr(base_name(file->path), ".dts") ||
	       has_suffix(file->path, ".h") || find_source(sources, file->path);
}

/* Each object comes as its size, a newline, its bytes and a newline. */
static bool split_objects(struct checkout *checkout, struct bytes output)
{
	const char *next = output.data, *const end = output.data + output.size;

	for (size_t i = 0; i < checkout->changed_count; i++) {
		struct changed_file *const file = &checkout->changed[i];
		char *rest;
		size_t size;

		if (!file->old_object)
			continue;
		size = strtoull(next, &rest, 10);
		if (*rest != '\n' || size >= (size_t)(end - rest - 1))
			return since_fails("git does not have the old contents of %s",
					   SAFE_TEXT(file->path));
		append_bytes(&file->old, rest + 1, size);
		next = rest + 1 + size + 1;
	}
	return true;
}

bool read_old_contents(struct checkout *checkout, const struct sources *sources)
{
	static const char *const command[] = { "git", "cat-file", "--batch=%(objectsize)", NULL };
	struct bytes objects = { NULL, 0 }, output;
	size_t kept = 0;
	bool ok;

	append_bytes(&objects, NULL, 0);
	for (size_t i = 0; i < checkout->changed_count; i++) {
		struct changed_file file = checkout->changed[i];

		if (!may_be_included(&file, sources)) {
			free_changed(&file);
			continue;
		}
		checkout->changed[kept++] = file;
		if (file.old_object) {
			append_bytes(&objects, file.old_object, strlen(file.old_object));
			append_bytes(&objects, "\n", 1);
		}
	}
	checkout->changed_count = kept;
	output = run_git(checkout->top, command, objects, "git cannot read the old files");
	ok = output.data && split_objects(checkout, output);
	free(output.data);
	free(objects.data);
	return ok;
}

void free_checkout(struct checkout *checkout)
{
	for (size_t i = 0; i < checkout->changed_count; i++)
		free_changed(&checkout->changed[i]);
	free(checkout->changed);
	free_words(&checkout->sources);
	free_words(&checkout->links);
	free(checkout->top);
}
