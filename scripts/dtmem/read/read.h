/* Turning the files that people have into blobs: compiled device trees, which the library reads. */
#ifndef DTMEM_READ_READ_H
#define DTMEM_READ_READ_H

#include <scripts/dtmem/read/baseline.h>
#include <scripts/dtmem/read/images.h>
#include <scripts/dtmem/read/logged.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Bytes on the heap. A NUL follows the last one, so that a text can be used as a string. */
struct bytes {
	char *data;
	size_t size;
};

/*
 * A list of strings that ends with NULL, unless it is empty. free_words() frees the strings too; a
 * list that only borrows them is freed with free(items).
 */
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
	struct images images; /* the images that boot with it, if it comes from a FIT */
};

/* A source file as dtc prints it, with the file and line of each node. */
struct listing {
	const char *path;
	struct bytes text;
	struct bytes source;	    /* what dtc read, with cpp's marks of file and line */
	struct listing_line *lines; /* an index of `text` */
	size_t count;
};

/* One file from the command line, and the trees that it holds. */
struct input {
	const char *path;
	struct blob *blobs; /* one at least */
	size_t count;
	struct listing *listings; /* the file's own, then its overlays'; only of sources */
	size_t listing_count;
	char *appended; /* the BOARD-u-boot.dtsi that was read with it, or NULL */
	char *remark;	/* a sentence on how the file was read, or NULL */
};

/* Read one file, and do not apply the overlays yet. "-" is standard input. */
void read_input(const char *path, const struct read_options *options, struct input *input);
void free_input(struct input *input);

/*
 * Call `use` for each file in order. The files are read ahead on every core, and a terminal shows
 * how far that is.
 */
void for_each_input(struct words files, const struct read_options *options,
		    void (*use)(const struct input *input, void *context), void *context);

/*
 * A copy of the names, in which each .dtsi of a source tree is replaced by the boards that include
 * it.
 */
struct words boards_for(struct words names);

struct place {
	char *text;	/* "FILE:LINE", to be freed; NULL if it is not known */
	uint64_t order; /* higher for what the compiler read later */
};

/* Where a node was written, or its property if that is not NULL. */
struct place find_place(const struct input *input, const char *node, const char *property);

/* A node's first label, to be freed; or NULL. */
char *find_label(const struct input *input, const char *node);

/* Add the reports in a text or in a file. NULL, or what is wrong. */
const char *parse_reports(struct bytes text, struct baseline *baseline);
const char *read_reports(const char *path, struct baseline *baseline);

/* realloc() and asprintf() that exit when there is no memory. */
void *resize(void *block, size_t size);
__attribute__((format(printf, 1, 2))) char *format_text(const char *format, ...);

/* A path with the current folder in front, unless it is absolute already. To be freed. */
char *absolute_path(const char *path);

void add_word(struct words *words, const char *word);
/* Add a word that is on the heap. If the list has it already, it is freed instead. */
void add_word_once(struct words *words, char *word);
bool has_word(struct words words, const char *word);
void free_words(struct words *words);

#endif
