/* Formatting text; format.h says how much of printf() this is. */
#include <mm/common/format.h>
#include <mm/log.h>
#include <stdbool.h>
#include <string.h>

static inline void put_char(struct text_sink *sink, char c)
{
	if (sink->used + 1 == sink->size && sink->flush) {
		sink->flush(sink->buffer);
		sink->used = 0;
	}
	if (sink->used + 1 < sink->size) {
		sink->buffer[sink->used++] = c;
		sink->buffer[sink->used] = '\0';
	}
}

void earlymem_put_text(struct text_sink *sink, const char *text)
{
	while (*text)
		put_char(sink, *text++);
}

struct conversion {
	bool to_left;
	char padding;
	size_t width;
	bool is_long;
	char type;
};

/* Read what follows a %. Result: the rest of the format. */
static const char *read_conversion(const char *format, struct conversion *conversion)
{
	*conversion = (struct conversion){ .padding = ' ' };
	if (*format == '-') {
		conversion->to_left = true;
		format++;
	}
	if (*format == '0')
		conversion->padding = '0';
	for (; *format >= '0' && *format <= '9'; format++)
		conversion->width = 10 * conversion->width + (*format - '0');
	if (*format == 'l') {
		conversion->is_long = true;
		format++;
	}
	conversion->type = *format;
	return *format ? format + 1 : format;
}

static void put_field(struct text_sink *sink, const struct conversion *conversion, const char *text)
{
	if (conversion->to_left)
		earlymem_put_text(sink, text);
	for (size_t length = strlen(text); length < conversion->width; length++)
		put_char(sink, conversion->padding);
	if (!conversion->to_left)
		earlymem_put_text(sink, text);
}

static void put_number(struct text_sink *sink, const struct conversion *conversion, uint64_t value)
{
	struct number_text number;

	if (conversion->type == 'd' && (int64_t)value < 0) {
		put_char(sink, '-');
		value = -value;
	}
	number = conversion->type == 'x' ? earlymem_hex(value, 1) : earlymem_decimal(value);
	put_field(sink, conversion,
		  conversion->type == 'x' ? number.text + strlen("0x") : number.text);
}

void earlymem_vformat(struct text_sink *sink, const char *format, va_list args)
{
	while (*format) {
		struct conversion conversion;

		if (*format != '%') {
			put_char(sink, *format++);
			continue;
		}
		format = read_conversion(format + 1, &conversion);
		switch (conversion.type) {
		case 's':
			put_field(sink, &conversion, va_arg(args, const char *));
			break;
		case 'c':
			put_char(sink, (char)va_arg(args, int));
			break;
		case 'd':
			put_number(sink, &conversion,
				   conversion.is_long ? va_arg(args, long) : va_arg(args, int));
			break;
		case 'u':
		case 'x':
			put_number(sink, &conversion,
				   conversion.is_long ? va_arg(args, unsigned long) :
							va_arg(args, unsigned int));
			break;
		default:
			put_char(sink, '%');
		}
	}
}
