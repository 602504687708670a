/*
 * The picture. Sizes span six orders of magnitude, so it has two scales: a strip shows each bank
 * in proportion, and below it every range has a row whose bar grows with the log of its size.
 */
#include <scripts/dtmem/view/canvas.h>
#include <scripts/dtmem/view/view.h>
#include <string.h>

#define WIDTH 940.0
#define MARGIN 20.0
#define INNER (WIDTH - 2 * MARGIN)
#define COLUMNS ((int)(INNER / CHAR_WIDTH))
#define ROW 20.0
#define BAR 120.0
#define STRIP 22.0
#define MAX_FINDINGS 40

#define STRONG "font-weight=\"bold\""
#define FAINT "fill=\"#59636e\""
#define ALARM "fill=\"#c4001a\" font-weight=\"bold\""

enum look {
	FREE,
	RESERVED,
	REUSABLE,
	NOMAP,
	CONFLICT
};

static const struct {
	const char *name;
	struct style style;
} looks[] = {
	[FREE] = { "free", { "#e4f3e6", "#7fae86" } },
	[RESERVED] = { "reserved", { "#7aa7e0", "#2c5c9c" } },
	[REUSABLE] = { "reusable", { "#cdb8ee", "#6f4bab" } },
	[NOMAP] = { "no-map", { HATCHED, "#a86b00" } },
	[CONFLICT] = { "overlap", { "#e5484d", "#9c0014" } },
};

struct picture {
	const struct report *report;
	int digits;
	struct map_row bank; /* the bank that was drawn last */
	double strip_y;
	bool past_bank;
	const struct claim *furthest; /* the drawn claim that ends last, perhaps in the next bank */
};

static double y; /* the top of what is drawn next */

static enum look look_of(const struct map_row *row)
{
	if (!row->claim)
		return FREE;
	if (row->claim->kind == CLAIM_NOMAP)
		return NOMAP;
	return row->claim->kind == CLAIM_REUSABLE ? REUSABLE : RESERVED;
}

static void draw_in_strip(const struct picture *picture, phys_addr_t base, phys_addr_t end,
			  enum look look)
{
	const struct map_row *bank = &picture->bank;
	double x, width;

	base = MAX(base, bank->base);
	end = MIN(end, bank->base + bank->size);
	if (base >= end)
		return;
	x = INNER * (double)(base - bank->base) / (double)bank->size;
	width = MAX(INNER * (double)(end - base) / (double)bank->size, 1);
	/* An overlap reaches below the strip, where no later claim can cover it. */
	canvas_box(MARGIN + MIN(x, INNER - width), picture->strip_y, width,
		   STRIP + (look == CONFLICT ? 5 : 0), looks[look].style);
}

static void draw_bank(struct picture *picture, const struct map_row *bank, const char *range)
{
	const struct claim *claim = picture->furthest;
	char heading[128];

	snprintf(heading, sizeof(heading), "RAM %s, %s", range, SHORT_SIZE_TEXT(bank->size));
	canvas_text(MARGIN, y + 24, STRONG, COLUMNS, heading);
	picture->bank = *bank;
	picture->strip_y = y + 32;
	picture->past_bank = false;
	draw_in_strip(picture, bank->base, bank->base + bank->size, FREE);
	if (claim)
		draw_in_strip(picture, claim->base, claim_end(claim),
			      look_of(&(struct map_row){ .claim = claim }));
	y = picture->strip_y + STRIP + 10;
}

static void draw_label(const struct report *report, const struct map_row *row,
		       const struct claim *overlapped, double x)
{
	const int columns = (int)((WIDTH - MARGIN - x) / CHAR_WIDTH);
	const struct safe_text more = label_and_users(report, row->claim->owner);
	char label[3 * sizeof(struct safe_text)];
	const int length = snprintf(label, sizeof(label), "%s%s", OWNER_TEXT(row->claim->owner),
				    map_row_remark(row));

	canvas_text(x, y + 14, overlapped ? ALARM : "", columns, label);
	/* The label and the users go beside the path if there is room, and else below it. */
	if (*more.text && length + (int)strlen(more.text) < columns) {
		canvas_text(x + (length + 1) * CHAR_WIDTH, y + 14, FAINT, columns,
			    more.text + strspn(more.text, ", "));
	} else if (*more.text) {
		y += ROW - 4;
		canvas_text(x, y + 14, FAINT, columns, more.text + strspn(more.text, ", "));
	}
	if (overlapped) {
		y += ROW - 4;
		snprintf(label, sizeof(label), "overlaps %s", OWNER_TEXT(overlapped->owner));
		canvas_text(x, y + 14, "fill=\"#c4001a\"", columns, label);
	}
}

