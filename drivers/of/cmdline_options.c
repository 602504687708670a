/* The options of enum cmdline_key. Those that only a boot acts on are read here and no more. */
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

bool cmdline_word_option(const struct cmdline_word *word, struct cmdline_option *option)
{
	for (size_t key = 0; key < ARRAY_SIZE(known); key++) {
		if (cmdline_word_is(word, known[key].name)) {
			*option = (struct cmdline_option){ .key = (enum cmdline_key)key,
							   .word = word->text,
							   .length = word->length,
							   .usage = known[key].usage };
			option->valid = parse_value(word->value, word->value_end, option);
			return true;
		}
	}
	return false;
}

bool cmdline_next(struct cmdline *line, struct cmdline_option *option)
{
	struct cmdline_word word;

	while (cmdline_next_word(line, &word))
		if (cmdline_word_option(&word, option))
			return true;
	return false;
}
