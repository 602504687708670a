/* What the reader's files share. Each step that returns false has set its blob's error. */
#ifndef DTMEM_READ_INTERNAL_H
#define DTMEM_READ_INTERNAL_H

#include <drivers/of/tree.h>
#include <mm/common/common.h>
#include <scripts/dtmem/read/read.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

/*
 * The limit for a file, also once it is inflated. It is enough for a kernel with trees behind it.
 */
#define MAX_FILE_MIB 128
#define MAX_SOURCE_MIB 16

/* A piece of a longer text. */
struct span {
	const char *text;
	size_t length;
};

/* Whether a file has these bytes at an offset. The macro takes a literal, which may hold NULs. */
static inline bool has_magic(struct bytes bytes, size_t offset, const char *magic, size_t length)
{
	return bytes.size >= offset + length && !memcmp(bytes.data + offset, magic, length);
}

#define HAS_MAGIC(bytes, offset, literal) has_magic(bytes, offset, literal, sizeof(literal) - 1)

/* bytes.c */

/* Set blob->error and return false. */
__attribute__((format(printf, 2, 3))) bool fails(struct blob *blob, const char *format, ...);
void append_bytes(struct bytes *bytes, const void *data, size_t size);
/* Read to the end of a file, or until there are `limit` bytes. */
void read_up_to(FILE *file, struct bytes *bytes, size_t limit);
/* Whether a line matches an extended regular expression. */
bool has_line(const char *text, const char *pattern);
struct blob *add_blob(struct input *input);

/* decode.c: each replaces the blob's bytes. */

#define GZIP_FORMAT (16 + MAX_WBITS) /* makes zlib's inflateInit2() expect a gzip header */

bool is_gzip(struct bytes bytes);
/* What follows the last gzip stream stays behind what was inflated. */
bool inflate_gzip(struct blob *blob, unsigned int limit_mib);
/* Convert UTF-16 to UTF-8, and drop a byte-order mark. Any other bytes stay as they are. */
bool decode_text(struct blob *blob);

/* finder.c */

/* Add each blob that the bytes hold. */
void find_blobs(struct bytes file, struct input *input);

/* program.c: no shell runs, and a program gets 20 seconds and 400 MiB. */

struct program {
	const char *name;
	FILE *streams[3];
	pid_t id;
	int error; /* an errno, if it could not be started */
};

/* A command from a list of words that ends with NULL. Only the array is to be freed. */
struct words command_of(const char *const *words);

void start_program(struct program *program, struct words command, const char *folder,
		   struct bytes standard_input);
/* As start_program(), but without the limits, which git would exceed in a large repository. */
void start_trusted_program(struct program *program, struct words command, const char *folder,
			   struct bytes standard_input);
/*
 * Wait for a program. Its output replaces the blob's bytes. If it fails, the blob's error begins
 * with `failure`.
 */
bool finish_program(struct program *program, struct blob *blob, const char *failure);

/* labels.c: &{label/path}, which Linux's trees use and dtc reads only from 1.7 on. */

bool has_label_paths(struct bytes source);
/* A copy without the statements that delete a node by such a path. */
struct bytes drop_label_path_deletions(struct bytes source);
/*
 * A copy in which each &{label/path} has become &{/whole/path}, by the labels of a blob. If `blob`
 * is NULL, each is cut down to &label.
 */
struct bytes spell_label_paths(struct bytes source, const void *blob);

/* source.c: these replace the bytes of the input's only blob. */

bool compile_source(struct input *input, const struct read_options *options);
bool compile_folder(struct input *input);

/* trees.c */

const char *base_name(const char *path);
bool has_suffix(const char *path, const char *suffix);

/* The texts that the rest of these return are to be freed. */
char *folder_of(const char *path);
bool exists(const char *folder, const char *name);
/*
 * The roots of the source trees that hold a folder, and their include folders; the nearest first.
 */
struct words find_source_trees(const char *folder);
struct words find_include_folders(const char *folder);
/*
 * A folder with an empty config.h, which U-Boot's build would generate; or NULL. Not to be freed.
 */
const char *empty_config_folder(void);
/* The path of a file that an #include names; NULL if no folder has it. */
char *find_in_folders(const char *name, const char *first, struct words others);
/* "BOARD-u-boot.dtsi" for "BOARD.dts"; else NULL. */
char *u_boot_dtsi_of(const char *board);
/*
 * A real path as the user would write it: relative to the current folder, if it lies below that and
 * the user's own path `like` is relative too.
 */
char *path_for_user(const char *real, const char *like);

/* places.c */

/* Keep a copy of dtc's listing of a source, and of the source, for find_place(). */
void add_listing(struct input *input, const char *path, struct bytes text, struct bytes source);
/* A line of a file, in the text that cpp has made of it and others. NULL if it is not there. */
const char *find_source_line(const char *source, struct span file, long line);

/* mistakes.c */

/* Make no-break spaces plain, and drop colour codes. */
void clean_pasted_text(struct bytes *source);
/* If dtc has failed at a pasted character, or at a name that no macro replaced, say so too. */
void explain_syntax_error(struct blob *source);

/* phandles.c */

void keep_base_phandles(const void *base, void *overlay);

/* overlay.c */

/* Apply the overlays, which have been read, to each of the input's blobs. */
void apply_overlays(struct input *input, const struct input *overlays, size_t count);

#endif
