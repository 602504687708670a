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

/* What stands between a % and its letter, and that letter. */
struct conversion {
	bool to_left;
	bool zero_padded;
	bool with_base; /* # */
	const char *plus;
	size_t width;
	int precision; /* negative if none is given */
	size_t bytes;  /* of an integer argument */
	char type;
};

static const char *read_flags(const char *format, struct conversion *conversion)
{
	for (;; format++) {
		if (*format == '-')
			conversion->to_left = true;
		else if (*format == '0')
			conversion->zero_padded = true;
		else if (*format == '#')
			conversion->with_base = true;
		else if (*format == '+')
			conversion->plus = "+";
		else if (*format != ' ')
			return format;
		else if (!*conversion->plus)
			conversion->plus = " ";
	}
}

/* A width or a precision: digits, or * for the next argument. */
static int read_count(const char **format, va_list *args)
{
	int count = 0;

	if (**format == '*') {
		++*format;
		return va_arg(*args, int);
	}
	for (; **format >= '0' && **format <= '9'; ++*format)
		count = 10 * count + (**format - '0');
	return count;
}

static size_t read_length(const char **format)
{
	const char letter = **format;
	const bool is_doubled = letter && (*format)[1] == letter;

	if (letter != 'h' && letter != 'l' && letter != 'j' && letter != 'z' && letter != 't')
		return sizeof(int);
	*format += 1 + is_doubled;
	if (letter == 'h')
		return is_doubled ? sizeof(char) : sizeof(short);
	/* size_t and ptrdiff_t are as wide as long on every target. */
	return letter == 'j' || is_doubled ? sizeof(uint64_t) : sizeof(long);
}

/* Read what follows a %. Result: the rest of the format. */
static const char *read_conversion(const char *format, va_list *args, struct conversion *conversion)
{
	int width;

	*conversion = (struct conversion){ .plus = "", .precision = -1 };
	format = read_flags(format, conversion);
	width = read_count(&format, args);
	conversion->to_left |= width < 0;
	conversion->width = width < 0 ? -(size_t)width : (size_t)width;
	if (*format == '.') {
		format++;
		conversion->precision = read_count(&format, args);
	}
	conversion->bytes = read_length(&format);
	conversion->type = *format;
	return *format ? format + 1 : format;
}

static void put_repeated(struct text_sink *sink, char c, size_t count)
{
	while (count--)
		put_char(sink, c);
}

/* A field is a sign or a 0x, then zeros, then the text, with blanks on one side up to its width. */
static void put_field(struct text_sink *sink, const struct conversion *conversion,
		      const char *prefix, size_t zeros, const char *text, size_t length)
{
	const size_t used = strlen(prefix) + zeros + length;
	size_t blanks = conversion->width > used ? conversion->width - used : 0;

	if (conversion->zero_padded && !conversion->to_left && conversion->precision < 0) {
		zeros += blanks;
		blanks = 0;
	}
	if (!conversion->to_left)
		put_repeated(sink, ' ', blanks);
	earlymem_put_text(sink, prefix);
	put_repeated(sink, '0', zeros);
	while (length--)
		put_char(sink, *text++);
	if (conversion->to_left)
		put_repeated(sink, ' ', blanks);
}

static void put_string(struct text_sink *sink, const struct conversion *conversion,
		       const char *text)
{
	size_t length = 0;

	if (!text)
		text = "(null)";
	/* A negative precision is the largest of sizes. */
	while (length < (size_t)conversion->precision && text[length])
		length++;
	put_field(sink, conversion, "", 0, text, length);
}

/* The digits in base 8 or 16, which have `bits` bits each. They end where `number` does. */
static const char *shifted_digits(struct number_text *number, uint64_t value, int bits, char ten)
{
	char *digits = number->text + sizeof(number->text) - 1;

	*digits = '\0';
	do {
		const int digit = (int)value & ((1 << bits) - 1);

		*--digits = (char)(digit < 10 ? '0' + digit : ten + digit - 10);
		value >>= bits;
	} while (value);
	return digits;
}

static void put_number(struct text_sink *sink, const struct conversion *conversion,
		       const char *prefix, uint64_t value)
{
	struct number_text number = { "" };
	const char *digits = number.text;
	int length;

	if (conversion->type == 'x' || conversion->type == 'p')
		digits = shifted_digits(&number, value, 4, 'a');
	else if (conversion->type == 'X')
		digits = shifted_digits(&number, value, 4, 'A');
	else if (conversion->type == 'o')
		digits = shifted_digits(&number, value, 3, 0);
	else
		number = earlymem_decimal(value);
	length = value || conversion->precision ? (int)strlen(digits) : 0;
	put_field(sink, conversion, prefix,
		  conversion->precision > length ? conversion->precision - length : 0, digits,
		  length);
}

static void put_integer(struct text_sink *sink, const struct conversion *conversion, va_list *args)
{
	const uint64_t sign_bit = 1ULL << (8 * conversion->bytes - 1), mask = 2 * sign_bit - 1;
	const char type = conversion->type;
	const char *prefix = "";
	uint64_t value;

	if (conversion->bytes > sizeof(int))
		value = va_arg(*args, uint64_t);
	else
		value = va_arg(*args, unsigned int) & mask;

	if ((type == 'd' || type == 'i') && (value & sign_bit)) {
		prefix = "-";
		value = -value & mask;
	} else if (type == 'd' || type == 'i') {
		prefix = conversion->plus;
	} else if (conversion->with_base && value && type == 'o') {
		prefix = "0";
	} else if (conversion->with_base && value) {
		prefix = type == 'x' ? "0x" : "0X";
	}
	put_number(sink, conversion, prefix, value);
}

/* `format` is at a %. Result: the rest of the format. */
static const char *put_conversion(struct text_sink *sink, const char *format, va_list *args)
{
	struct conversion conversion;
	const char *const rest = read_conversion(format + 1, args, &conversion);
	char c;

	switch (conversion.type) {
	case 's':
		put_string(sink, &conversion, va_arg(*args, const char *));
		break;
	case 'c':
		c = (char)va_arg(*args, int);
		put_field(sink, &conversion, "", 0, &c, 1);
		break;
	case 'p':
		put_number(sink, &conversion, "0x", (uintptr_t)va_arg(*args, void *));
		break;
	case 'd':
	case 'i':
	case 'u':
	case 'o':
	case 'x':
	case 'X':
		put_integer(sink, &conversion, args);
		break;
	case '%':
		put_char(sink, '%');
		break;
	default:
		/* The size of its argument is unknown, so no later argument can be found. */
		earlymem_put_text(sink, format);
		return "";
	}
	return rest;
}

void earlymem_vformat(struct text_sink *sink, const char *format, va_list args)
{
	va_list rest;

	va_copy(rest, args);
	while (*format) {
		if (*format == '%')
			format = put_conversion(sink, format, &rest);
		else
			put_char(sink, *format++);
	}
	va_end(rest);
}
