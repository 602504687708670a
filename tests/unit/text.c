/* Text going in (the command line) and out (numbers and names). */
#include <drivers/of/cmdline.h>
#include <mm/common/format.h>
#include <mm/log.h>
#include <mm/text.h>
#include <stdio.h>
#include <tests/unit/unit.h>

static bool parse(const char *text, uint64_t *value)
{
	return cmdline_parse_size(text, text + strlen(text), value);
}

TEST(sizes_parse)
{
	static const char *const good[] = { "1073741824", "0x40000000", "0X400m",
					    "1g",	  "1048576K",	"1GB",
					    "1GiB",	  "02000M",	"1024mb" };
	static const char *const bad[] = { "",
					   "M",
					   "0x",
					   "-1",
					   "1Mi",
					   "1MBB",
					   "08",
					   "1B",
					   "1.5G",
					   "17179869184G",
					   "18446744073709551616" };
	uint64_t value;

	for (size_t i = 0; i < ARRAY_SIZE(good); i++)
		assert_true(parse(good[i], &value) && value == 1U << 30);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(parse(bad[i], &value));
}

TEST(only_our_options_are_picked_out)
{
	static const char text[] =
		" memx=1 a=\"b mem=1\"\tmem=\"4k@8\" reserve=1 monitor -- memtest";
	struct cmdline line = { text, text + strlen(text) };
	struct cmdline_option option;

	assert_true(cmdline_next(&line, &option) && option.key == OPTION_MEM && option.valid);
	assert_true(option.value == 4096 && option.has_base && option.base == 8);
	assert_true(cmdline_next(&line, &option) && option.key == OPTION_RESERVE && !option.valid);
	assert_true(cmdline_next(&line, &option) && option.value == MONITOR_MEMBLOCK);
	assert_false(cmdline_next(&line, &option));
}

TEST(a_dash_is_an_underscore_and_t_is_a_unit)
{
	static const char text[] = "test-regions=off mem=2t";
	struct cmdline line = { text, text + strlen(text) };
	struct cmdline_option option;

	assert_true(cmdline_next(&line, &option) && option.key == OPTION_TEST_REGIONS &&
		    option.valid);
	assert_true(cmdline_next(&line, &option) && option.value == 1ULL << 41);
}

TEST(sizes_at_their_edges)
{
	static const struct {
		const char *text;
		uint64_t value;
	} good[] = { { "0", 0 },
		     { "0k", 0 },
		     { "9", 9 },
		     { "0xA", 10 },
		     { "0xaFf9", 0xaff9 },
		     { "18446744073709551615", UINT64_MAX },
		     { "16777215T", 16777215ULL << 40 } };
	static const char *const bad[] = {
		"0xg", "0x`", "0x/", "0x:", "0x@", "1x1", "1Ki", "1Kb1"
	};
	uint64_t value;

	for (size_t i = 0; i < ARRAY_SIZE(good); i++)
		assert_true(parse(good[i].text, &value) && value == good[i].value);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(parse(bad[i], &value));
}

/* As in Linux, quotes go around a whole word or around its value. */
TEST(words_lose_their_quotes)
{
	static const char text[] = "\"a=b c\"\rd=\"\"\ne=f\"g\" \"h\" -x x- --- i= j=\"";
	static const char *const expected[][2] = {
		{ "a", "b c" }, { "d", "" },	 { "e", "f\"g\"" }, { "h", NULL }, { "-x", NULL },
		{ "x-", NULL }, { "---", NULL }, { "i", "" },	    { "j", "" }
	};
	struct cmdline line = { text, text + strlen(text) };
	struct cmdline_word word;

	for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
		const char *const value = expected[i][1];

		assert_true(cmdline_next_word(&line, &word));
		assert_true(cmdline_word_is(&word, expected[i][0]));
		assert_int_equal(!word.value, !value);
		if (value) {
			assert_int_equal(word.value_end - word.value, strlen(value));
			assert_memory_equal(word.value, value, strlen(value));
		}
	}
	assert_false(cmdline_next_word(&line, &word));
}

TEST(each_option_has_its_own_form)
{
	static const struct {
		const char *text;
		bool is_valid;
	} rows[] = { { "mem", false },
		     { "mem=0", false },
		     { "mem=1@", false },
		     { "mem=1@0", true },
		     { "reserve=1@0", true },
		     { "vmalloc=1@0", false },
		     { "vmalloc=1", true },
		     { "memblock=debugs", false },
		     { "memblock", false },
		     { "memblock=debug", true },
		     { "test_regions=on", true },
		     { "test_regions=no", false },
		     { "monitor=", false },
		     { "monitor=page", false },
		     { "memtest=1", false },
		     { "bootmem_debug", true } };
	struct cmdline_option option;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct cmdline line = { rows[i].text, rows[i].text + strlen(rows[i].text) };

		assert_true(cmdline_next(&line, &option));
		assert_int_equal(option.valid, rows[i].is_valid);
	}
}

TEST(numbers_print)
{
	assert_string_equal(ADDR_TEXT(0x12), "0x00000012");
	assert_string_equal(HEX_TEXT(0), "0x0");
	assert_string_equal(SPAN_TEXT(1ULL << 63, 1ULL << 63),
			    "[0x8000000000000000-0xffffffffffffffff]");
	assert_string_equal(SIZE_TEXT(UINT64_MAX), "18446744073709551615 B");
	assert_string_equal(SIZE_TEXT(1025 * KIB), "1025 KiB");
	assert_string_equal(SHORT_SIZE_TEXT(1025 * KIB), "1025 KiB");
	assert_string_equal(SHORT_SIZE_TEXT(64 * MIB - 4096), "63.9 MiB");
	assert_string_equal(SHORT_SIZE_TEXT(1536), "1.5 KiB");
	assert_string_equal(SHORT_SIZE_TEXT(0), "0 B");
}

