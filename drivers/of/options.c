#include <drivers/of/options.h>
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

bool of_read_option(const struct cmdline_word *word, uint64_t ram, struct of_option *option)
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

bool of_next_option(const struct of_tree *tree, struct of_cursor *cursor, enum of_owner owner,
		    struct of_option *option)
{
	struct cmdline_word word;

	while (of_next_word(tree, cursor, &word))
		if (of_read_option(&word, 0, option) && option->owner == owner && !option->usage)
			return true;
	return false;
}

bool of_last_option(const struct of_tree *tree, enum of_owner owner, bool low, uint64_t ram,
		    struct of_option *option)
{
	struct of_cursor cursor = { 0 };
	struct of_option next;
	bool found = false;

	while (of_next_option(tree, &cursor, owner, &next))
		if ((next.half == 'l') == low)
			found = of_read_option(&next.word, ram, option);
	return found;
}
