/* Growing, searching and freeing what is read. */
#include <regex.h>
#include <scripts/dtmem/read/internal.h>

#define STATUS_UNUSABLE 2

void *resize(void *block, size_t size)
{
	block = realloc(block, size ? size : 1);
	if (!block) {
		fputs("dtmem: out of memory\n", stderr);
		exit(STATUS_UNUSABLE);
	}
	return block;
}

char *format_text(const char *format, ...)
{
	va_list args;
	size_t size;
	char *text;

	va_start(args, format);
	size = vsnprintf(NULL, 0, format, args) + 1;
	va_end(args);
	text = resize(NULL, size);
	va_start(args, format);
	vsnprintf(text, size, format, args);
	va_end(args);
	return text;
}

void add_word(struct words *words, const char *word)
{
	words->items = resize(words->items, (words->count + 2) * sizeof(*words->items));
	words->items[words->count++] = word;
	words->items[words->count] = NULL;
}

bool has_word(struct words words, const char *word)
{
	for (size_t i = 0; i < words.count; i++)
		if (!strcmp(words.items[i], word))
			return true;
	return false;
}

void add_word_once(struct words *words, char *word)
{
	if (has_word(*words, word))
		free(word);
	else
		add_word(words, word);
}

void free_words(struct words *words)
{
	for (size_t i = 0; i < words->count; i++)
		free((char *)words->items[i]);
	free(words->items);
	*words = (struct words){ NULL, 0 };
}

bool fails(struct blob *blob, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(blob->error, sizeof(blob->error), format, args);
	va_end(args);
	return false;
}

void append_bytes(struct bytes *bytes, const void *data, size_t size)
{
	bytes->data = resize(bytes->data, bytes->size + size + 1);
	if (size)
		memcpy(bytes->data + bytes->size, data, size);
	bytes->size += size;
	bytes->data[bytes->size] = '\0';
}

void read_up_to(FILE *file, struct bytes *bytes, size_t limit)
{
	size_t room;

	do {
		room = MIN(MAX(2 * bytes->size, 128 * KIB), limit);
		bytes->data = resize(bytes->data, room + 1);
		bytes->size += fread(bytes->data + bytes->size, 1, room - bytes->size, file);
	} while (bytes->size == room && room < limit);
	append_bytes(bytes, NULL, 0);
}

struct blob *add_blob(struct input *input)
{
	input->blobs = resize(input->blobs, (input->count + 1) * sizeof(*input->blobs));
	input->blobs[input->count] = (struct blob){ 0 };
	return &input->blobs[input->count++];
}

void add_image(struct images *images, struct image image)
{
	/* The array doubles whenever its length reaches a power of two. */
	if (!(images->count & (images->count - 1)))
		images->items = resize(images->items, 2 * (images->count + 1) * sizeof(image));
	images->items[images->count++] = image;
}

void free_images(struct images *images)
{
	for (size_t i = 0; i < images->count; i++)
		free(images->items[i].part);
	free(images->items);
	*images = (struct images){ NULL, 0 };
}

void free_input(struct input *input)
{
	for (size_t i = 0; i < input->count; i++) {
		free(input->blobs[i].bytes.data);
		free_images(&input->blobs[i].images);
	}
	for (size_t i = 0; i < input->listing_count; i++) {
		free(input->listings[i].text.data);
		free(input->listings[i].source.data);
		free(input->listings[i].lines);
	}
	free(input->appended);
	free(input->remark);
	free(input->blobs);
	free(input->listings);
	*input = (struct input){ .path = input->path };
}

bool has_line(const char *text, const char *pattern)
{
	regex_t regex;
	bool found;

	if (regcomp(&regex, pattern, REG_EXTENDED | REG_NEWLINE | REG_NOSUB))
		return false;
	found = !regexec(&regex, text, 0, NULL, 0);
	regfree(&regex);
	return found;
}
