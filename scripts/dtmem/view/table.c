/* The table for people. One fact a line, so that two versions of a tree diff well. */
#include <drivers/of/linux.h>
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
	/* Without RAM there are no free rows, so the gaps between the claims are shown. */
	phys_addr_t claimed_to;
	phys_addr_t claimed;
	phys_addr_t gaps;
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

static void show_gap(struct table *table, const struct map_row *row)
{
	const struct map_row gap = { .kind = MAP_FREE,
				     .base = table->claimed_to,
				     .size = row->base - table->claimed_to };
	const phys_addr_t end = row->base + row->size;

	if (table->claimed_to && table->claimed_to < row->base) {
		set_style(DIM);
		printf("  %s %12s    gap", row_range(&gap, table->digits).text,
		       SHORT_SIZE_TEXT(gap.size));
		end_line();
		table->gaps += gap.size;
	}
	if (end > table->claimed_to)
		table->claimed += end - MAX(row->base, table->claimed_to);
	table->claimed_to = MAX(table->claimed_to, end);
}

static void show_owner(const struct report *report, const struct map_row *row)
{
	const char *const remark = load_remark(report, row->claim);

	printf("%-9s %s%s%s%s%s", map_row_kind_name(row), OWNER_TEXT(row->claim->owner),
	       label_and_users(report, row->claim->owner).text, remark ? ", " : "",
	       remark ? remark : "", map_row_remark(row));
	if (of_linux_is_estimate(report->tree, row->claim))
		fputs(" (estimate)", stdout);
}

static void show_row(const struct map_row *row, void *context)
{
	static const char *const styles[] = {
		[MAP_BANK] = BOLD, [MAP_CLAIM] = "", [MAP_FREE] = DIM
	};
	struct table *table = context;
	const struct claim *overlapped = overlapped_by(table->report, row);

	if (!memblock_phys_mem_size())
		show_gap(table, row);
	set_style(overlapped ? RED : styles[row->kind]);
	printf("  %s %12s  %s", row_range(row, table->digits).text, SHORT_SIZE_TEXT(row->size),
	       row->kind == MAP_BANK ? "" : "  ");
	if (row->claim)
		show_owner(table->report, row);
	else
		fputs(map_row_kind_name(row), stdout);
	if (overlapped)
		fputs("  <- overlap", stdout);
	end_line();
}

static void show_without_ram(const struct table *table)
{
	const struct report *const report = table->report;
	uint64_t waiting = 0;

	for (size_t i = 0; i < report->pending_count; i++) {
		const struct pending *const region = &report->pending[i];

		printf("  %-*s %12s    %-9s %s%s\n", 2 * table->digits + 5, "waiting for RAM",
		       SHORT_SIZE_TEXT(region->size), claim_kind_name(region->kind),
		       OWNER_TEXT(region->owner), label_and_users(report, region->owner).text);
		waiting += MIN(region->size, UINT64_MAX - waiting);
	}
	printf("  total: fixed %s, gaps %s, waiting for RAM %s\n", SHORT_SIZE_TEXT(table->claimed),
	       SHORT_SIZE_TEXT(table->gaps), SHORT_SIZE_TEXT(waiting));
}

static void show_totals(void)
{
	const struct totals totals = count_totals();

	printf("  total: RAM %s, reserved %s, no-map %s, free %s\n", SHORT_SIZE_TEXT(totals.ram),
	       SHORT_SIZE_TEXT(totals.reserved), SHORT_SIZE_TEXT(totals.nomap),
	       SHORT_SIZE_TEXT(totals.free));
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

static void show_hint(const struct report *report)
{
	uint64_t base;
	/* Trees that leave RAM to the loader mostly write 0 for the base too, so 0 is no hint. */
	const bool has_base = of_empty_bank(report->tree, &base) && base;

	printf("  hint: to check it with the board's RAM, add --append mem=SIZE@%s\n",
	       has_base ? HEX_TEXT(base) : "BASE");
}

static void show_line(const char *text)
{
	fputs("  ", stdout);
	put_escaped(stdout, text);
	putchar('\n');
}

static void show_findings(const struct report *report)
{
	for (size_t i = 0; i < report->changes.count; i++)
		show_line(report->changes.items[i]);
	for (size_t i = 0; i < report->finding_count; i++)
		put_finding(stdout, &report->findings[i], "  ", style_finding);
	if (!memblock_phys_mem_size())
		show_hint(report);
	if (!report->finding_count)
		puts(report->known_count ? "  no new findings" : "  no findings");
}

static void show_account(const struct account *account)
{
	set_style(BOLD);
	fputs("  where the RAM went:", stdout);
	end_line();
	for (size_t i = 0; i < account->count; i++) {
		const struct account_row *const row = &account->rows[i];

		printf("  %12s  ", SHORT_SIZE_TEXT(row->size));
		put_escaped(stdout, row->what);
		printf("%s%s%s\n", row->is_worked_out ? " (worked out)" : "",
		       row->remark ? ": " : "", row->remark ? row->remark : "");
	}
	set_style(BOLD);
	printf("  %12s  RAM", SHORT_SIZE_TEXT(account->ram));
	end_line();
}

void show_table(const struct report *report)
{
	static bool after_another;
	struct table table = { .report = report, .digits = address_digits() };

	if (after_another)
		putchar('\n');
	after_another = true;
	set_style(BOLD);
	put_escaped(stdout, report->file);
	printf(": %s", *report->model ? SAFE_TEXT(report->model) : "(no model)");
	end_line();
	if (report->input->remark)
		show_line(report->input->remark);
	memory_map_walk(show_row, &table);
	if (memblock_phys_mem_size())
		show_totals();
	else
		show_without_ram(&table);
	show_findings(report);
	if (report->account.count)
		show_account(&report->account);
}
