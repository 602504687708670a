/*
 * The boards that a .dtsi stands for: every .dts of its source tree that includes it, at any
 * remove. Include lines are read as text, so one under a false #if counts too.
 */
#include <glob.h>
#include <scripts/dtmem/read/internal.h>

struct source {
	char *path;	       /* without links */
	struct words includes; /* as written */
	bool reaches;	       /* the .dtsi, or is it */
};

struct sources {
	struct source *items;
	size_t count;
};

static const char *base_name(const char *path)
{
	const char *const slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

static bool has_suffix(const char *path, const char *suffix)
{
	const char *const dot = strrchr(path, '.');

	return dot && !strcmp(dot, suffix);
}

/* #include "x", #include <x> and /include/ "x", each at the start of a line. */
static void read_includes(struct source *source)
{
	FILE *const file = fopen(source->path, "r");
	char *const part = u_boot_part_of(source->path);
	char *line = NULL;
	size_t size = 0;

	while (file && getline(&line, &size, file) > 0) {
		const char *text = line + strspn(line, " \t");

		if (*text != '#' && *text != '/')
			continue;
		text += 1 + strspn(text + 1, " \t");
		if (strncmp(text, "include", strlen("include")) != 0 ||
		    !(text = strpbrk(text, "\"<")))
			continue;
		add_word(&source->includes,
			 format_text("%.*s", (int)strcspn(text + 1, "\">"), text + 1));
	}
	if (part)
		add_word(&source->includes, part);
	if (file)
		fclose(file);
	free(line);
}

/* Sources lie in these folders, or up to three levels of makers' folders below them. */
static void add_sources(struct sources *sources, const char *root)
{
	static const char pattern[] = "{arch/*/boot/dts,arch/*/dts,dts/upstream/src,dts/src,src}/"
				      "{,*/,*/*/,*/*/*/}*.{dts,dtsi}";
	struct bytes quoted = { NULL, 0 };
	glob_t found;

	for (const char *c = root; *c; c++) {
		append_bytes(&quoted, "\\", strchr("\\*?[]{},", *c) != NULL);
		append_bytes(&quoted, c, 1);
	}
	append_bytes(&quoted, "/", 1);
	append_bytes(&quoted, pattern, strlen(pattern));
	if (!glob(quoted.data, GLOB_BRACE, NULL, &found)) {
		sources->items = resize(NULL, found.gl_pathc * sizeof(*sources->items));
		for (size_t i = 0; i < found.gl_pathc; i++) {
			struct source source = { .path = realpath(found.gl_pathv[i], NULL) };

			/* A link is only another name for a file that is in the list. */
			if (source.path && !strcmp(source.path, found.gl_pathv[i])) {
				read_includes(&source);
				sources->items[sources->count++] = source;
			} else {
				free(source.path);
			}
		}
		globfree(&found);
	}
	free(quoted.data);
}

static bool resolves_to(const struct source *source, const char *name, const char *target)
{
	char *const folder = folder_of(source->path);
	struct words folders = find_include_folders(folder);
	char *const found = find_in_folders(name, folder, folders);
	char *const real = found ? realpath(found, NULL) : NULL;
	const bool is_target = real && !strcmp(real, target);

	free(real);
	free(found);
	free_words(&folders);
	free(folder);
	return is_target;
}

/* Mark those that include a file, and then those that include them. Each is marked only once. */
static void mark_includers(struct sources *sources, const char *target)
{
	for (struct source *source = sources->items; source < sources->items + sources->count;
	     source++) {
		for (size_t i = 0; i < source->includes.count && !source->reaches; i++) {
			const char *const name = source->includes.items[i];

			if (strcmp(base_name(name), base_name(target)) != 0 ||
			    !resolves_to(source, name, target))
				continue;
			source->reaches = true;
			mark_includers(sources, source->path);
		}
	}
}

static void add_once(struct words *files, char *path)
{
	for (size_t i = 0; i < files->count; i++) {
		if (!strcmp(files->items[i], path)) {
			free(path);
			return;
		}
	}
	add_word(files, path);
}

/* False if it is in no source tree, or no board there includes it. */
static bool add_boards(struct words *files, const char *part)
{
	char *const real = realpath(part, NULL), *const folder = folder_of(part);
	struct words roots = find_source_trees(folder);
	struct sources sources = { NULL, 0 };
	bool found = false;

	/* The outermost tree, because U-Boot's holds a copy of Linux's. */
	if (real && roots.count) {
		add_sources(&sources, roots.items[roots.count - 1]);
		mark_includers(&sources, real);
	}
	for (size_t i = 0; i < sources.count; i++) {
		struct source *const source = &sources.items[i];

		if (source->reaches && has_suffix(source->path, ".dts")) {
			add_once(files, as_user_names(source->path, part));
			found = true;
		}
		free_words(&source->includes);
		free(source->path);
	}
	free(sources.items);
	free_words(&roots);
	free(folder);
	free(real);
	return found;
}

struct words boards_for(struct words names)
{
	struct words files = { NULL, 0 };

	for (size_t i = 0; i < names.count; i++)
		if (!has_suffix(names.items[i], ".dtsi") || !add_boards(&files, names.items[i]))
			add_word(&files, format_text("%s", names.items[i]));
	return files;
}
