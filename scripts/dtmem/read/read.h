/* From the files that people have to blobs. */
#ifndef DTMEM_READ_READ_H
#define DTMEM_READ_READ_H

#include <stdbool.h>
#include <stddef.h>

/* On the heap. A NUL follows the last byte. */
struct bytes {
	char *data;
	size_t size;
};

/* A list of strings that ends with NULL, unless it is empty. It does not own them. */
struct words {
	const char **items;
	size_t count;
};

struct read_options {
	struct words includes; /* absolute */
	struct words defines;
	struct words overlays;
	bool annotate; /* keep what find_place() needs */
};

/* A blob, which has yet to be checked; or why there is none. */
struct blob {
	struct bytes bytes;
	char error[512];
};

/* A source file as dtc prints it, with the file and line of each node. */
struct listing {
	const char *path;
	struct bytes text;
};

struct input {
	const char *path;
	struct blob *blobs; /* one at least */
	size_t count;
	struct listing *listings; /* the file's own, then its overlays'; only of sources */
	size_t listing_count;
};

/* One file, without the overlays. "-" is standard input. */
void read_input(const char *path, const struct read_options *options, struct input *input);
void free_input(struct input *input);

/*
 * Call `use` for each file in order. The files are read ahead on every core, and a terminal shows
 * how far that is.
 */
void for_each_input(struct words files, const struct read_options *options,
		    void (*use)(const struct input *input, void *context), void *context);

/* "FILE:LINE" of a node, or of its property if that is not NULL; NULL if unknown. To be freed. */
char *find_place(const struct input *input, const char *node, const char *property);

/* realloc() and asprintf() that exit when there is no memory. */
void *resize(void *block, size_t size);
__attribute__((format(printf, 1, 2))) char *format_text(const char *format, ...);

void add_word(struct words *words, const char *word);

#endif
