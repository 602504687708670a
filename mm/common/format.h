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

/* It knows %s, %c, %d, %u, %x and %%, with l, a width, and the flags - and 0. */
void earlymem_vformat(struct text_sink *sink, const char *format, va_list args);

void earlymem_put_text(struct text_sink *sink, const char *text);

#endif
