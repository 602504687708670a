/* An SVG document that grows downwards. */
#ifndef DTMEM_CANVAS_H
#define DTMEM_CANVAS_H

/* All text is monospaced, so its width is known without the font. */
#define CHAR_WIDTH 7.3

struct style {
	const char *fill;
	const char *stroke;
};

void canvas_box(double x, double y, double width, double height, struct style style);

/*
 * One line of printable UTF-8 on the baseline `y`, with more SVG `attributes`. Past `columns`
 * characters its middle is left out, and a tooltip has all of it.
 */
void canvas_text(double x, double y, const char *attributes, int columns, const char *text);

/* Print a text in as many lines as it takes. Returns the `y` for the line after the last. */
double canvas_paragraph(double x, double y, const char *attributes, int columns, const char *text);

/* Print the document, if anything was drawn. It has its own background, to suit any page. */
void canvas_finish(double width, double height);

/* A fill with diagonal lines. */
#define HATCHED "url(#hatched)"

#endif
