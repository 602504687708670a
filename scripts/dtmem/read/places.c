/*
 * Where a node was written. `dtc -T` prints one thing a line, indented by a tab a level, with its
 * places in a comment: the first is where the node was opened first.
 */
#include <scripts/dtmem/read/internal.h>
#include <unistd.h>

#define MAX_LEVELS 32

struct span {
	const char *text;
	size_t length;
};

struct line {
	int level;
	bool is_node;
	struct span name;
	struct span places;
};

/* False for a line without places, such as one that closes a node. */
static bool split_line(const char *text, const char *end, struct line *line)
{
	const char *const brace = memmem(text, end - text, " { /* ", strlen(" { /* "));
	const char *const comment = memmem(text, end - text, "; /* ", strlen("; /* "));
	const char *name = text + strspn(text, "\t");

	line->level = (int)(name - text);
	/* Labels come first, and end in a colon. */
	while (name[strcspn(name, " ;\n")] == ' ' && strcspn(name, " ;\n") &&
	       name[strcspn(name, " ;\n") - 1] == ':')
		name += strcspn(name, " ") + 1;
	line->name = (struct span){ name, strcspn(name, " ;\n") };
	line->is_node = brace == name + line->name.length;
	if (!line->is_node && (!comment || *name == '}'))
		return false;
	line->places.text = line->is_node ? brace + strlen(" { /* ") : comment + strlen("; /* ");
	line->places.length = end - line->places.text;
	return true;
}

static bool equals(struct span span, const char *text, size_t length)
{
	return span.text && span.length == length && !memcmp(span.text, text, length);
}

/*
 * Whether the open nodes are the path. In an overlay they are only its end, below __overlay__, as
 * the rest is the fragment's target.
 */
static bool is_path(const struct span *open, int level, const char *path)
{
	const char *end = path + strlen(path) - !strcmp(path, "/");

	for (; level > 0; level--) {
		const char *const slash = memrchr(path, '/', end - path);

		if (level == 2 && equals(open[level], "__overlay__", strlen("__overlay__")))
			return *end != '\0';
		if (!slash || !equals(open[level], slash + 1, end - slash - 1))
			return false;
		end = slash;
	}
	return end == path;
}

/* As the user would name the file: dtc's name is relative to the source's folder. */
static char *file_name(const struct listing *listing, struct span name)
{
	char *folder, *joined, *real, *here, *result;

	if (equals(name, "<stdin>", strlen("<stdin>")))
		return format_text("%s", listing->path);
	folder = folder_of(listing->path);
	joined = format_text("%s/%.*s", *name.text == '/' ? "" : folder, (int)name.length,
			     name.text);
	real = realpath(joined, NULL);
	here = getcwd(NULL, 0);
	if (real && here && *listing->path != '/' && !strncmp(real, here, strlen(here)) &&
	    real[strlen(here)] == '/')
		result = format_text("%s", real + strlen(here) + 1);
	else
		result = real ? format_text("%s", real) :
				format_text("%.*s", (int)name.length, name.text);
	free(here);
	free(real);
	free(joined);
	free(folder);
	return result;
}

/* The first "FILE:LINE" of a comment. A file's name may hold colons and commas too. */
static char *first_place(const struct listing *listing, struct span places)
{
	for (const char *colon = places.text;
	     (colon = memchr(colon, ':', places.text + places.length - colon)); colon++) {
		const size_t digits = strspn(colon + 1, "0123456789");
		const char *const after = colon + 1 + digits;

		if (digits && (!strncmp(after, ", ", 2) || !strncmp(after, " */", 3))) {
			char *const file = file_name(
				listing, (struct span){ places.text, colon - places.text });
			char *const place = format_text("%s:%.*s", file, (int)digits, colon + 1);

			free(file);
			return place;
		}
	}
	return NULL;
}

static char *find_in(const struct listing *listing, const char *node, const char *property)
{
	struct span open[MAX_LEVELS] = { { NULL, 0 } };
	struct line line;

	for (const char *text = listing->text.data, *end; (end = strchr(text, '\n'));
	     text = end + 1) {
		if (!split_line(text, end, &line) || line.level >= MAX_LEVELS)
			continue;
		if (line.is_node)
			open[line.level] = line.name;
		if (property ? !line.is_node && line.level &&
				       equals(line.name, property, strlen(property)) &&
				       is_path(open, line.level - 1, node) :
			       line.is_node && is_path(open, line.level, node))
			return first_place(listing, line.places);
	}
	return NULL;
}

char *find_place(const struct input *input, const char *node, const char *property)
{
	char *place = NULL;

	for (size_t i = 0; !place && i < input->listing_count; i++)
		place = find_in(&input->listings[i], node, property);
	return place;
}