TEST(names_are_escaped_and_cut)
{
	char name[1000] = "";

	assert_string_equal(SAFE_TEXT("\xc3\xa9\t\xc2\x9b\xc0\x80\xe2\x82"),
			    "\xc3\xa9\\x09\\xc2\\x9b\\xc0\\x80\\xe2\\x82");
	memset(name, '\n', sizeof(name) - 1);
	assert_non_null(strstr(SAFE_TEXT(name), "\\x0a..."));
}

static char flushed[200];

static void flush(const char *text)
{
	assert_true(strlen(text) == 7);
	strncat(flushed, text, 7);
}

/* In pieces, and cut off; both against the C library. */
__attribute__((format(printf, 1, 2))) static void assert_formats(const char *format, ...)
{
	char expected[200], piece[8] = "", cut[8] = "";
	struct text_sink sinks[] = { { piece, sizeof(piece), 0, flush },
				     { cut, sizeof(cut), 0, NULL } };
	va_list args;

	flushed[0] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(sinks); i++) {
		va_start(args, format);
		earlymem_vformat(&sinks[i], format, args);
		va_end(args);
	}
	va_start(args, format);
	vsnprintf(expected, sizeof(expected), format, args);
	va_end(args);
	assert_string_equal(strncat(flushed, piece, sizeof(flushed) - strlen(flushed) - 1),
			    expected);
	expected[7] = '\0';
	assert_string_equal(cut, expected);
}

TEST(the_small_printf_agrees_with_the_c_librarys)
{
	assert_formats("%s|%-9s|%10s|%2s|%c%%", "a", "bc", "def", "ghij", 'k');
	assert_formats("%d %d %4d %ld %u %lu", 0, -1, 19, -5000000000L, ~0U, ~0UL);
	assert_formats("%x %08x %lx %04u", 0U, 0xabcU, 1UL << 40, 7U);
}

TEST(the_small_printf_knows_every_size_and_flag_of_an_integer)
{
	assert_formats("%zu %zx %zd %td", sizeof(long), SIZE_MAX, (size_t)-2, (ptrdiff_t)-3);
	assert_formats("%llx %lld %llu %jd", 1ULL << 60, -(1LL << 62), ~0ULL, INTMAX_MIN);
	assert_formats("%hhu %hhd %hx %hd %i", (unsigned char)200, (signed char)-128,
		       (unsigned short)0xfffe, (short)-2, INT32_MIN);
	assert_formats("%#x %#x %#010x %X %#X %o %#o", 0U, 10U, 255U, 0xabU, 0xabU, 8U, 8U);
	assert_formats("%+d % d %5d|%-5d|%05d|%.3d|%6.3x|%.0d|", 1, 2, -3, -4, -5, -6, 7U, 0);
	assert_formats("%*d|%*d|%.*s|%.2s|%3c|%p", 4, 1, -4, 2, 3, "abcdef", "a", 'b', flushed);
}

static const char *formatted(const char *format, ...)
{
	static char text[40];
	struct text_sink sink = { text, sizeof(text), 0, NULL };
	va_list args;

	va_start(args, format);
	earlymem_vformat(&sink, format, args);
	va_end(args);
	return text;
}

TEST(the_small_printf_ranks_flags_and_stops_at_an_unknown_conversion)
{
	/* In variables, because a compiler warns of such formats. */
	const char *volatile const ranked = "%+ d|% +d|%-05d|%05.2d|";
	const char *volatile const unknown = "%s %f %d\n";

	/* NOLINTNEXTLINE(clang-diagnostic-format): the flags conflict on purpose. */
	assert_formats(ranked, 1, 2, 3, 4);
	assert_string_equal(formatted(unknown, (char *)NULL, 1.0, 2), "(null) %f %d\n");
}

TEST(utf_8_at_its_edges)
{
	static const char *const shown[] = { " ",
					     "~",
					     "\xc2\xa0",
					     "\xdf\xbf",
					     "\xe0\xa0\x80",
					     "\xe2\x80\xa7",
					     "\xe2\x80\xaf",
					     "\xe2\x81\xa5",
					     "\xe2\x81\xaa",
					     "\xed\x9f\xbf",
					     "\xee\x80\x80",
					     "\xef\xbf\xbd",
					     "\xf0\x90\x80\x80",
					     "\xf4\x8f\xbf\xbf" };
	/* NOLINTBEGIN(misc-misleading-bidirectional): these are what must not get through. */
	static const char *const escaped[] = { "\x1f",
					       "\x7f",
					       "\x80",
					       "\xc1\xbf",
					       "\xc2\x9f",
					       "\xc2 ",
					       "\xe0\x9f\xbf",
					       "\xe2\x80\xa8",
					       "\xe2\x80\xae",
					       "\xe2\x81\xa6",
					       "\xe2\x81\xa9",
					       "\xed\xa0\x80",
					       "\xed\xbf\xbf",
					       "\xef\xbf\xbe",
					       "\xef\xbf\xbf",
					       "\xf0\x8f\xbf\xbf",
					       "\xf4\x90\x80\x80",
					       "\xf8\x90\x80\x80" };
	/* NOLINTEND(misc-misleading-bidirectional) */

	for (size_t i = 0; i < ARRAY_SIZE(shown); i++)
		assert_int_equal(text_printable_length(shown[i], strlen(shown[i])),
				 strlen(shown[i]));
	for (size_t i = 0; i < ARRAY_SIZE(escaped); i++)
		assert_int_equal(text_printable_length(escaped[i], strlen(escaped[i])), 0);
}
