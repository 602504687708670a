/* A /chosen that says nothing again, or otherwise, that the nodes now say. */
#include <drivers/of/cmdline/options.h>
#include <drivers/of/write/writer.h>

static void add_word(struct of_value *value, const char *text, size_t length)
{
	if (value->length)
		earlymem_of_add_bytes(value, " ", 1);
	earlymem_of_add_bytes(value, text, length);
}

/* The claim that a cma= or a crashkernel= made; NULL if it made none. */
static const struct claim *claim_of(enum of_owner owner)
{
	const struct claim *claim, *first = NULL;

	for_each_claim(claim)
		if (of_owned_by(claim, owner) && (!first || claim->serial < first->serial))
			first = claim;
	return first;
}

/* Whether the word changes. If so, `to` is what it becomes, which may be nothing. */
static bool rewrite(const struct of_tree *tree, const struct cmdline_word *word,
		    struct safe_text *to)
{
	struct of_option option, last;
	const struct claim *claim;

	to->text[0] = '\0';
	if (!earlymem_of_read_option(word, 0, &option))
		return false;
	/* Linux reads a mem= that was ignored here as a size of its own, or as none at all. */
	if (option.owner == OWNER_MEM_OPTION)
		return true;
	if (option.usage || option.owner == OWNER_INITRD_OPTION || option.half == 'l')
		return false;
	if (option.owner == OWNER_RESERVE_OPTION)
		return true;

	earlymem_of_last_option(tree, option.owner, false, 0, &last);
	claim = last.half ? NULL : claim_of(option.owner);
	if (claim && last.word.text == word->text)
		*to = text_join(claim->owner.name, HEX_TEXT(claim->size), "@",
				HEX_TEXT(claim->base), NULL);
	return claim;
}

/* What follows the "--" of a line, which is for init; NULL if there is no "--". */
static const char *init_words(const char *text)
{
	struct cmdline line = { text, text + strlen(text) };
	struct cmdline_word word;

	while (cmdline_next_word(&line, &word))
		text = line.next;
	text = strchr(text, '-');
	return text ? text + strlen("--") : NULL;
}

static void make_bootargs(struct of_value *value, const void *context)
{
	const struct of_tree *const tree = context;
	const char *const tails[] = { init_words(tree->bootargs),
				      init_words(tree->append ? tree->append : "") };
	struct of_cursor cursor = { 0 };
	struct cmdline_word word;
	struct safe_text new;

	while (of_next_word(tree, &cursor, &word)) {
		if (!rewrite(tree, &word, &new))
			add_word(value, word.text, word.length);
		else if (*new.text)
			add_word(value, new.text, strlen(new.text));
	}
	if (tails[0] || tails[1])
		add_word(value, "--", strlen("--"));
	for (size_t i = 0; i < ARRAY_SIZE(tails); i++)
		if (tails[i])
			earlymem_of_add_bytes(value, tails[i], strlen(tails[i]));
	earlymem_of_add_bytes(value, "", 1);
}

static bool bootargs_change(const struct of_tree *tree)
{
	struct of_cursor cursor = { 0 };
	struct cmdline_word word;
	struct safe_text new;

	while (of_next_word(tree, &cursor, &word))
		if (rewrite(tree, &word, &new))
			return true;
	return tree->append && *tree->append;
}

void earlymem_of_put_chosen(struct of_writer *writer)
{
	const struct of_tree *const tree = writer->tree;
	const int chosen = tree->index.chosen;
	const bool change = bootargs_change(tree);

	if (chosen < 0 && !change)
		return;
	earlymem_of_put_begin(writer,
			      chosen < 0 ? "chosen" : fdt_get_name(tree->fdt, chosen, NULL));
	if (chosen >= 0)
		earlymem_of_copy_properties(writer, chosen,
					    PROP_BIT(PROP_USABLE_MEMORY_RANGE) |
						    (change ? PROP_BIT(PROP_BOOTARGS) : 0));
	if (change)
		earlymem_of_put_made(writer, "bootargs", make_bootargs, tree);
	if (chosen >= 0)
		earlymem_of_copy_children(writer, chosen);
	earlymem_of_put_end(writer);
}
