/* Mistakes in a source that dtc only calls a syntax error. */
#include <ctype.h>
#include <mm/text.h>
#include <scripts/dtmem/read/internal.h>

#define NO_BREAK_SPACE 0xa0

/* The length of a space such as the no-break one, in UTF-8 or Latin-1; 0 if none starts here. */
static size_t odd_space_length(const char *text)
{
	uint32_t code;
	const size_t length = text_decode(text, strnlen(text, 4), &code);

	if (!length)
		return (unsigned char)*text == NO_BREAK_SPACE;
	if (code == NO_BREAK_SPACE || (code >= 0x2000 && code <= 0x200a) || code == 0x202f ||
	    code == 0x205f || code == 0x3000)
		return length;
	return 0;
}

/* The length of a colour code without its escape character, such as "[1;32m"; else 0. */
static size_t colour_length(const char *text)
{
	size_t length;

	if (*text != '[')
		return 0;
	length = 1 + strspn(text + 1, "0123456789;");
	return text[length] == 'm' || text[length] == 'K' ? length + 1 : 0;
}

/* The length of an odd space or a terminal's colour code that starts here; else 0. */
static size_t pasted_length(const char *text)
{
	static const char plain_font[] = "\033(B"; /* `tput sgr0` begins with this */

	if (*text != '\033')
		return odd_space_length(text);
	if (!strncmp(text, plain_font, strlen(plain_font)))
		return strlen(plain_font);
	return colour_length(text + 1) ? 1 + colour_length(text + 1) : 0;
}

/* The length of the comment that starts here; else 0. */
static size_t comment_length(const char *text)
{
	const char *end;

	if (text[0] == '/' && text[1] == '/')
		return strcspn(text, "\n");
	end = text[0] == '/' && text[1] == '*' ? strstr(text + 2, "*/") : NULL;
	return end ? end + 2 - text : 0;
}

void clean_pasted_text(struct bytes *source)
{
	const char *from = source->data;
	char *to = source->data;
	bool in_string = false;

	while (*from) {
		const size_t pasted = pasted_length(from);
		size_t length = in_string ? 0 : comment_length(from);

		/*
		 * Drop a colour code anywhere. Leave an odd space in a string, where it may be
		 * meant.
		 */
		if (pasted && (*from == '\033' || !in_string)) {
			if (*from != '\033')
				*to++ = ' ';
			from += pasted;
			continue;
		}
		if (*from == '"' || *from == '\n')
			in_string = *from == '"' && !in_string;
		if (!length)
			length = *from == '\\' && from[1] ? 2 : 1;
		while (length--)
			*to++ = *from++;
	}
	*to = '\0';
	source->size = to - source->data;
}

static bool is_in_capitals(struct span word)
{
	return word.length > 1 &&
	       strspn(word.text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == word.length;
}

/* The first word of a line that stands where only a macro could. */
static struct span unexpanded_name(const char *line)
{
	bool in_cells = false, in_string = false;

	for (const char *text = line; *text && *text != '\n';) {
		struct span word = { text, 0 };

		while (isalnum((unsigned char)text[word.length]) || text[word.length] == '_')
			word.length++;
		if (word.length && !in_string && !isdigit((unsigned char)*text) &&
		    (text == line || !strchr("&@/{", text[-1])) && text[word.length] != ':' &&
		    (in_cells || is_in_capitals(word)))
			return word;
		in_string ^= *text == '"';
		if (!in_string && (*text == '<' || *text == ';'))
			in_cells = *text == '<';
		text += MAX(word.length, 1);
	}
	return (struct span){ NULL, 0 };
}

/* The first thing in a line that pasting has left there, outside strings and comments; or NULL. */
static const char *leftover_in(const char *line)
{
	bool in_string = false;

	for (const char *text = line; *text && *text != '\n'; text++) {
		if (in_string && *text == '\\' && text[1])
			text++;
		else if (*text == '"')
			in_string = !in_string;
		else if (!in_string && comment_length(text))
			text += comment_length(text) - 1;
		else if (!in_string && (!isascii(*text) || *text == '\033' || colour_length(text)))
			return text;
	}
	return NULL;
}

/* The line that dtc's error names; "" if it is no syntax error, or the line cannot be found. */
static const char *faulty_line(const struct blob *source)
{
	const char *const end = strstr(source->error, " syntax error");
	const char *const own = strstr(source->error, ": line ");
	const char *const other = strstr(source->error, "Error: ");
	struct span file = { "<stdin>", strlen("<stdin>") };
	const char *number, *line;

	/* "line 6.61-62 syntax error", or "Error: soc.dtsi:6.61-62 syntax error". */
	if (!end || (!own && !other))
		return "";
	number = own ? own + strlen(": line ") : (const char *)memrchr(other, ':', end - other) + 1;
	if (!own && number > other + strlen("Error: "))
		file = (struct span){ other + strlen("Error: "),
				      number - 1 - other - strlen("Error: ") };
	line = find_source_line(source->bytes.data, file, strtol(number, NULL, 10));
	return line ? line : "";
}

static bool has_label_path_in(const char *line)
{
	char *const copy = format_text("%.*s", (int)strcspn(line, "\n"), line);
	const bool found = has_label_paths((struct bytes){ copy, strlen(copy) });

	free(copy);
	return found;
}

void explain_syntax_error(struct blob *source)
{
	const char *const line = faulty_line(source), *const leftover = leftover_in(line);
	const struct span name = unexpanded_name(line);
	char *const end = source->error + strlen(source->error);
	const size_t room = sizeof(source->error) - strlen(source->error);
	uint32_t code;

	if (leftover && colour_length(leftover)) {
		snprintf(end, room, "; %.*s is what is left of a terminal's colour code: remove it",
			 (int)colour_length(leftover), leftover);
	} else if (leftover) {
		if (!text_decode(leftover, strnlen(leftover, 4), &code))
			code = (unsigned char)*leftover;
		snprintf(end, room,
			 "; the line has the character U+%04X, perhaps from pasting: type it "
			 "again in plain ASCII",
			 (unsigned int)code);
	} else if (has_label_path_in(line)) {
		snprintf(end, room,
			 "; this dtc cannot read &{label/path}, and no node was found with that "
			 "label: check the label, or use dtc 1.7");
	} else if (name.length && name.length < 100) {
		snprintf(end, room,
			 "; %.*s is not defined: include its header, or give -D %.*s=VALUE",
			 (int)name.length, name.text, (int)name.length, name.text);
	}
}
