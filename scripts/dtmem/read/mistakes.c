/* Two mistakes in a source that dtc only calls a syntax error. */
#include <ctype.h>
#include <scripts/dtmem/read/internal.h>

/* The bytes of a space that only looks like one, or of a terminal's colour code; else 0. */
static size_t pasted_length(const char *text)
{
	static const char *const spaces[] = { "\xc2\xa0", "\xe2\x80\x87", "\xe2\x80\xaf",
					      "\xe2\x80\x89", "\xa0" };

	for (size_t i = 0; (unsigned char)*text >= 0x80 && i < ARRAY_SIZE(spaces); i++)
		if (!strncmp(text, spaces[i], strlen(spaces[i])))
			return strlen(spaces[i]);
	if (text[0] == '\033' && text[1] == '[') {
		const size_t length = 2 + strspn(text + 2, "0123456789;");

		return text[length] == 'm' || text[length] == 'K' ? length + 1 : 0;
	}
	return 0;
}

/* The bytes of the comment that starts here; else 0. */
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

		/* A colour code goes wherever it is. In a string, a space is its author's. */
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

void suggest_define(struct blob *source)
{
	const char *const end = strstr(source->error, " syntax error");
	const char *const own = strstr(source->error, ": line "), *const other = strstr(
									  source->error, "Error: ");
	struct span file = { "<stdin>", strlen("<stdin>") }, name;
	const size_t used = strlen(source->error);
	const char *number, *line;

	/* "line 6.61-62 syntax error", or "Error: soc.dtsi:6.61-62 syntax error". */
	if (!end || (!own && !other))
		return;
	number = own ? own + strlen(": line ") : (const char *)memrchr(other, ':', end - other) + 1;
	if (!own && number > other + strlen("Error: "))
		file = (struct span){ other + strlen("Error: "),
				      number - 1 - other - strlen("Error: ") };
	line = find_source_line(source->bytes.data, file, strtol(number, NULL, 10));
	name = unexpanded_name(line ? line : "");
	if (name.length && name.length < 100)
		snprintf(source->error + used, sizeof(source->error) - used,
			 "; %.*s is not defined: include its header, or give -D %.*s=VALUE",
			 (int)name.length, name.text, (int)name.length, name.text);
}
