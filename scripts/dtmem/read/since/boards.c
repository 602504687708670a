/*
 * The boards that a set of changed files concerns.
 *
 * Only the present files are searched. That is enough: if a board used to include a changed file,
 * then it still includes the first changed file on the way there, or still names it if it is gone.
 */
#include <errno.h>
#include <mm/text.h>
#include <scripts/dtmem/read/since/since.h>
#include <sys/stat.h>

/* For each file that a new board includes, this many old boards show what findings it brings. */
#define SAMPLES 2

struct search {
	const struct checkout *checkout;
	struct sources *sources;
	struct words new_files; /* this list and the next only borrow their texts */
	struct words deleted_boards;
	struct words wanted; /* boards, and folders of them; if there are none, all are wanted */
};

static bool is_board(const struct source *source)
{
	return has_suffix(source->path, ".dts") && !source->is_overlay;
}

/* Whether `path` is the folder or lies below it. Both are absolute. */
static bool is_within(const char *path, const char *folder)
{
	const size_t length = strlen(folder) - !strcmp(folder, "/");

	return !strncmp(path, folder, length) && (path[length] == '/' || !path[length]);
}

static bool is_plain_file(const char *path)
{
	struct stat status;

	return !lstat(path, &status) && S_ISREG(status.st_mode);
}

/*
 * Mark the files that include a file of this name. Only the name can be compared if the file has
 * been deleted, or if no include folder has it.
 */
static void mark_by_name(const struct sources *sources, const char *name, bool is_gone)
{
	for (size_t i = 0; i < sources->count; i++) {
		struct source *const source = sources->items[i];

		for (size_t j = 0; j < source->include_count; j++)
			if ((is_gone || !source->includes[j].file) &&
			    !strcmp(base_name(source->includes[j].name), name))
				source->is_marked = true;
	}
}

static void mark_changed(struct search *search, const struct changed_file *file)
{
	char *const real = realpath(file->path, NULL);
	struct source *const source = real ? find_source(search->sources, real) : NULL;

	if (source)
		source->is_marked = true;
	if (has_suffix(file->path, ".dtsi") || has_suffix(file->path, ".dts") ||
	    has_suffix(file->path, ".h") || !real)
		mark_by_name(search->sources, base_name(file->path), !real);
	if (source && !file->old_object)
		add_word(&search->new_files, file->path);
	if (!real && file->old_object && !file->was_link && has_suffix(file->path, ".dts"))
		add_word(&search->deleted_boards, file->path);
	free(real);
}

/* The absolute path of a file that the change has deleted, to be freed; NULL for any other name. */
static char *path_of_deleted(const struct checkout *checkout, const char *name)
{
	char *const path = absolute_path(name);

	for (size_t i = 0; i < checkout->changed_count; i++)
		if (!strcmp(checkout->changed[i].path, path))
			return path;
	free(path);
	return NULL;
}

/* Add the files that the user has named to those that are wanted; for a .dtsi, its boards. */
static bool add_wanted(struct search *search, const char *name)
{
	const struct sources *const sources = search->sources;
	char *real = realpath(name, NULL);
	const int error = errno;
	const bool is_gone = !real;

	/* A list of names from `git diff --name-only` has the deleted files too. */
	if (is_gone)
		real = path_of_deleted(search->checkout, name);
	if (!real)
		return since_fails("%s: %s", SAFE_TEXT(name), strerror(error));
	add_word(&search->wanted, real);
	if (!is_within(real, search->checkout->top))
		return since_fails("%s is not in the checkout around the current folder",
				   SAFE_TEXT(name));
	if (has_suffix(real, ".dts"))
		return true;
	mark_only_includers_of(sources, find_source(sources, real));
	if (is_gone) {
		mark_by_name(sources, base_name(real), true);
		mark_includers(sources);
	}
	for (size_t i = 0; i < sources->count; i++)
		if (sources->items[i]->is_marked && is_board(sources->items[i]))
			add_word(&search->wanted, format_text("%s", sources->items[i]->path));
	return true;
}

