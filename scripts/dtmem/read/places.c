/*
 * Where a node or a property was written, and a node's label. `dtc -T` prints one thing a line,
 * indented by a tab a level, with its places in a comment. For a node the first is where it was
 * opened first; for a property it is where it was written last.
 */
#include <scripts/dtmem/read/internal.h>

#define MAX_LEVELS 32

/* One line of the listing: a property, or the start of a node. */
struct listing_line {
	const struct listing_line *parent;
	bool is_node;
	struct span name;
	struct span label; /* the node's first label */
	struct span places;
};

static bool equals(struct span span, const char *text, size_t length)
{
	return span.text && span.length == length && !memcmp(span.text, text, length);
}

static struct span word_at(const char *text)
{
	return (struct span){ text, strcspn(text, " ;\n") };
}

/*
 * Take a line of the listing apart, from behind its indent. False for a line without places, such
 * as one that closes a node.
 */
static bool split_line(const char *text, const char *end, struct listing_line *line)
{
	const char *comment;

	*line = (struct listing_line){ .name = word_at(text) };
	/* Labels come first, and end in a colon. */
	while (line->name.length && line->name.text[line->name.length - 1] == ':' &&
	       line->name.text[line->name.length] == ' ') {
		if (!line->label.text)
			line->label = (struct span){ line->name.text, line->name.length - 1 };
		line->name = word_at(line->name.text + line->name.length + 1);
	}
	comment = line->name.text + line->name.length;
	line->is_node = !strncmp(comment, " { /* ", strlen(" { /* "));
	if (line->is_node)
		comment += strlen(" { /* ");
	else if (*text != '}' && (comment = memmem(text, end - text, "; /* ", strlen("; /* "))))
		comment += strlen("; /* ");
	else
		return false;
	line->places = (struct span){ comment, end - comment };
	return true;
}

static void index_listing(struct listing *listing)
{
	const struct listing_line *open[MAX_LEVELS] = { NULL };
	size_t lines = 0;

	for (const char *text = listing->text.data; (text = strchr(text, '\n')); text++)
		lines++;
	listing->lines = resize(NULL, lines * sizeof(*listing->lines));
	listing->count = 0;
	for (const char *text = listing->text.data, *end; (end = strchr(text, '\n'));
	     text = end + 1) {
		struct listing_line *const line = &listing->lines[listing->count];
		const size_t level = strspn(text, "\t");

		if (level >= MAX_LEVELS || !split_line(text + level, end, line))
			continue;
		line->parent = level ? open[level - 1] : NULL;
		if (line->is_node)
			open[level] = line;
		listing->count++;
	}
}

void add_listing(struct input *input, const char *path, struct bytes text, struct bytes source)
{
	struct listing listing = { .path = path };

	append_bytes(&listing.text, text.data, text.size);
	append_bytes(&listing.source, source.data, source.size);
	index_listing(&listing);
	input->listings = resize(input->listings, (input->listing_count + 1) * sizeof(listing));
	input->listings[input->listing_count++] = listing;
}

/*
 * Whether a listed node has this path. In an overlay only the end of the path can be compared,
 * which is the part below __overlay__.
 */
static bool has_path(const struct listing_line *node, const char *path)
{
	const char *end = path + strlen(path) - !strcmp(path, "/");

	for (; !equals(node->name, "__overlay__", strlen("__overlay__")); node = node->parent) {
		const char *const slash = memrchr(path, '/', end - path);

		if (!node->parent)
			return end == path;
		if (!slash || !equals(node->name, slash + 1, end - slash - 1))
			return false;
		end = slash;
	}
	return *end != '\0';
}

static const struct listing_line *find_line(const struct listing *listing, const char *node,
					    const char *property)
{
	const size_t length = property ? strlen(property) : 0;

	for (const struct listing_line *line = listing->lines;
	     line < listing->lines + listing->count; line++) {
		if (!property && line->is_node && has_path(line, node))
			return line;
		if (property && !line->is_node && line->parent &&
		    equals(line->name, property, length) && has_path(line->parent, node))
			return line;
	}
	return NULL;
}

