/* Writing SVG: boxes and lines of text. svg.c decides what to draw. */
#include <mm/port.h>
#include <scripts/dtmem/view/canvas.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LINE_HEIGHT 16

/* The height comes first in the document but is known last, so the body waits here. */
static FILE *body;
static char *body_text;
static size_t body_size;

static FILE *out(void)
{
	if (!body)
		body = open_memstream(&body_text, &body_size);
	if (!body)
		earlymem_panic("out of memory");
	return body;
}

/* Where `text` is after `count` characters, or at its end. */
static const char *skip(const char *text, size_t count)
{
	for (; *text && count; count--)
		do
			text++;
		while ((*text & 0xc0) == 0x80);
	return text;
}

static void put_xml(const char *text, const char *end)
{
	for (; text < end; text++)
		if (strchr("<>&\"'", *text))
			fprintf(out(), "&#%d;", *text);
		else
			fputc(*text, out());
}

static void begin_text(double x, double y, const char *attributes)
{
	fprintf(out(), "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
}

void canvas_box(double x, double y, double width, double height, struct style style)
{
	fprintf(out(),
		"<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\" "
		"stroke=\"%s\"/>\n",
		x, y, width, height, style.fill, style.stroke);
}

void canvas_text(double x, double y, const char *attributes, int columns, const char *text)
{
	const char *const end = text + strlen(text);

	begin_text(x, y, attributes);
	if (skip(text, columns) < end) {
		const char *tail = text;

		while (skip(tail, columns - columns / 3 - 1) < end)
			tail = skip(tail, 1);
		fputs("<title>", out());
		put_xml(text, end);
		fputs("</title>", out());
		put_xml(text, skip(text, columns / 3));
		fputs("&#8230;", out());
		text = tail;
	}
	put_xml(text, end);
	fputs("</text>\n", out());
}

double canvas_paragraph(double x, double y, const char *attributes, int columns, const char *text)
{
	while (*text) {
		const char *const limit = skip(text, columns), *end = limit;

		while (*end && *end != ' ' && end > text)
			end--;
		if (end == text)
			end = limit;
		begin_text(x, y, attributes);
		put_xml(text, end);
		fputs("</text>\n", out());
		text = end + (*end == ' ');
		y += LINE_HEIGHT;
	}
	return y;
}

void canvas_finish(double width, double height)
{
	if (!body)
		return;
	if (fclose(body))
		earlymem_panic("out of memory");
	printf("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
	       "viewBox=\"0 0 %.0f %.0f\" role=\"img\" fill=\"#1f2328\" font-size=\"12\" "
	       "font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\">\n"
	       "<title>Physical memory map</title>\n"
	       "<defs><pattern id=\"hatched\" width=\"8\" height=\"8\" "
	       "patternUnits=\"userSpaceOnUse\"><rect width=\"8\" height=\"8\" fill=\"#ffe9b8\"/>"
	       "<path d=\"M0 8L8 0M-1 1L1-1M7 9L9 7\" stroke=\"#c98a1b\"/></pattern></defs>\n"
	       "<rect x=\"0.5\" y=\"0.5\" width=\"%.0f\" height=\"%.0f\" rx=\"6\" fill=\"#ffffff\" "
	       "stroke=\"#afb8c1\"/>\n%s</svg>\n",
	       width, height, width, height, width - 1, height - 1, body_text);
	free(body_text);
}
