/* What the two halves of dtmem share. Nothing here depends on the width of phys_addr_t. */
#ifndef DTMEM_DTMEM_H
#define DTMEM_DTMEM_H

#include <stdbool.h>
#include <stddef.h>

/* Exit statuses. Of several, the highest counts. */
enum status {
	STATUS_OK,
	STATUS_ERRORS_FOUND,
	STATUS_UNUSABLE,
};

enum format {
	FORMAT_TABLE,
	FORMAT_JSON,
	FORMAT_SVG,
};

struct job {
	enum format format;
	const char *append;
	char **files; /* ends with NULL */
};

/* A file's bytes, or why there are none. */
struct input {
	char *bytes; /* for the caller to free */
	size_t size;
	char error[512];
};

/* Read a blob, or compile a source file into one. "-" is standard input. */
bool read_input(const char *path, struct input *input);

/* Replace the source text in `input` by the blob that dtc makes of it. */
bool compile_source(const char *path, struct input *input);

/* Set input->error and return false. */
__attribute__((format(printf, 2, 3))) bool input_fails(struct input *input, const char *format,
						       ...);

/* realloc() that exits when there is no memory. */
void *resize(void *block, size_t size);

/* inspect() and all beneath it, built once for each width. */
enum status inspect32(const struct job *job);
enum status inspect64(const struct job *job);

#endif
