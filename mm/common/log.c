/* The log, and numbers as text for a printf() that knows nothing wider than long. */
#include <mm/log.h>
#include <string.h>

/* In a build without messages, log.h has macros with these names. */
#undef earlymem_log
#undef earlymem_refuse

void earlymem_log(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	earlymem_vlog(format, args);
	va_end(args);
}

int earlymem_refuse(const char *call, int error, const char *cause)
{
	earlymem_log("%s: refused: %s\n", call, cause);
	return error;
}

static char *put_hex(char *out, uint64_t value, int digits)
{
	*out++ = '0';
	*out++ = 'x';
	for (int left = 16; left > 0; left--, value <<= 4) {
		unsigned int digit = (unsigned int)(value >> 60);

		if (digit || left <= digits) {
			*out++ = "0123456789abcdef"[digit];
			digits = left;
		}
	}
	*out = '\0';
	return out;
}

struct number_text earlymem_hex(uint64_t value, int digits)
{
	struct number_text result;

	put_hex(result.text, value, digits);
	return result;
}

struct number_text earlymem_span(uint64_t base, uint64_t size)
{
	struct number_text result = { "[" };
	char *out = put_hex(result.text + 1, base, 8);

	*out++ = '-';
	*put_hex(out, base + size - 1, 8) = ']';
	return result;
}

static const char units[][5] = { " B", " KiB", " MiB" };

static uint64_t power_of_ten(int exponent)
{
	uint64_t power = 1;

	while (exponent--)
		power *= 10;
	return power;
}

/* Write a number in decimal. It subtracts, so that a 32-bit target needs no division routine. */
static char *put_decimal(char *out, uint64_t value)
{
	int top = 0;

	while (top < 19 && power_of_ten(top + 1) <= value)
		top++;
	for (; top >= 0; top--, out++) {
		const uint64_t power = power_of_ten(top);

		for (*out = '0'; value >= power; value -= power)
			++*out;
	}
	return out;
}

struct number_text earlymem_decimal(uint64_t value)
{
	struct number_text result;

	*put_decimal(result.text, value) = '\0';
	return result;
}

struct number_text earlymem_size(uint64_t bytes)
{
	struct number_text result;
	int unit = 0;

	for (; unit < 2 && bytes && bytes % 1024 == 0; unit++)
		bytes /= 1024;
	memcpy(put_decimal(result.text, bytes), units[unit], sizeof(units[unit]));
	return result;
}

struct number_text earlymem_short_size(uint64_t bytes)
{
	const int unit = bytes >> 20 ? 2 : 1, shift = 10 * unit;
	const uint32_t fraction = bytes & ((1U << shift) - 1);
	struct number_text result;
	char *out;

	if (bytes < 1024 || !fraction || (bytes % 1024 == 0 && bytes / 1024 < 10000))
		return earlymem_size(bytes);
	out = put_decimal(result.text, bytes >> shift);
	*out++ = '.';
	*out++ = (char)('0' + (fraction * 10 >> shift));
	memcpy(out, units[unit], sizeof(units[unit]));
	return result;
}
