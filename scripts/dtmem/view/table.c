/* The table for people. One fact a line, so that two versions of a tree diff well. */
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BOLD "\033[1m"
#define DIM "\033[2m"
#define RED "\033[1;31m"
#define YELLOW "\033[33m"
#define CYAN "\033[36m"
#define PLAIN "\033[0m"

struct table {
	const struct report *report;
	int digits;
};

static void set_style(const char *style)
{
	static int coloured = -1;

	if (coloured < 0) {
		const char *const terminal = getenv("TERM"), *const refused = getenv("NO_COLOR");

		coloured = isatty(STDOUT_FILENO) && !(refused && *refused) &&
			   !(terminal && !strcmp(terminal, "dumb"));
	}
	if (coloured)
		fputs(style, stdout);
}

static void end_line(void)
{
	set_style(PLAIN);
	putchar('\n');
}

static void show_row(const struct map_row *row, void *context)
{
	const struct table *table = context;
	const struct claim *rival = rival_of(table->report, row);

	set_style(rival ? RED : row->kind == MAP_BANK ? BOLD : row->kind == MAP_FREE ? DIM : "");
	printf("  %s %12s  %s", row_range(row, table->digits).text, SHORT_SIZE_TEXT(row->size),
	       row->kind == MAP_BANK ? "" : "  ");
	if (row->claim)
		printf("%-9s %s%s%s", map_row_kind_name(row), OWNER_TEXT(row->claim->owner),
		       map_row_remark(row), rival ? "  <- overlap" : "");
	else
		fputs(map_row_kind_name(row), stdout);
	end_line();
}

static void show_totals(void)
{
	const struct totals totals = count_totals();

	if (totals.ram)
		printf("  total: RAM %s, reserved %s, no-map %s, free %s\n",
		       SHORT_SIZE_TEXT(totals.ram), SHORT_SIZE_TEXT(totals.reserved),
		       SHORT_SIZE_TEXT(totals.nomap), SHORT_SIZE_TEXT(totals.free));
}

static void style_finding(bool on, enum of_severity severity)
{
	static const char *const styles[] = {
		[OF_ERROR] = RED,
		[OF_WARNING] = YELLOW,
		[OF_NOTE] = CYAN,
	};

	set_style(on ? styles[severity] : PLAIN);
}

static void show_findings(const struct report *report)
{
	for (size_t i = 0; i < report->finding_count; i++) {
		fputs("  ", stdout);
		put_finding(stdout, &report->findings[i], style_finding);
		putchar('\n');
	}
	if (!memblock_phys_mem_size())
		puts("  hint: to place its sized regions, name the board's RAM: "
		     "--append mem=1G@0x80000000");
	if (!report->finding_count)
		puts("  no findings");
}

void show_table(const struct report *report)
{
	static bool after_another;
	struct table table = { report, address_digits() };

	if (after_another)
		putchar('\n');
	after_another = true;
	set_style(BOLD);
	put_escaped(stdout, report->file);
	printf(": %s", *report->model ? SAFE_TEXT(report->model) : "(no model)");
	end_line();
	memory_map_walk(show_row, &table);
	show_totals();
	show_findings(report);
}