static void draw_range(struct picture *picture, const struct map_row *row, const char *range)
{
	const struct claim *overlapped = overlapped_by(picture->report, row);
	const char *const ink = row->claim ? "" : FAINT;
	const int bits = 64 - __builtin_clzll(row->size);
	const double size_x = MARGIN + (2 * picture->digits + 17) * CHAR_WIDTH;
	const double kind_x = size_x + BAR + 2 * CHAR_WIDTH;

	if (row->claim && !picture->past_bank &&
	    row->base >= picture->bank.base + picture->bank.size) {
		canvas_text(MARGIN, y + 24, STRONG, COLUMNS,
			    memblock_phys_mem_size() ? "Outside RAM" : "No RAM is declared");
		picture->past_bank = true;
		y += 32;
	}
	if (overlapped)
		canvas_box(MARGIN - 6, y, INNER + 12, 2 * ROW - 5,
			   (struct style){ "#ffebe9", "none" });
	canvas_text(MARGIN, y + 14, ink, COLUMNS, range);
	canvas_text(size_x, y + 14,
		    row->claim ? "text-anchor=\"end\"" : "text-anchor=\"end\" " FAINT, COLUMNS,
		    SHORT_SIZE_TEXT(row->size));
	canvas_box(size_x + CHAR_WIDTH, y + 3, BAR * MIN(MAX(bits - 11, 1), 22) / 22, ROW - 6,
		   looks[look_of(row)].style);
	canvas_text(kind_x, y + 14, ink, COLUMNS, map_row_kind_name(row));
	if (row->claim) {
		draw_label(picture->report, row, overlapped, kind_x + 10 * CHAR_WIDTH);
		draw_in_strip(picture, row->base, row->base + row->size, look_of(row));
		if (!picture->furthest || claim_end(row->claim) > claim_end(picture->furthest))
			picture->furthest = row->claim;
	}
	if (overlapped)
		draw_in_strip(picture, MAX(row->base, overlapped->base),
			      MIN(claim_end(row->claim), claim_end(overlapped)), CONFLICT);
	y += ROW;
}

static void draw_row(const struct map_row *row, void *context)
{
	struct picture *picture = context;
	const struct number_text range = row_range(row, picture->digits);

	if (row->kind == MAP_BANK)
		draw_bank(picture, row, range.text);
	else
		draw_range(picture, row, range.text);
}

static void draw_heading(const struct report *report)
{
	const struct totals totals = count_totals();
	char line[2 * sizeof(struct safe_text)];

	canvas_text(MARGIN, y + 32, "font-size=\"16\" " STRONG, COLUMNS * 3 / 4,
		    SAFE_TEXT(*report->model ? report->model : report->file));
	canvas_text(MARGIN, y + 52, FAINT, COLUMNS, SAFE_TEXT(report->file));
	snprintf(line, sizeof(line), "RAM %s: reserved %s, no-map %s, free %s",
		 SHORT_SIZE_TEXT(totals.ram), SHORT_SIZE_TEXT(totals.reserved),
		 SHORT_SIZE_TEXT(totals.nomap), SHORT_SIZE_TEXT(totals.free));
	canvas_text(MARGIN, y + 70, "", COLUMNS, line);
	y += 78;
	if (report->input->remark) {
		canvas_text(MARGIN, y + 10, FAINT, COLUMNS, SAFE_TEXT(report->input->remark));
		y += 18;
	}
}

static void draw_pending(const struct report *report)
{
	char line[3 * sizeof(struct safe_text)];

	if (report->pending_count) {
		canvas_text(MARGIN, y + 24, STRONG, COLUMNS, "Waiting for RAM");
		y += 32;
	}
	for (size_t i = 0; i < report->pending_count; i++, y += ROW) {
		const struct pending *const region = &report->pending[i];

		snprintf(line, sizeof(line), "%s, %s: %s%s", SHORT_SIZE_TEXT(region->size),
			 claim_kind_name(region->kind), OWNER_TEXT(region->owner),
			 label_and_users(report, region->owner).text);
		canvas_text(MARGIN, y + 14, "", COLUMNS, line);
	}
}

static void draw_legend(void)
{
	double x = MARGIN;

	for (size_t i = 0; i < ARRAY_SIZE(looks); i++) {
		canvas_box(x, y + 17, 18, 14, looks[i].style);
		canvas_text(x + 24, y + 28, "", COLUMNS, looks[i].name);
		x += 44 + (double)strlen(looks[i].name) * CHAR_WIDTH;
	}
	canvas_text(WIDTH - MARGIN, y + 28, "text-anchor=\"end\" " FAINT, COLUMNS,
		    "strips are to scale; bars are logarithmic");
	y += 40;
}

static void draw_findings(const struct report *report)
{
	char line[1100];

	for (size_t i = 0; i < MIN(report->finding_count, MAX_FINDINGS); i++) {
		const struct finding *finding = &report->findings[i];
		const enum of_severity severity = of_finding_severity(finding->kind);

		canvas_text(MARGIN, y + 14, severity == OF_ERROR ? ALARM : STRONG, COLUMNS,
			    of_severity_name(severity));
		snprintf(line, sizeof(line), "%s: %s", of_finding_name(finding->kind),
			 finding->message);
		y = canvas_paragraph(MARGIN + 9 * CHAR_WIDTH, y + 14, "", COLUMNS - 9, line) - 10;
	}
	if (report->finding_count > MAX_FINDINGS) {
		snprintf(line, sizeof(line), "and %zu more findings, which the table lists",
			 report->finding_count - MAX_FINDINGS);
		canvas_text(MARGIN, y + 14, STRONG, COLUMNS, line);
		y += ROW;
	}
}

void show_svg(const struct report *report)
{
	struct picture picture = { .report = report, .digits = address_digits() };

	if (y > 0)
		canvas_box(0, y, WIDTH, 1, (struct style){ "#afb8c1", "none" });
	draw_heading(report);
	memory_map_walk(draw_row, &picture);
	draw_pending(report);
	draw_legend();
	draw_findings(report);
	y += 12;
}

void finish_svg(void)
{
	canvas_finish(WIDTH, y);
}
