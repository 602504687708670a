/* libFuzzer's target for dtmem's reader: all that it does to a file without another program. */
#include <scripts/dtmem/read/internal.h>

static void require(bool holds, const char *rule)
{
	if (holds)
		return;
	fprintf(stderr, "broken: %s\n", rule);
	abort();
}

static void look_for_blobs(struct bytes file)
{
	struct input input = { 0 };

	find_blobs(file, &input);
	require(input.count || file.size < 4 || memcmp(file.data, "\xd0\x0d\xfe\xed", 4) != 0,
		"a file that starts as a blob gets a report");
	for (size_t i = 0; i < input.count; i++) {
		const struct blob *const blob = &input.blobs[i];

		if (!blob->error[0] && !of_blob_fault(blob->bytes.data, blob->bytes.size))
			free(spell_label_paths(file, blob->bytes.data).data);
	}
	free_input(&input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct blob file = { 0 };

	append_bytes(&file.bytes, data, size);
	if ((!is_gzip(file.bytes) || inflate_gzip(&file, 1)) && decode_text(&file))
		look_for_blobs(file.bytes);
	else
		require(file.error[0], "a refusal has a cause");
	free(file.bytes.data);
	return 0;
}
