/*
 * Finding out which files include which, without compiling any. Include lines are read as text, so
 * one under a false #if counts too.
 */
#include <scripts/dtmem/read/includes.h>
#include <search.h>
#include <sys/stat.h>

struct map_entry {
	char *key;
	void *value;
};

static int compare_keys(const void *a, const void *b)
{
	return strcmp(((const struct map_entry *)a)->key, ((const struct map_entry *)b)->key);
}

static struct map_entry *find_entry(void *const *tree, const char *key)
{
	struct map_entry *const *const found =
		tfind(&(struct map_entry){ (char *)key, NULL }, tree, compare_keys);

	return found ? *found : NULL;
}

static void add_entry(void **tree, const char *key, void *value)
{
	struct map_entry *const entry = resize(NULL, sizeof(*entry));

	*entry = (struct map_entry){ format_text("%s", key), value };
	tsearch(entry, tree, compare_keys);
}

static void free_entry(void *entry)
{
	free(((struct map_entry *)entry)->key);
	free(entry);
}

static void free_folders_entry(void *entry)
{
	struct words *const folders = ((struct map_entry *)entry)->value;

	free_words(folders);
	free(folders);
	free_entry(entry);
}

static void add_include(struct source *source, char *name)
{
	source->includes =
		resize(source->includes, (source->include_count + 1) * sizeof(struct include));
	source->includes[source->include_count++] = (struct include){ name, NULL };
}

/* #include "x", #include <x> and /include/ "x", each at the start of a line or of a statement. */
static void read_line(struct source *source, const char *line)
{
	static const char dtc_include[] = "/include/";
	const char *text = line + strspn(line, " \t\xef\xbb\xbf"); /* with a byte-order mark */

	source->is_overlay |= strstr(text, "/plugin/;") != NULL;
	if (*text == '#') {
		text += 1 + strspn(text + 1, " \t");
		if (strncmp(text, "include", strlen("include")) != 0)
			return;
		text += strlen("include");
	} else if ((text = strstr(text, dtc_include))) {
		text += strlen(dtc_include);
	} else {
		return;
	}
	text += strspn(text, " \t");
	if (*text == '"' || *text == '<')
		add_include(source, format_text("%.*s", (int)strcspn(text + 1, "\">"), text + 1));
}

static void read_includes(struct source *source)
{
	char *const part = u_boot_dtsi_of(source->path);
	char *line = NULL;
	struct stat status;
	size_t size = 0;
	FILE *file = NULL;

	if (!stat(source->path, &status) && S_ISREG(status.st_mode))
		file = fopen(source->path, "r");
	while (file && getline(&line, &size, file) > 0)
		read_line(source, line);
	if (part)
		add_include(source, part);
	if (file)
		fclose(file);
	free(line);
}

static struct words include_folders(struct sources *sources, const char *folder)
{
	const struct map_entry *const known = find_entry(&sources->folders_by_folder, folder);
	struct words *folders;

	if (known)
		return *(struct words *)known->value;
	folders = resize(NULL, sizeof(*folders));
	*folders = find_include_folders(folder);
	add_entry(&sources->folders_by_folder, folder, folders);
	return *folders;
}

/* A file that is new to `sources` is put at its end, to be read later. */
static struct source *note_source(struct sources *sources, const char *path)
{
	struct source *source = find_source(sources, path);

	if (source)
		return source;
	source = resize(NULL, sizeof(*source));
	*source = (struct source){ .path = format_text("%s", path) };
	add_entry(&sources->by_path, path, source);
	sources->items = resize(sources->items, (sources->count + 1) * sizeof(struct source *));
	sources->items[sources->count++] = source;
	return source;
}

static struct source *search_folders(struct sources *sources, const char *folder, const char *name)
{
	char *found = find_in_folders(name, folder, sources->folders), *real;
	struct source *file;

	if (!found)
		found = find_in_folders(name, folder, include_folders(sources, folder));
	real = found ? realpath(found, NULL) : NULL;
	file = real ? note_source(sources, real) : NULL;
	free(real);
	free(found);
	return file;
}

/* Find the file that an include names. Many boards have the same lines, so answers are kept. */
static void resolve(struct sources *sources, const char *folder, struct include *include)
{
	char *const key = format_text("%s\n%s", folder, include->name);
	const struct map_entry *const known = find_entry(&sources->by_include, key);

	include->file = known ? known->value : search_folders(sources, folder, include->name);
	if (!known)
		add_entry(&sources->by_include, key, include->file);
	free(key);
}

struct source *add_source(struct sources *sources, const char *path)
{
	size_t unread = sources->count;
	struct source *const added = note_source(sources, path);

	for (; unread < sources->count; unread++) {
		struct source *const source = sources->items[unread];
		char *const folder = folder_of(source->path);

		read_includes(source);
		for (size_t i = 0; i < source->include_count; i++)
			resolve(sources, folder, &source->includes[i]);
		free(folder);
	}
	return added;
}

struct source *find_source(const struct sources *sources, const char *path)
{
	const struct map_entry *const entry = find_entry(&sources->by_path, path);

	return entry ? entry->value : NULL;
}

static bool includes_a_marked_file(const struct source *source)
{
	for (size_t i = 0; i < source->include_count; i++)
		if (source->includes[i].file && source->includes[i].file->is_marked)
			return true;
	return false;
}

void mark_includers(const struct sources *sources)
{
	bool has_marked = true;

	/* Each pass follows at least one more level of includes. */
	while (has_marked) {
		has_marked = false;
		for (size_t i = 0; i < sources->count; i++) {
			struct source *const source = sources->items[i];

			if (!source->is_marked && includes_a_marked_file(source))
				source->is_marked = has_marked = true;
		}
	}
}

void mark_only_includers_of(const struct sources *sources, struct source *file)
{
	for (size_t i = 0; i < sources->count; i++)
		sources->items[i]->is_marked = sources->items[i] == file;
	mark_includers(sources);
}

void free_sources(struct sources *sources)
{
	for (size_t i = 0; i < sources->count; i++) {
		struct source *const source = sources->items[i];

		for (size_t j = 0; j < source->include_count; j++)
			free(source->includes[j].name);
		free(source->includes);
		free(source->path);
		free(source);
	}
	free(sources->items);
	tdestroy(sources->by_path, free_entry);
	tdestroy(sources->by_include, free_entry);
	tdestroy(sources->folders_by_folder, free_folders_entry);
}
