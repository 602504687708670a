/*
 * libFuzzer's target for dtmem's readers: gzip, UTF-16, the finder of blobs, loaded files and logs.
 */
#include <drivers/of/tree.h>
#include <scripts/dtmem/read/read.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void require(bool holds, const char *rule)
{
	if (holds)
		return;
	fprintf(stderr, "broken: %s\n", rule);
	abort();
}

/* In place of source.c: text is for cpp and dtc, which are not under test. */
bool compile_source(struct input *input, const struct read_options *options)
{
	(void)options;
	snprintf(input->blobs->error, sizeof(input->blobs->error), "text");
	return false;
}

bool compile_folder(struct input *input)
{
	return compile_source(input, NULL);
}

static void read_as_loaded_file(const uint8_t *data, size_t size)
{
	/* A copy with nothing behind it, so that the sanitizer sees a read past the end. */
	const struct bytes file = { memcpy(resize(NULL, size), data, size), size };
	const uint64_t base = 0x80000000;
	struct images images = { NULL, 0 };
	struct blob outcome = { 0 };

	if (read_images(&file, &base, NULL, &images, &outcome))
		require(images.count, "a sound file has an image");
	else
		require(outcome.error[0], "a refused file has a cause");
	free_images(&images);
	free(file.data);
}

static void read_as_log(const uint8_t *data, size_t size)
{
	struct boot_log log = { 0 };

	require(parse_boot_log((const char *)data, size, &log) || has_boot_log(&log),
		"a log that is taken says something");
	free_boot_log(&log);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const int file = memfd_create("input", 0);
	char *const path = format_text("/proc/self/fd/%d", file);
	struct input input;

	require(write(file, data, size) == (ssize_t)size, "the file is written");
	read_input(path, &(struct read_options){ 0 }, &input);
	require(input.count, "each file gets a report");
	for (const struct blob *blob = input.blobs; blob < input.blobs + input.count; blob++) {
		require(blob->error[0] || blob->bytes.data, "a report has a blob or a cause");
		if (!blob->error[0])
			of_blob_fault(blob->bytes.data, blob->bytes.size);
	}
	free_input(&input);
	free(path);
	close(file);
	read_as_loaded_file(data, size);
	read_as_log(data, size);
	return 0;
}
