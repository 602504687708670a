/* A small vprintf(), so that the library needs none from its host. Not installed. */
#ifndef MM_COMMON_FORMAT_H
#define MM_COMMON_FORMAT_H

#include <stdarg.h>
#include <stddef.h>

/*
 * Where text goes: a buffer that is cut off when full or, with `flush`, passed on and used again.
 */
struct text_sink {
	char *buffer; /* always ends in a NUL */
	size_t size;
	size_t used;
	void (*flush)(const char *text);
};

/*
 * It knows strings, characters, pointers and integers of every size, with flags, width and
 * precision. From any other conversion on, such as %f, the format is copied as it stands.
 */
void earlymem_vformat(struct text_sink *sink, const char *format, va_list args);

void earlymem_put_text(struct text_sink *sink, const char *text);

#endif
