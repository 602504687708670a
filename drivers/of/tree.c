/* Opening a tree: its name, its options, and whether it is within the limits. */
#include <drivers/of/internal.h>
#include <string.h>

static const struct claim_owner command_line = { "command line", NULL };

bool of_next_option(const struct of_tree *tree, struct option_cursor *cursor,
		    struct cmdline_option *option)
{
	const char *const lines[] = { tree->bootargs, tree->append ? tree->append : "" };

	while (!cmdline_next(&cursor->line, option)) {
		if (cursor->lines_begun == ARRAY_SIZE(lines))
			return false;
		cursor->line.next = lines[cursor->lines_begun++];
		cursor->line.end = cursor->line.next + strlen(cursor->line.next);
	}
	return true;
}

static void read_options(struct of_tree *tree)
{
	struct boot_options *options = &tree->options;
	struct option_cursor cursor = { 0 };
	struct cmdline_option option;

	*options = (struct boot_options){ .test_regions = true };
	while (of_next_option(tree, &cursor, &option)) {
		if (!option.valid) {
			OF_FINDING(tree, OF_BAD_OPTION, command_line,
				   "%s is ignored; the form is %s",
				   text_escape(option.word, option.length).text, option.usage);
			continue;
		}
		options->memblock_debug |= option.key == OPTION_MEMBLOCK_DEBUG;
		options->bootmem_debug |= option.key == OPTION_BOOTMEM_DEBUG;
		options->memtest |= option.key == OPTION_MEMTEST;
		if (option.key == OPTION_VMALLOC)
			options->vmalloc = option.value;
		if (option.key == OPTION_TEST_REGIONS)
			options->test_regions = option.value;
		if (option.key == OPTION_MONITOR)
			options->monitor = (enum monitor_stage)option.value;
	}
}

/* A property's first string; "" if there is none. */
static const char *read_string(const struct of_tree *tree, const struct of_node *node,
			       const char *property)
{
	int length;
	const char *text = fdt_getprop(tree->fdt, node->offset, property, &length);

	if (!text || !length)
		return "";
	if (memchr(text, '\0', length))
		return text;
	OF_FINDING(tree, OF_MALFORMED, node->owner, "%s is not a string; it is ignored", property);
	return "";
}

static void read_strings(struct of_tree *tree)
{
	const struct of_node root = of_node_at(tree, 0, NULL), chosen = of_chosen(tree);

	tree->model = read_string(tree, &root, "model");
	if (!*tree->model)
		tree->model = read_string(tree, &root, "compatible");
	tree->bootargs = read_string(tree, &chosen, "bootargs");
}

int of_tree_open(struct of_tree *tree, const void *blob, size_t available)
{
	int error;

	tree->error = of_blob_fault(blob, available, &error);
	if (tree->error)
		return error;
	tree->fdt = blob;
	tree->status = 0;

	/* A dry run of the real passes, so that the count cannot drift from what they do. */
	tree->ranges = 0;
	tree->counting = true;
	read_strings(tree);
	of_add_memory(tree);
	of_reserve_fixed(tree);
	of_reserve_sized(tree);
	tree->counting = false;
	if (tree->ranges > OF_MAX_RANGES) {
		tree->error = "the device tree has more ranges than the limit of 4096";
		return -E2BIG;
	}

	read_strings(tree);
	read_options(tree);
	return 0;
}

int of_use_tables(struct of_tables *tables)
{
	if (memblock.memory.cnt > ARRAY_SIZE(tables->memory) ||
	    MAX(memblock.reserved.cnt, memblock.physmem.cnt) > OF_TABLE_RANGES ||
	    claims_use_array(tables->claims, ARRAY_SIZE(tables->claims)))
		return -ENOMEM;
	memblock_use_array(&memblock.memory, tables->memory, ARRAY_SIZE(tables->memory));
	memblock_use_array(&memblock.reserved, tables->reserved, ARRAY_SIZE(tables->reserved));
	memblock_use_array(&memblock.physmem, tables->physmem, ARRAY_SIZE(tables->physmem));
	return 0;
}
