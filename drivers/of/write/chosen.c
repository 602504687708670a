/*
 * Writing /chosen. The new memory nodes and regions already show the effect of options such as mem=
 * and reserve=. Those options are dropped or rewritten, so that Linux does not apply them twice.
 */
#include <drivers/of/cmdline/options.h>
#include <drivers/of/write/writer.h>

static void add_word(struct of_value *value, const char *text, size_t length)
{
	if (value->length)
		earlymem_of_add_bytes(value, " ", 1);
	earlymem_of_add_bytes(value, text, length);
}

/* Where an address in the initrd that began at `start` is now, if the caller has moved it. */
static uint64_t moved(const struct of_tree *tree, uint64_t start, uint64_t address)
{
	const struct of_kernel *const kernel = &tree->kernel;

	if (!kernel->initrd_to || ROUND_DOWN(start, PAGE_SIZE) != kernel->initrd_from)
		return address;
	return address - kernel->initrd_from + kernel->initrd_to;
}

/*
 * Pin a cma= or crashkernel=: rewrite it as SIZE@BASE, so that Linux takes the range claimed here.
 * If the option is repeated, only the one that counts stays. The result is as for rewrite().
 */
static bool pin(const struct of_tree *tree, const struct of_option *option, struct safe_text *to)
{
	const struct claim *const claim =
		earlymem_of_next_in_role(earlymem_of_owner_roles[option->owner], NULL);
	struct of_option last;

	earlymem_of_last_option(tree, option->owner, 0, &last);
	if (!claim || last.word.text != option->word.text)
		return claim;
	/* Where the claim has become a node, Linux is to reserve nothing more. */
	if (earlymem_of_comes_through_chosen(tree, claim))
		text_set(to, claim->owner.name, HEX_TEXT(claim->size), "@", HEX_TEXT(claim->base),
			 NULL);
	else if (option->owner == OWNER_CMA_OPTION)
		text_set(to, "cma=0", NULL);
	return true;
}

/* Whether the word changes. If so, `to` is what it becomes, which may be nothing. */
static bool rewrite(const struct of_tree *tree, const struct cmdline_word *word,
		    struct safe_text *to)
{
	struct of_option option;

	to->text[0] = '\0';
	if (!earlymem_of_read_option(word, 0, &option))
		return false;
	/* Drop a mem= whose value is bad. It was ignored here, but Linux might act on it. */
	if (option.usage)
		return option.owner == OWNER_MEM_OPTION;

	switch (option.owner) {
	case OWNER_MEM_OPTION:
		/* A limit stays, because a loader may fill in the memory nodes anew. */
		return earlymem_linux_mem_gives_bank(tree, &option);
	case OWNER_RESERVE_OPTION:
	case OWNER_MEMMAP_OPTION:
		return true;
	case OWNER_CMA_OPTION:
	case OWNER_CRASHKERNEL_OPTION:
	case OWNER_CRASHKERNEL_LOW_OPTION:
		return !earlymem_linux_rules(tree)->places_options_itself && pin(tree, &option, to);
	case OWNER_INITRD_OPTION:
		text_set(to, "initrd=", HEX_TEXT(moved(tree, option.base, option.base)), ",",
			 HEX_TEXT(option.size), NULL);
		return moved(tree, option.base, option.base) != option.base;
	default:
		return false;
	}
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
	struct safe_text *const changed = earlymem_of_spare_text(tree);

	while (of_next_word(tree, &cursor, &word)) {
		if (!rewrite(tree, &word, changed))
			add_word(value, word.text, word.length);
		else if (*changed->text)
			add_word(value, changed->text, strlen(changed->text));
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

	while (of_next_word(tree, &cursor, &word))
		if (rewrite(tree, &word, earlymem_of_spare_text(tree)))
			return true;
	return tree->append && *tree->append;
}

static void make_address(struct of_value *value, const void *context)
{
	const uint64_t *const address = context;

	earlymem_of_add_number(value, *address, *address >> 32 ? 2 : 1);
}

/* Write a moved initrd's new bounds. Result: the properties written, as PROP_BITs. */
static uint32_t put_moved_initrd(struct of_writer *writer)
{
	const struct of_tree *const tree = writer->tree;
	struct of_walk walk;
	const struct of_node *const chosen = of_walk_to(&walk, tree, tree->index.chosen);
	uint64_t start, end;

	if (!cells_number(of_get(chosen, PROP_INITRD_START), 1, 2, &start) ||
	    !cells_number(of_get(chosen, PROP_INITRD_END), 1, 2, &end) ||
	    moved(tree, start, start) == start)
		return 0;
	end = moved(tree, start, end);
	start = moved(tree, start, start);
	earlymem_of_put_made(writer, "linux,initrd-start", make_address, &start);
	earlymem_of_put_made(writer, "linux,initrd-end", make_address, &end);
	return PROP_BIT(PROP_INITRD_START) | PROP_BIT(PROP_INITRD_END);
}

void earlymem_of_put_chosen(struct of_writer *writer)
{
	const struct of_tree *const tree = writer->tree;
	const int chosen = tree->index.chosen;
	const bool change = bootargs_change(tree);
	uint32_t dropped = PROP_BIT(PROP_USABLE_MEMORY_RANGE);

	if (chosen < 0 && !change)
		return;
	earlymem_of_put_begin(writer,
			      chosen < 0 ? "chosen" : fdt_get_name(tree->fdt, chosen, NULL));
	dropped |= put_moved_initrd(writer);
	if (change)
		dropped |= PROP_BIT(PROP_BOOTARGS);
	if (chosen >= 0)
		earlymem_of_copy_properties(writer, chosen, dropped);
	if (change)
		earlymem_of_put_made(writer, "bootargs", make_bootargs, tree);
	if (chosen >= 0)
		earlymem_of_copy_children(writer, chosen);
	earlymem_of_put_end(writer);
}
