/* The syntax of a command line: words and sizes. */
#include <drivers/of/cmdline.h>
#include <string.h>

static int to_lower(int c)
{
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* 16 for what is not a hex digit. */
static unsigned int digit_value(char c)
{
	const int lower = to_lower(c);

	if (c >= '0' && c <= '9')
		return c - '0';
	return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : 16;
}

/* "K", "KB" or "KiB", and so on up to T, as a shift. -1 for anything else. */
static int unit_shift(const char *text, const char *end)
{
	static const char units[] = { 'k', 'm', 'g', 't' };
	const char *const unit = memchr(units, to_lower(*text++), sizeof(units));

	if (end - text == 2 && to_lower(*text) == 'i')
		text++;
	if (end - text == 1 && to_lower(*text) == 'b')
		text++;
	return unit && text == end ? 10 * (int)(unit - units + 1) : -1;
}

bool cmdline_parse_size(const char *text, const char *end, uint64_t *value)
{
	const bool hex = end - text > 2 && text[0] == '0' && to_lower(text[1]) == 'x';
	const unsigned int radix = hex ? 16 : text < end && *text == '0' ? 8 : 10;
	const char *const digits = hex ? text + 2 : text;
	int shift;

	*value = 0;
	for (text = digits; text < end && digit_value(*text) < radix; text++)
		if (__builtin_mul_overflow(*value, radix, value) ||
		    __builtin_add_overflow(*value, digit_value(*text), value))
			return false;
	shift = text < end ? unit_shift(text, end) : 0;
	if (text == digits || shift < 0 || *value > UINT64_MAX >> shift)
		return false;
	*value <<= shift;
	return true;
}

/* Split NAME=VALUE. Double quotes may enclose the whole word or only the value, as in Linux. */
static struct cmdline_word split_word(const char *text, const char *end)
{
	struct cmdline_word word = { .text = text, .length = end - text };
	const char *sign;
	bool quoted = *text == '"';

	word.name = text + quoted;
	sign = memchr(word.name, '=', end - word.name);
	if (sign) {
		word.value = sign + 1;
		if (word.value < end && *word.value == '"') {
			word.value++;
			quoted = true;
		}
	}
	if (quoted && end > (sign ? word.value : word.name) && end[-1] == '"')
		end--;
	word.name_end = sign ? sign : end;
	word.value_end = end;
	return word;
}

static bool is_space(char c)
{
	return c == ' ' || (c >= '\t' && c <= '\r');
}

bool cmdline_next_word(struct cmdline *line, struct cmdline_word *word)
{
	const char *start;

	while (line->next != line->end && is_space(*line->next))
		line->next++;
	start = line->next;
	for (bool quoted = false; line->next != line->end && (quoted || !is_space(*line->next));
	     line->next++)
		quoted ^= *line->next == '"';
	if (line->next == start)
		return false;
	*word = split_word(start, line->next);
	if (word->length == 2 && start[0] == '-' && start[1] == '-') {
		line->next = line->end;
		return false;
	}
	return true;
}

bool cmdline_word_is(const struct cmdline_word *word, const char *name)
{
	for (const char *c = word->name; c < word->name_end; c++, name++)
		if (!*name || (*c != *name && !(*c == '-' && *name == '_')))
			return false;
	return !*name;
}

bool cmdline_take(struct cmdline *text, const char *literal)
{
	const size_t length = strlen(literal);

	if ((size_t)(text->end - text->next) < length || memcmp(text->next, literal, length) != 0)
		return false;
	text->next += length;
	return true;
}
