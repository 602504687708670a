/* Which source files include which. */
#ifndef DTMEM_READ_INCLUDES_H
#define DTMEM_READ_INCLUDES_H

#include <scripts/dtmem/read/internal.h>

struct include {
	char *name;	     /* as written */
	struct source *file; /* NULL if no folder has it */
};

struct source {
	char *path; /* absolute, and without links */
	struct include *includes;
	size_t include_count;
	bool is_overlay;
	bool is_marked;
};

/* The files that have been read. Set `folders`, and start the rest as zeros. */
struct sources {
	struct words folders; /* the user's include folders */
	struct source **items;
	size_t count;
	/* Private: tsearch() trees that save asking the file system twice. */
	void *by_path;
	void *by_include;
	void *folders_by_folder;
};

/* Add a file and all that it includes, directly or not. `path` is absolute and has no links. */
struct source *add_source(struct sources *sources, const char *path);
/* The file of a path; NULL if it has not been added. */
struct source *find_source(const struct sources *sources, const char *path);

/* Mark each file that includes a marked one, directly or not. */
void mark_includers(const struct sources *sources);
/* Mark one file and those that include it, and no others. */
void mark_only_includers_of(const struct sources *sources, struct source *file);

void free_sources(struct sources *sources);

#endif
