/* Words and sizes, by <drivers/of/cmdline.h> and the options in docs/device-tree.md. */
#include <drivers/of/tree.h>
#include <libfdt.h>
#include <stdio.h>
#include <tests/unit/unit.h>

static struct cmdline line_of(const char *text)
{
	return (struct cmdline){ text, text + strlen(text) };
}

static bool parse(const char *text, uint64_t *size)
{
	return cmdline_parse_size(text, text + strlen(text), size);
}

TEST(sizes_in_every_form)
{
	static const struct {
		const char *text;
		uint64_t size;
	} sound[] = { { "0", 0 },	   { "19", 19 },	  { "017", 15 },
		      { "0XAf", 0xaf },	   { "0x1bK", 27 << 10 }, { "9kb", 9 << 10 },
		      { "1MiB", 1 << 20 }, { "1gIB", 1 << 30 },	  { "3T", 3ULL << 40 } };
	static const char *const unsound[] = { "",	"K",   "0x",   "08",  "1a",
					       "0xg",	"0x/", "1KxB", "1Ki", "1KBB",
					       "1KiBB", "1Kx", "1Kix", "1B",  "16777216T" };
	uint64_t size;

	for (size_t i = 0; i < ARRAY_SIZE(sound); i++) {
		assert_true(parse(sound[i].text, &size));
		assert_int_equal(size, sound[i].size);
	}
	for (size_t i = 0; i < ARRAY_SIZE(unsound); i++)
		assert_false(parse(unsound[i], &size));
}

TEST(words_split_at_white_space_outside_quotes)
{
	/* A line, and each of its words as <name> or <name|value>. */
	static const char *const rows[][2] = {
		{ " a\tb\nc\vd\fe\rf\bg ", "<a><b><c><d><e><f\bg>" },
		{ "a=\"b c\" d", "<a|b c><d>" },
		{ "\"a=b c\" \"d e\"", "<a|b c><d e>" },
		{ "a=\"b c", "<a|b c>" },
		{ "a=b\"c\"", "<a|b\"c\">" },
		{ "a=\"", "<a|>" },
		{ "a= b=\"\" c==", "<a|><b|><c|=>" },
		{ "-a --- -- b", "<-a><--->" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct cmdline line = line_of(rows[i][0]);
		struct cmdline_word word;
		char found[64] = "", *end = found;

		while (cmdline_next_word(&line, &word)) {
			end += sprintf(end, "<%.*s", (int)(word.name_end - word.name), word.name);
			if (word.value) {
				assert_true(word.value <= word.value_end);
				end += sprintf(end, "|%.*s", (int)(word.value_end - word.value),
					       word.value);
			}
			end += sprintf(end, ">");
		}
		assert_string_equal(found, rows[i][1]);
		assert_false(cmdline_next_word(&line, &word));
	}
}

TEST(only_known_options_are_picked_out)
{
	struct cmdline line = line_of("bootmemxdebug mem-est monitor=bootmem x bootmem-debug y");
	struct cmdline_option option;

	assert_true(cmdline_next(&line, &option));
	assert_true(option.key == OPTION_MONITOR && option.value == MONITOR_BOOTMEM);
	assert_true(cmdline_next(&line, &option));
	assert_true(option.key == OPTION_BOOTMEM_DEBUG && option.valid);
	assert_false(cmdline_next(&line, &option));
}

TEST(a_later_option_leaves_the_earlier_ones_set)
{
	static uint64_t blob[32];
	struct of_tree tree = { .append = "memtest bootmem_debug memblock=debug vmalloc=1M" };

	fdt_create_empty_tree(blob, sizeof(blob));
	assert_int_equal(of_tree_open(&tree, blob, sizeof(blob)), 0);
	assert_true(tree.options.memtest && tree.options.bootmem_debug &&
		    tree.options.memblock_debug && tree.options.test_regions);

	tree.append = "test_regions=off monitor=pages";
	assert_int_equal(of_tree_open(&tree, blob, sizeof(blob)), 0);
	assert_false(tree.options.memtest || tree.options.bootmem_debug ||
		     tree.options.memblock_debug || tree.options.test_regions);
	assert_int_equal(tree.options.monitor, MONITOR_PAGES);
}
