#include <drivers/of/cmdline/options.h>
#include <string.h>

/* Linux rounds RAM up to this before it looks it up, since firmware hides a little. */
#define CRASHKERNEL_RAM_STEP (128ULL * MIB)

bool of_next_word(const struct of_tree *tree, struct of_cursor *cursor, struct cmdline_word *word)
{
	const char *const lines[] = { tree->bootargs, tree->append ? tree->append : "" };

	while (!cmdline_next_word(&cursor->line, word)) {
		if (cursor->lines_begun == ARRAY_SIZE(lines))
			return false;
		cursor->line.next = lines[cursor->lines_begun++];
		cursor->line.end = cursor->line.next + strlen(cursor->line.next);
	}
	return true;
}

/* Read a size that ends at one of the punctuation marks, or at the end. */
static bool take_size(struct cmdline *text, uint64_t *value)
{
	const char *const start = text->next;

	while (text->next < text->end && !strchr("@-:,", *text->next))
		text->next++;
	return cmdline_parse_size(start, text->next, value);
}

static bool parse_initrd(struct cmdline *text, struct of_option *option)
{
	option->fixed = true;
	return take_size(text, &option->base) && cmdline_take(text, ",") &&
	       take_size(text, &option->size);
}

static bool parse_cma(struct cmdline *text, struct of_option *option)
{
	if (!take_size(text, &option->size))
		return false;
	if (!cmdline_take(text, "@"))
		return true;
	if (!take_size(text, &option->base))
		return false;
	if (!cmdline_take(text, "-"))
		option->fixed = option->base;
	else if (take_size(text, &option->end) && option->end > option->base)
		option->fixed = option->base && option->end - option->base == option->size;
	else
		return false;
	return true;
}

/* START-[END]:SIZE, one or more. The first range that holds `ram` gives the size. */
static bool parse_size_by_ram(struct cmdline *text, uint64_t ram, uint64_t *size)
{
	bool chosen = false;

	do {
		uint64_t start, end = UINT64_MAX, value;

		if (!take_size(text, &start) || !cmdline_take(text, "-") ||
		    (!cmdline_take(text, ":") &&
		     !(take_size(text, &end) && cmdline_take(text, ":"))) ||
		    !take_size(text, &value) || end <= start)
			return false;
		if (!chosen && ram >= start && ram < end) {
			*size = value;
			chosen = true;
		}
	} while (cmdline_take(text, ","));
	return true;
}

static bool parse_crashkernel(struct cmdline *text, uint64_t ram, struct of_option *option)
{
	if (memchr(text->next, ':', text->end - text->next) ?
		    !parse_size_by_ram(text, MAX(ram, ROUND_UP(ram, CRASHKERNEL_RAM_STEP)),
				       &option->size) :
		    !take_size(text, &option->size))
		return false;
	if (cmdline_take(text, "@") && !take_size(text, &option->base))
		return false;
	option->fixed = option->base;
	option->half = cmdline_take(text, ",high") ? 'h' : cmdline_take(text, ",low") ? 'l' : '\0';
	return true;
}

/* mem= and reserve=, which cmdline_next() knows too. */
static bool read_plain_range(const struct cmdline_word *word, enum of_owner owner,
			     struct of_option *option)
{
	struct cmdline_option plain;

	cmdline_word_option(word, &plain);
	option->owner = owner;
	option->usage = plain.valid ? NULL : plain.usage;
	option->size = plain.value;
	option->fixed = plain.has_base;
	option->base = plain.base;
	return true;
}

bool earlymem_of_read_option(const struct cmdline_word *word, uint64_t ram,
			     struct of_option *option)
{
	struct cmdline text = { word->value ? word->value : word->value_end, word->value_end };
	bool sound;

	*option = (struct of_option){ .word = *word, .end = UINT64_MAX };
	if (cmdline_word_is(word, "mem"))
		return read_plain_range(word, OWNER_MEM_OPTION, option);
	if (cmdline_word_is(word, "reserve"))
		return read_plain_range(word, OWNER_RESERVE_OPTION, option);

	if (cmdline_word_is(word, "cma")) {
		option->owner = OWNER_CMA_OPTION;
		option->usage = "cma=SIZE[@BASE[-END]]";
		sound = parse_cma(&text, option);
	} else if (cmdline_word_is(word, "crashkernel")) {
		option->owner = OWNER_CRASHKERNEL_OPTION;
		option->usage =
			"crashkernel=SIZE[@BASE] or crashkernel=RAM-[RAM]:SIZE[,...][@BASE]";
		sound = parse_crashkernel(&text, ram, option);
	} else if (cmdline_word_is(word, "initrdmem") ||
		   /* initrd=FILE is for a boot loader. */
		   (cmdline_word_is(word, "initrd") && text.next < text.end && *text.next >= '0' &&
		    *text.next <= '9')) {
		option->owner = OWNER_INITRD_OPTION;
		option->usage = "initrd=BASE,SIZE";
		sound = parse_initrd(&text, option);
	} else {
		return false;
	}
	if (sound && text.next == text.end)
		option->usage = NULL;
	return true;
}

bool earlymem_of_next_option(const struct of_tree *tree, struct of_cursor *cursor,
			     enum of_owner owner, struct of_option *option)
{
	struct cmdline_word word;

	while (of_next_word(tree, cursor, &word))
		if (earlymem_of_read_option(&word, 0, option) && option->owner == owner &&
		    !option->usage)
			return true;
	return false;
}

bool earlymem_of_last_option(const struct of_tree *tree, enum of_owner owner, bool low,
			     uint64_t ram, struct of_option *option)
{
	struct of_cursor cursor = { 0 };
	struct of_option next;
	bool found = false;

	while (earlymem_of_next_option(tree, &cursor, owner, &next))
		if ((next.half == 'l') == low)
			found = earlymem_of_read_option(&next.word, ram, option);
	return found;
}

/*
 * The options of enum cmdline_key. The library acts on mem= and reserve=; the rest is for its
 * caller.
 */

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
