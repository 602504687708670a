/* Showing text that came from outside, such as node names, without trusting it. */
#ifndef MM_TEXT_H
#define MM_TEXT_H

#include <mm/compiler.h>
#include <mm/config.h>
#include <stddef.h>
#include <stdint.h>

EARLYMEM_BEGIN

/* Bytes in the UTF-8 character at `text`, with its code point in *code; 0 if it is invalid. */
size_t text_decode(const char *text, size_t available, uint32_t *code);

/* Bytes in the printable UTF-8 character at `text`; 0 for a control or an invalid sequence. */
size_t text_printable_length(const char *text, size_t available);

struct safe_text {
	char text[256];
};

/*
 * Append up to `length` bytes of `text`, stopping at a NUL. What is not printable becomes \xNN;
 * what does not fit becomes "...".
 */
void text_append(struct safe_text *to, const char *text, size_t length);

/* The strings before the NULL, one after another. */
__attribute__((sentinel)) struct safe_text text_join(const char *first, ...);

/* The same into a text that exists, which takes no stack for a copy. */
__attribute__((sentinel)) void text_set(struct safe_text *to, ...);

/* The same for the cause of a failure, which a build without messages leaves empty. */
#define earlymem_set_cause(to, ...) \
	(EARLYMEM_MESSAGES ? text_set(to, __VA_ARGS__) : (void)((to)->text[0] = '\0'))

/* As text_append(), from empty. */
struct safe_text text_escape(const char *text, size_t length);

/* For %s. The text lives until the end of the statement. */
#define SAFE_TEXT(string) (text_escape(string, (size_t)-1).text)

EARLYMEM_END

#endif
