/* From the files that people have to blobs. */
#ifndef DTMEM_READ_READ_H
#define DTMEM_READ_READ_H

#include <scripts/dtmem/read/baseline.h>
#include <scripts/dtmem/read/images.h>
#include <scripts/dtmem/read/logged.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* On the heap. A NUL follows the last byte. */
struct bytes {
	char *data;
	size_t size;
};

/*
 * A list of strings that ends with NULL, unless it is empty. It owns them if free_words() ends it.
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
	struct images images; /* that boot with it, if it comes from a FIT */
};

/* A source file as dtc prints it, with the file and line of each node. */
struct listing {
	const char *path;
	struct bytes text;
	struct bytes source;  /* what dtc read, with cpp's marks of file and line */
	struct listed *lines; /* an index of `text` */
	size_t count;
};

struct input {
	const char *path;
	struct blob *blobs; /* one at least */
	size_t count;
	struct listing *listings; /* the file's own, then its overlays'; only of sources */
	size_t listing_count;
	char *appended; /* the BOARD-u-boot.dtsi that was read with it, or NULL */
	char *remark;	/* on that file, for a report; or NULL */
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

/* The same names, but with the boards that include it in place of each .dtsi of a source tree. */
struct words boards_for(struct words names);

struct place {
	char *text;	/* "FILE:LINE", to be freed; NULL if it is not known */
	uint64_t order; /* higher for what the compiler read later */
};

/* Of a node, or of its property if that is not NULL. */
struct place find_place(const struct input *input, const char *node, const char *property);

/* A node's first label, to be freed; or NULL. */
char *find_label(const struct input *input, const char *node);

/* Add the reports in a text or in a file. NULL, or what is wrong. */
const char *parse_reports(struct bytes text, struct baseline *baseline);
const char *read_reports(const char *path, struct baseline *baseline);

/* realloc() and asprintf() that exit when there is no memory. */
void *resize(void *block, size_t size);
__attribute__((format(printf, 1, 2))) char *format_text(const char *format, ...);

void add_word(struct words *words, const char *word);
/* For a list that owns its words: one that it has already is freed. */
void add_word_once(struct words *words, char *word);
bool has_word(struct words words, const char *word);
void free_words(struct words *words);

#endif