/* As the user would name the file: dtc's name is relative to the source's folder. */
static char *file_name(const struct listing *listing, struct span name)
{
	char *folder, *joined, *real, *result;

	if (equals(name, "<stdin>", strlen("<stdin>")))
		return format_text("%s", listing->path);
	folder = folder_of(listing->path);
	joined = format_text("%s/%.*s", *name.text == '/' ? "" : folder, (int)name.length,
			     name.text);
	real = realpath(joined, NULL);
	if (real)
		result = path_for_user(real, listing->path);
	else
		result = format_text("%.*s", (int)name.length, name.text);
	free(real);
	free(joined);
	free(folder);
	return result;
}

/* Split the first "FILE:LINE" off a comment. A file's name may hold colons and commas too. */
static bool first_place(struct span places, struct span *file, long *line)
{
	for (const char *colon = places.text;
	     (colon = memchr(colon, ':', places.text + places.length - colon)); colon++) {
		const size_t digits = strspn(colon + 1, "0123456789");
		const char *const after = colon + 1 + digits;

		if (digits && (!strncmp(after, ", ", 2) || !strncmp(after, " */", 3))) {
			*file = (struct span){ places.text, colon - places.text };
			*line = strtol(colon + 1, NULL, 10);
			return true;
		}
	}
	return false;
}

/* A line of cpp's that says where the next one comes from: # 12 "soc.dtsi". */
static bool read_marker(const char *text, struct span *file, long *line)
{
	char *rest;
	long number;

	if (strncmp(text, "# ", 2) != 0)
		return false;
	number = strtol(text + 2, &rest, 10);
	if (strncmp(rest, " \"", 2) != 0)
		return false;
	*file = (struct span){ rest + 2, strcspn(rest + 2, "\"\n") };
	*line = number;
	return true;
}

/* Whether a path ends with these whole parts. dtc shortens the paths that cpp gives it. */
static bool ends_with(struct span name, struct span end)
{
	return name.length >= end.length &&
	       !memcmp(name.text + name.length - end.length, end.text, end.length) &&
	       (name.length == end.length || name.text[name.length - end.length - 1] == '/');
}

const char *find_source_line(const char *source, struct span file, long line)
{
	struct span current = { "<stdin>", strlen("<stdin>") };
	long number = 1;

	for (const char *text = source; *text; text += *text == '\n') {
		if (!read_marker(text, &current, &number) && number++ == line &&
		    ends_with(current, file))
			return text;
		text += strcspn(text, "\n");
	}
	return NULL;
}

struct place find_place(const struct input *input, const char *node, const char *property)
{
	/* A node is where it was opened first, and a property where it was written last. */
	for (size_t i = 0; i < input->listing_count; i++) {
		const size_t index = property ? input->listing_count - 1 - i : i;
		const struct listing *const listing = &input->listings[index];
		const struct listing_line *const found = find_line(listing, node, property);
		struct place place = { .order = (uint64_t)index << 32 };
		const char *in_source;
		struct span file;
		char *name;
		long line;

		if (!found || !first_place(found->places, &file, &line))
			continue;
		name = file_name(listing, file);
		place.text = format_text("%s:%ld", name, line);
		free(name);
		/* What dtc itself includes is not in the source, and counts as coming first. */
		in_source = find_source_line(listing->source.data, file, line);
		place.order += in_source ? (1U << 31) + (in_source - listing->source.data) : line;
		return place;
	}
	return (struct place){ NULL, 0 };
}

char *find_label(const struct input *input, const char *node)
{
	for (size_t i = 0; i < input->listing_count; i++) {
		const struct listing_line *const found = find_line(&input->listings[i], node, NULL);

		if (found && found->label.text)
			return format_text("%.*s", (int)found->label.length, found->label.text);
	}
	return NULL;
}
