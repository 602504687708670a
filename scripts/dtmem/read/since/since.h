/* The parts of --since. Each step that returns false has said why on standard error. */
#ifndef DTMEM_READ_SINCE_SINCE_H
#define DTMEM_READ_SINCE_SINCE_H

#include <scripts/dtmem/dtmem.h>
#include <scripts/dtmem/read/includes.h>

/* Print "dtmem: --since: ...", and return false. */
__attribute__((format(printf, 1, 2))) bool since_fails(const char *format, ...);

/* git.c */

/* A file that is not as the revision has it. */
struct changed_file {
	char *path;
	char *old_object; /* git's name for its old contents; NULL if it is new */
	bool was_link;
	struct bytes old; /* set by read_old_contents() */
};

/* All paths are absolute. */
struct checkout {
	char *top;
	struct words sources; /* every .dts and .dtsi */
	struct words links;
	struct changed_file *changed;
	size_t changed_count;
};

/* The checkout around the current folder, compared with a revision. */
bool read_checkout(struct checkout *checkout, const char *revision);
/* Forget the changed files that no tree can include, and fetch the old contents of the others. */
bool read_old_contents(struct checkout *checkout, const struct sources *sources);
void free_checkout(struct checkout *checkout);

/* boards.c */

/* The boards to read, by their absolute paths. The lists do not own them. */
struct boards {
	struct words present;
	/*
	 * The old versions to read. The first `compared` are those of changed or deleted boards.
	 * The rest are samples: boards that show which findings a new board inherits.
	 */
	struct words old;
	size_t compared;
	struct words affected; /* every file that has changed, or includes one that has */
};

/* Fill `sources`, and find the boards that the changes concern. `job->files` may limit them. */
bool find_changed_boards(struct boards *boards, struct sources *sources,
			 const struct checkout *checkout, const struct job *job);

/* mirror.c */

/* A temporary folder that looks like the checkout at the revision. */
struct mirror {
	char *path;
	int error; /* the errno of the first step that failed */
};

bool make_mirror(struct mirror *mirror, const struct checkout *checkout, struct words affected);
/* Where an absolute path is in the mirror. To be freed. */
char *path_in_mirror(const struct mirror *mirror, const char *path);
void remove_mirror(struct mirror *mirror);

#endif
