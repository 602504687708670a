/* The console that the image's own search finds in each blob. usage: consoles DTB... */
#include <drivers/serial/serial.h>
#include <stdio.h>

static bool offer(const struct of_device *device, void *search)
{
	console_search_offer(search, device);
	return !console_search_is_settled(search);
}

int main(int count, char **paths)
{
	static uint64_t blob[OF_MAX_BLOB_SIZE / sizeof(uint64_t)];

	for (int i = 1; i < count; i++) {
		struct of_tree tree = { .report = of_ignore_finding };
		FILE *const file = fopen(paths[i], "rb");
		struct console_search search;

		if (!file || of_tree_open(&tree, blob, fread(blob, 1, sizeof(blob), file)))
			return 1;
		fclose(file);
		console_search_begin(&search, &tree);
		of_for_each_device(&tree, offer, &search);
		printf("%d %#lx %d %d\n", search.best.kind, (unsigned long)search.best.base,
		       1 << search.best.shift, search.best.width);
	}
	return 0;
}
