/*
 * Reading back what --json wrote, for --baseline. Any JSON is taken, so a tool may have reformatted
 * it.
 */
#include <ctype.h>
#include <errno.h>
#include <scripts/dtmem/read/internal.h>

#define MAX_DEPTH 16

static void skip_space(const char **text)
{
	*text += strspn(*text, " \t\r\n");
}

static bool take(const char **text, char mark)
{
	skip_space(text);
	if (**text != mark)
		return false;
	++*text;
	return true;
}

static bool read_hex(const char **text, uint32_t *code)
{
	char digits[5] = "";

	for (int i = 0; i < 4; i++) {
		if (!isxdigit((unsigned char)**text))
			return false;
		digits[i] = *(*text)++;
	}
	*code = (uint32_t)strtoul(digits, NULL, 16);
	return true;
}

static void append_utf8(struct bytes *string, uint32_t code)
{
	static const unsigned char lead[] = { 0, 0xc0, 0xe0, 0xf0 };
	const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	append_bytes(string, &(char){ (char)(lead[more] | code >> 6 * more) }, 1);
	for (int i = more - 1; i >= 0; i--)
		append_bytes(string, &(char){ (char)(0x80 | (code >> 6 * i & 0x3f)) }, 1);
}

/* What follows a backslash. */
static bool read_escape(const char **text, struct bytes *string)
{
	static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
	const char *const letter = **text ? strchr(letters, **text) : NULL;
	uint32_t code, low;

	if (letter) {
		append_bytes(string, &meanings[letter - letters], 1);
		++*text;
		return true;
	}
	if (!take(text, 'u') || !read_hex(text, &code))
		return false;
	if (code >> 10 == 0xd800 >> 10 && take(text, '\\') && take(text, 'u') &&
	    read_hex(text, &low))
		code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
	append_utf8(string, code);
	return true;
}

/* What follows the opening quote. */
static bool read_string(const char **text, char **result)
{
	struct bytes string = { NULL, 0 };
	bool ok = true;

	do {
		const size_t length = strcspn(*text, "\"\\");

		append_bytes(&string, *text, length);
		*text += length;
	} while (take(text, '\\') && (ok = read_escape(text, &string)));
	*result = string.data;
	return ok && take(text, '"');
}

static struct json *add_item(struct json *parent)
{
	parent->items = resize(parent->items, (parent->count + 1) * sizeof(*parent->items));
	parent->items[parent->count] = (struct json){ NULL, NULL, NULL, 0 };
	return &parent->items[parent->count++];
}

static bool read_value(const char **text, struct json *value, int depth);

static bool read_items(const char **text, struct json *parent, char closing, int depth)
{
	if (take(text, closing))
		return true;
	do {
		struct json *const item = add_item(parent);

		if (closing == '}' &&
		    !(take(text, '"') && read_string(text, &item->key) && take(text, ':')))
			return false;
		if (!read_value(text, item, depth + 1))
			return false;
	} while (take(text, ','));
	return take(text, closing);
}

static bool read_value(const char **text, struct json *value, int depth)
{
	size_t length;

	if (depth > MAX_DEPTH)
		return false;
	if (take(text, '"'))
		return read_string(text, &value->text);
	if (take(text, '{'))
		return read_items(text, value, '}', depth);
	if (take(text, '['))
		return read_items(text, value, ']', depth);
	/* dtmem writes no numbers and no words, so they are only passed over. */
	length = strspn(*text, "0123456789+-.Eaeflnrstu");
	*text += length;
	return length;
}

const struct json *json_member(const struct json *object, const char *key)
{
	static const struct json absent;

	for (size_t i = 0; i < object->count; i++)
		if (object->items[i].key && !strcmp(object->items[i].key, key))
			return &object->items[i];
	return &absent;
}

const char *json_text(const struct json *object, const char *key)
{
	const char *const text = json_member(object, key)->text;

	return text ? text : "";
}

const char *read_reports(const char *path, struct json *reports)
{
	FILE *const file = fopen(path, "rb");
	struct blob blob = { 0 };
	const char *text;
	bool ok;

	if (!file)
		return strerror(errno);
	read_up_to(file, &blob.bytes, MAX_FILE_MIB * MIB);
	ok = !ferror(file) && decode_text(&blob);
	fclose(file);
	for (text = blob.bytes.data; ok && (skip_space(&text), *text);) {
		struct json *const report = add_item(reports);

		ok = read_value(&text, report, 0) && json_member(report, "file")->text;
	}
	ok = ok && text == blob.bytes.data + blob.bytes.size;
	free(blob.bytes.data);
	if (!ok)
		return "this is not the output of dtmem --json, or it is cut short";
	return reports->count ? NULL : "the file is empty";
}
