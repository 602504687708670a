/* The boards that a .dtsi stands for: every .dts of its source tree that includes it. */
#include <glob.h>
#include <scripts/dtmem/read/includes.h>

/* Boards lie in these folders, or up to three levels of makers' folders below them. */
static struct words boards_under(const char *root)
{
	static const char pattern[] = "{arch/*/boot/dts,arch/*/dts,dts/upstream/src,dts/src,src}/"
				      "{,*/,*/*/,*/*/*/}*.dts";
	struct words boards = { NULL, 0 };
	struct bytes quoted = { NULL, 0 };
	glob_t found;

	for (const char *c = root; *c; c++) {
		append_bytes(&quoted, "\\", strchr("\\*?[]{},", *c) != NULL);
		append_bytes(&quoted, c, 1);
	}
	append_bytes(&quoted, "/", 1);
	append_bytes(&quoted, pattern, strlen(pattern));
	if (!glob(quoted.data, GLOB_BRACE, NULL, &found)) {
		for (size_t i = 0; i < found.gl_pathc; i++) {
			char *const real = realpath(found.gl_pathv[i], NULL);

			/* A link is only another name for a file that is in the list. */
			if (real && !strcmp(real, found.gl_pathv[i]))
				add_word(&boards, real);
			else
				free(real);
		}
		globfree(&found);
	}
	free(quoted.data);
	return boards;
}

/* Add the boards that include a .dtsi. False if it is in no source tree, or if there are none. */
static bool add_boards(struct words *files, struct sources *sources, const char *part)
{
	char *const real = realpath(part, NULL), *const folder = folder_of(part);
	struct words roots = find_source_trees(folder), boards = { NULL, 0 };
	bool found = false;

	/* Search the outermost source tree, because U-Boot's holds a copy of Linux's. */
	if (real && roots.count) {
		boards = boards_under(roots.items[roots.count - 1]);
		for (size_t i = 0; i < boards.count; i++)
			add_source(sources, boards.items[i]);
		mark_only_includers_of(sources, find_source(sources, real));
	}
	for (size_t i = 0; i < boards.count; i++) {
		if (!find_source(sources, boards.items[i])->is_marked)
			continue;
		add_word_once(files, path_for_user(boards.items[i], part));
		found = true;
	}
	free_words(&boards);
	free_words(&roots);
	free(folder);
	free(real);
	return found;
}

struct words boards_for(struct words names)
{
	struct words files = { NULL, 0 };
	struct sources sources = { 0 };

	for (size_t i = 0; i < names.count; i++)
		if (!has_suffix(names.items[i], ".dtsi") ||
		    !add_boards(&files, &sources, names.items[i]))
			add_word(&files, format_text("%s", names.items[i]));
	free_sources(&sources);
	return files;
}
