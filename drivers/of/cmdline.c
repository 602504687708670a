#include <drivers/of/cmdline.h>
#include <mm/common/common.h>
#include <string.h>

static const struct {
	const char *name;
	const char *usage;
} known[] = {
	[OPTION_MEM] = { "mem", "mem=SIZE[@BASE]" },
	[OPTION_RESERVE] = { "reserve", "reserve=SIZE@BASE" },
	[OPTION_VMALLOC] = { "vmalloc", "vmalloc=SIZE" },
	[OPTION_MEMBLOCK_DEBUG] = { "memblock", "memblock=debug" },
	[OPTION_BOOTMEM_DEBUG] = { "bootmem_debug", "bootmem_debug" },
	[OPTION_TEST_REGIONS] = { "test_regions", "test_regions=on|off" },
	[OPTION_MEMTEST] = { "memtest", "memtest" },
	[OPTION_MONITOR] = { "monitor", "monitor[=memblock|bootmem|pages]" },
};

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

bool cmdline_parse_size(const char *text, const char *end, uint64_t *value)
{
	const bool hex = end - text > 2 && text[0] == '0' && to_lower(text[1]) == 'x';
	const unsigned int radix = hex ? 16 : 10;
	const char *const digits = hex ? text + 2 : text;
	int shift = 0;

	*value = 0;
	for (text = digits; text < end && digit_value(*text) < radix; text++)
		if (__builtin_mul_overflow(*value, radix, value) ||
		    __builtin_add_overflow(*value, digit_value(*text), value))
			return false;
	if (text == digits)
		return false;
	if (text < end) {
		const int suffix = to_lower(*text++);

		shift = suffix == 'k' ? 10 : suffix == 'm' ? 20 : suffix == 'g' ? 30 : 0;
		if (!shift || *value > UINT64_MAX >> shift)
			return false;
	}
	*value <<= shift;
	return text == end;
}

static bool equals(const char *text, const char *end, const char *word)
{
	return text && (size_t)(end - text) == strlen(word) && !memcmp(text, word, end - text);
}

/* SIZE or SIZE@BASE. */
static bool parse_range(const char *text, const char *end, struct cmdline_option *option)
{
	const char *at = text ? memchr(text, '@', end - text) : NULL;

	option->has_base = at != NULL;
	return text && cmdline_parse_size(text, at ? at : end, &option->value) && option->value &&
	       (!at || cmdline_parse_size(at + 1, end, &option->base));
}

/* `text` is what follows the "=", or NULL if there is none. */
static bool parse_value(const char *text, const char *end, struct cmdline_option *option)
{
	switch (option->key) {
	case OPTION_MEM:
		return parse_range(text, end, option);
	case OPTION_RESERVE:
		return parse_range(text, end, option) && option->has_base;
	case OPTION_VMALLOC:
		return parse_range(text, end, option) && !option->has_base;
	case OPTION_MEMBLOCK_DEBUG:
		return equals(text, end, "debug");
	case OPTION_TEST_REGIONS:
		option->value = equals(text, end, "on");
		return option->value || equals(text, end, "off");
	case OPTION_MONITOR:
		option->value = !text || equals(text, end, "memblock") ? MONITOR_MEMBLOCK :
				equals(text, end, "bootmem")	       ? MONITOR_BOOTMEM :
				equals(text, end, "pages")	       ? MONITOR_PAGES :
									 MONITOR_OFF;
		return option->value != MONITOR_OFF;
	default:
		return !text;
	}
}

static bool parse_word(const char *word, const char *end, struct cmdline_option *option)
{
	const char *name = word + (*word == '"');
	const char *sign = memchr(name, '=', end - name);
	const char *value = sign ? sign + 1 : NULL;
	const bool value_quoted = value && value < end && *value == '"';

	*option = (struct cmdline_option){ .word = word, .length = end - word };
	value = value_quoted ? value + 1 : value;
	if ((name > word || value_quoted) && end > (value ? value : name) && end[-1] == '"')
		end--;
	for (size_t key = 0; key < ARRAY_SIZE(known); key++) {
		if (equals(name, sign ? sign : end, known[key].name)) {
			option->key = (enum cmdline_key)key;
			option->usage = known[key].usage;
			option->valid = parse_value(value, end, option);
			return true;
		}
	}
	return false;
}

static bool is_space(char c)
{
	return c == ' ' || (c >= '\t' && c <= '\r');
}

bool cmdline_next(struct cmdline *line, struct cmdline_option *option)
{
	while (line->next != line->end) {
		const char *word = line->next;
		bool quoted = false;

		for (; line->next < line->end && (quoted || !is_space(*line->next)); line->next++)
			quoted ^= *line->next == '"';
		if (line->next == word)
			line->next++;
		else if (equals(word, line->next, "--"))
			line->next = line->end;
		else if (parse_word(word, line->next, option))
			return true;
	}
	return false;
}