static bool is_wanted(const struct search *search, const char *board)
{
	for (size_t i = 0; i < search->wanted.count; i++)
		if (is_within(board, search->wanted.items[i]))
			return true;
	return !search->wanted.count;
}

/* The overlays are applied to every board, so a change in one concerns them all. */
static struct words add_overlays(struct sources *sources, struct words names)
{
	struct words paths = { NULL, 0 };

	for (size_t i = 0; i < names.count; i++) {
		char *const real = realpath(names.items[i], NULL);

		if (real)
			add_word(&paths, add_source(sources, real)->path);
		free(real);
	}
	return paths;
}

static int compare_paths(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void list_marked(struct boards *boards, const struct search *search, struct words overlays)
{
	const struct sources *const sources = search->sources;
	bool takes_all = false;

	for (size_t i = 0; i < overlays.count; i++)
		takes_all |= find_source(sources, overlays.items[i])->is_marked;
	for (size_t i = 0; i < sources->count; i++) {
		const struct source *const source = sources->items[i];

		if (source->is_marked)
			add_word(&boards->affected, source->path);
		if ((source->is_marked || takes_all) && is_board(source) &&
		    is_wanted(search, source->path))
			add_word(&boards->present, source->path);
	}
	if (boards->present.count)
		qsort(boards->present.items, boards->present.count, sizeof(const char *),
		      compare_paths);
}

static void add_samples(struct boards *boards, const struct search *search, struct source *part)
{
	const struct sources *const sources = search->sources;
	int left = SAMPLES;

	mark_only_includers_of(sources, part);
	for (size_t i = 0; i < sources->count && left; i++) {
		const struct source *const source = sources->items[i];

		if (!source->is_marked || !is_board(source) ||
		    has_word(search->new_files, source->path))
			continue;
		if (!has_word(boards->old, source->path))
			add_word(&boards->old, source->path);
		left--;
	}
}

/* A new board inherits findings from the old sources that it, or a new .dtsi, includes. */
static void add_all_samples(struct boards *boards, const struct search *search)
{
	for (size_t i = 0; i < search->new_files.count; i++) {
		const struct source *const file =
			find_source(search->sources, search->new_files.items[i]);

		if (!file || (is_board(file) && !is_wanted(search, file->path)))
			continue;
		for (size_t j = 0; j < file->include_count; j++) {
			struct source *const part = file->includes[j].file;

			if (part && !has_suffix(part->path, ".h"))
				add_samples(boards, search, part);
		}
	}
}

static void list_old(struct boards *boards, const struct search *search)
{
	bool has_new_board = false;

	for (size_t i = 0; i < boards->present.count; i++) {
		if (has_word(search->new_files, boards->present.items[i]))
			has_new_board = true;
		else
			add_word(&boards->old, boards->present.items[i]);
	}
	for (size_t i = 0; i < search->deleted_boards.count; i++)
		if (is_wanted(search, search->deleted_boards.items[i]))
			add_word(&boards->old, search->deleted_boards.items[i]);
	boards->compared = boards->old.count;
	if (has_new_board)
		add_all_samples(boards, search);
}

bool find_changed_boards(struct boards *boards, struct sources *sources,
			 const struct checkout *checkout, const struct job *job)
{
	struct search search = { .checkout = checkout, .sources = sources };
	struct words overlays;
	bool ok = true;

	for (size_t i = 0; i < checkout->sources.count; i++)
		if (is_plain_file(checkout->sources.items[i]))
			add_source(sources, checkout->sources.items[i]);
	overlays = add_overlays(sources, job->reading.overlays);
	for (size_t i = 0; ok && i < job->files.count; i++)
		ok = add_wanted(&search, job->files.items[i]);
	if (ok) {
		mark_only_includers_of(sources, NULL);
		for (size_t i = 0; i < checkout->changed_count; i++)
			mark_changed(&search, &checkout->changed[i]);
		mark_includers(sources);
		list_marked(boards, &search, overlays);
		list_old(boards, &search);
	}
	free(overlays.items);
	free(search.new_files.items);
	free(search.deleted_boards.items);
	free_words(&search.wanted);
	return ok;
}
