/* Opening a tree: its name, its options, and whether it is within the limits. */
#include <drivers/of/blob/roles.h>
#include <drivers/of/cmdline/options.h>

static noinline_for_stack void report_bad_option(const struct of_tree *tree,
						 const struct cmdline_word *word, const char *usage)
{
	const struct safe_text option = text_escape(word->text, word->length);

	of_report(tree, OF_BAD_OPTION, earlymem_of_owners[OWNER_COMMAND_LINE],
		  PROPERTY_NAMED(option.text), FACT("%s is ignored", option.text),
		  ADVICE("the form is %s", usage));
}

/* Store an option in tree->options, for the caller to act on. */
static void keep_option(struct boot_options *options, const struct cmdline_option *option)
{
	options->memblock_debug |= option->key == OPTION_MEMBLOCK_DEBUG;
	options->bootmem_debug |= option->key == OPTION_BOOTMEM_DEBUG;
	options->memtest |= option->key == OPTION_MEMTEST;
	if (option->key == OPTION_VMALLOC)
		options->vmalloc = option->value;
	if (option->key == OPTION_TEST_REGIONS)
		options->test_regions = option->value;
	if (option->key == OPTION_MONITOR)
		options->monitor = (enum monitor_stage)option->value;
}

static unsigned long count_ranges(const struct of_option *option)
{
	struct cmdline list = of_word_value(&option->word);
	unsigned long count = 0;
	uint64_t base, size;

	if (option->owner != OWNER_MEMMAP_OPTION)
		return !option->usage;
	while (earlymem_of_next_memmap(&list, &base, &size))
		count++;
	return count;
}

static void read_options(struct of_tree *tree)
{
	struct of_cursor cursor = { 0 };
	struct cmdline_option plain;
	struct cmdline_word word;
	struct of_option option;

	tree->options = (struct boot_options){ .test_regions = true };
	while (of_next_word(tree, &cursor, &word)) {
		if (earlymem_of_read_option(&word, 0, &option)) {
			if (option.usage)
				report_bad_option(tree, &word, option.usage);
			else if (option.owner == OWNER_MEM_OPTION && option.fixed)
				tree->index.has_appended_bank |= of_is_appended(tree, &option);
			tree->ranges += count_ranges(&option);
		} else if (cmdline_word_option(&word, &plain)) {
			if (plain.valid)
				keep_option(&tree->options, &plain);
			else
				report_bad_option(tree, &word, plain.usage);
		}
	}
}

/* A property's first string; "" if there is none. */
static const char *read_string(const struct of_tree *tree, const struct of_node *node,
			       enum of_property property)
{
	const struct claim_owner owner = { node->name, "" };
	const struct cells cells = of_get(node, property);
	const char *const text = cells_string(cells);

	if (!text && cells.bytes)
		of_report(tree, OF_MALFORMED, owner, PROPERTY(property),
			  FACT("%s is not a string", earlymem_of_property_names[property]),
			  ADVICE("it is ignored"));
	return text ? text : "";
}

static void read_strings(struct of_tree *tree)
{
	struct of_walk walk;

	tree->model = read_string(tree, of_walk_to(&walk, tree, 0), PROP_MODEL);
	if (!*tree->model)
		tree->model = read_string(tree, &walk.node, PROP_COMPATIBLE);
	tree->bootargs =
		read_string(tree, of_walk_to(&walk, tree, tree->index.chosen), PROP_BOOTARGS);
}

int of_tree_open(struct of_tree *tree, const void *blob, size_t available)
{
	const int error = earlymem_of_scan(tree, blob, available);

	if (error)
		return error;
	tree->status = 0;
	read_strings(tree);
	read_options(tree);
	if (tree->ranges > OF_MAX_RANGES) {
		tree->error =
			EARLYMEM_MESSAGE("the device tree has more ranges than the limit of 4096");
		return -E2BIG;
	}
	return 0;
}
