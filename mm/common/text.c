/* A name from a tree may hold any bytes. Here it becomes text that is safe to print. */
#include <mm/text.h>
#include <stdarg.h>
#include <string.h>

size_t text_decode(const char *text, size_t available, uint32_t *code)
{
	static const uint32_t smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const unsigned char *bytes = (const unsigned char *)text;
	const size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;

	*code = bytes[0];
	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xc2 || bytes[0] > 0xf4 || length > available)
		return 0;

	*code &= 0x7fU >> length;
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}
	/* UTF-8 forbids a longer encoding than needed, values past U+10FFFF, and surrogates. */
	if (*code < smallest[length] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
		return 0;
	return length;
}

size_t text_printable_length(const char *text, size_t available)
{
	uint32_t code;
	const size_t length = text_decode(text, available, &code);

	/* Control characters are not printable, nor are the two characters that XML forbids. */
	if (code < ' ' || (code >= 0x7f && code < 0xa0) || code == 0xfffe || code == 0xffff)
		return 0;
	/*
	 * Nor are line separators, and the marks that change the direction of the text after them.
	 */
	if ((code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069))
		return 0;
	return length;
}

void text_append(struct safe_text *to, const char *text, size_t length)
{
	/* Past this, one more character and the dots might not fit. */
	char *const full = to->text + sizeof(to->text) - sizeof("\\xNN...");
	char *out = to->text + strlen(to->text);

	while (length && *text && out < full) {
		size_t step = text_printable_length(text, length);

		if (step) {
			memcpy(out, text, step);
			out += step;
		} else {
			*out++ = '\\';
			*out++ = 'x';
			*out++ = "0123456789abcdef"[(unsigned char)*text >> 4];
			*out++ = "0123456789abcdef"[*text & 0xf];
			step = 1;
		}
		text += step;
		length -= step;
	}
	*out = '\0';
	if (length && *text && out < full + sizeof("xNN"))
		memcpy(out, "...", sizeof("..."));
}

struct safe_text text_escape(const char *text, size_t length)
{
	struct safe_text result;

	result.text[0] = '\0';
	text_append(&result, text, length);
	return result;
}

static void append_all(struct safe_text *to, va_list parts)
{
	for (const char *part; (part = va_arg(parts, const char *));)
		text_append(to, part, SIZE_MAX);
}

struct safe_text text_join(const char *first, ...)
{
	struct safe_text result = text_escape(first, SIZE_MAX);
	va_list parts;

	va_start(parts, first);
	append_all(&result, parts);
	va_end(parts);
	return result;
}

void text_set(struct safe_text *to, ...)
{
	va_list parts;

	to->text[0] = '\0';
	va_start(parts, to);
	append_all(to, parts);
	va_end(parts);
}
