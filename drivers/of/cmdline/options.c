/* Reading the options that concern the map, each by the syntax that Linux has for it. */
#include <drivers/of/cmdline/options.h>
#include <string.h>

/*
 * Linux rounds the size of RAM up to a multiple of this before it looks that size up in
 * crashkernel=RAM-RAM:SIZE, because firmware hides a little RAM.
 */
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

	while (text->next < text->end && !strchr("@-:,$!#", *text->next))
		text->next++;
	return cmdline_parse_size(start, text->next, value);
}

static bool parse_initrd(struct cmdline *text, struct of_option *option)
{
	option->fixed = true;
	return take_size(text, &option->base) && cmdline_take(text, ",") &&
	       take_size(text, &option->size);
}

/* SIZE[@BASE[-END]]. The pool is fixed if BASE is not 0 and the range leaves it no choice. */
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
	const uint64_t rounded_ram = MAX(ram, ROUND_UP(ram, CRASHKERNEL_RAM_STEP));

	if (memchr(text->next, ':', text->end - text->next)) {
		if (!parse_size_by_ram(text, rounded_ram, &option->size))
			return false;
	} else if (!take_size(text, &option->size)) {
		return false;
	}
	if (cmdline_take(text, "@")) {
		if (!take_size(text, &option->base))
			return false;
		option->fixed = option->base;
	} else if (cmdline_take(text, ",high")) {
		option->half = CRASHKERNEL_HIGH;
	} else if (cmdline_take(text, ",low")) {
		option->half = CRASHKERNEL_LOW;
		option->owner = OWNER_CRASHKERNEL_LOW_OPTION;
	}
	return true;
}

bool earlymem_of_next_memmap(struct cmdline *list, uint64_t *base, uint64_t *size)
{
	while (list->next < list->end) {
		/*
		 * SIZE$BASE marks reserved memory, SIZE!BASE persistent memory, SIZE#BASE ACPI
		 * data.
		 */
		const bool reserves = take_size(list, size) &&
				      (cmdline_take(list, "$") || cmdline_take(list, "!") ||
				       cmdline_take(list, "#")) &&
				      take_size(list, base);

		while (list->next < list->end && *list->next++ != ',')
			;
		if (reserves)
			return true;
	}
	return false;
}

/* The forms of memmap= that reserve nothing are left to the kernels that know them. */
static bool reserves_by_memmap(const struct cmdline_word *word)
{
	struct cmdline list = of_word_value(word);
	uint64_t base, size;

	return cmdline_word_is(word, "memmap") && earlymem_of_next_memmap(&list, &base, &size);
}

static bool parse_reserve_mem(struct cmdline *text, struct of_option *option)
{
	if (!take_size(text, &option->size) || !cmdline_take(text, ":") ||
	    !take_size(text, &option->align) || !cmdline_take(text, ":") || text->next == text->end)
		return false;
	text->next = text->end; /* the name */
	return option->size && (!option->align || IS_POWER_OF_2(option->align));
}

/* Whether a word gives an initrd's address. initrd=FILE does not: it is for a boot loader. */
static bool gives_initrd(const struct cmdline_word *word, struct cmdline value)
{
	const bool is_number = value.next < value.end && *value.next >= '0' && *value.next <= '9';

	return cmdline_word_is(word, "initrdmem") || (cmdline_word_is(word, "initrd") && is_number);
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
	struct cmdline text = of_word_value(word);
	const char *usage;
	bool sound;

	*option = (struct of_option){ .word = *word, .end = UINT64_MAX };
	if (cmdline_word_is(word, "mem"))
		return read_plain_range(word, OWNER_MEM_OPTION, option);
	if (cmdline_word_is(word, "reserve"))
		return read_plain_range(word, OWNER_RESERVE_OPTION, option);

	if (cmdline_word_is(word, "cma")) {
		option->owner = OWNER_CMA_OPTION;
		usage = "cma=SIZE[@BASE[-END]]";
		sound = parse_cma(&text, option);
	} else if (cmdline_word_is(word, "crashkernel")) {
		option->owner = OWNER_CRASHKERNEL_OPTION;
		usage = "crashkernel=SIZE[@BASE|,high|,low] or "
			"crashkernel=RAM-[RAM]:SIZE[,...][@BASE]";
		sound = parse_crashkernel(&text, ram, option);
	} else if (cmdline_word_is(word, "reserve_mem")) {
		option->owner = OWNER_RESERVE_MEM_OPTION;
		usage = "reserve_mem=SIZE:ALIGN:NAME";
		sound = parse_reserve_mem(&text, option);
	} else if (cmdline_word_is(word, "ramoops.mem_address")) {
		option->owner = OWNER_RAMOOPS_OPTION;
		usage = "ramoops.mem_address=BASE";
		sound = take_size(&text, &option->base);
	} else if (cmdline_word_is(word, "ramoops.mem_size")) {
		option->owner = OWNER_RAMOOPS_SIZE_OPTION;
		usage = "ramoops.mem_size=SIZE";
		sound = take_size(&text, &option->size);
	} else if (reserves_by_memmap(word)) {
		option->owner = OWNER_MEMMAP_OPTION;
		return true;
	} else if (gives_initrd(word, text)) {
		option->owner = OWNER_INITRD_OPTION;
		usage = "initrd=BASE,SIZE";
		sound = parse_initrd(&text, option);
	} else {
		return false;
	}
	option->usage = sound && text.next == text.end ? NULL : EARLYMEM_MESSAGE(usage);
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

bool earlymem_of_last_option(const struct of_tree *tree, enum of_owner owner, uint64_t ram,
			     struct of_option *option)
{
	struct cmdline_word last = { .text = NULL };
	struct of_cursor cursor = { 0 };
	bool has_whole = false;

	while (earlymem_of_next_option(tree, &cursor, owner, option)) {
		if (option->half == CRASHKERNEL_WHOLE || !has_whole)
			last = option->word;
		has_whole |= option->half == CRASHKERNEL_WHOLE;
	}
	return last.text && earlymem_of_read_option(&last, ram, option);
}

bool earlymem_of_has_option(const struct of_tree *tree, enum of_owner owner)
{
	struct of_cursor cursor = { 0 };
	struct of_option option;

	return earlymem_of_next_option(tree, &cursor, owner, &option);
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
		if (!text || equals(text, end, "memblock"))
			option->value = MONITOR_MEMBLOCK;
		else if (equals(text, end, "bootmem"))
			option->value = MONITOR_BOOTMEM;
		else if (equals(text, end, "pages"))
			option->value = MONITOR_PAGES;
		return option->value != MONITOR_OFF;
	default:
		return !text;
	}
}

bool cmdline_word_option(const struct cmdline_word *word, struct cmdline_option *option)
{
	/* Linux has only bootmem_debug, but memblock=debug leads people to write this. */
	if (cmdline_word_is(word, "bootmem")) {
		*option = (struct cmdline_option){
			.key = OPTION_BOOTMEM_DEBUG,
			.word = word->text,
			.length = word->length,
			.usage = "bootmem=debug",
			.valid = equals(word->value, word->value_end, "debug"),
		};
		return true;
	}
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
