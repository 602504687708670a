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

/* It starts as zeros, but for `folders`. */
struct sources {
	struct words folders; /* the user's include folders */
	struct source **items;
	size_t count;
	/* Private: tsearch() trees that save asking the file system twice. */
	void *by_path;
	void *by_include;
	void *folders_by_folder;
};

/* Add a file, and all that it includes at any remove. `path` is as in struct source. */
struct source *add_source(struct sources *sources, const char *path);
/* NULL if it has not been added. */
struct source *find_source(const struct sources *sources, const char *path);

/* Mark each file that includes a marked one, at any remove. */
void mark_includers(const struct sources *sources);
/* Mark one file and those that include it, and no others. */
void mark_only_includers_of(const struct sources *sources, struct source *file);

void free_sources(struct sources *sources);

#endif
