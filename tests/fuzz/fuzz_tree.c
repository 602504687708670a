/* libFuzzer's target. An input is a blob, then a command line; or only a command line. */
#include <drivers/of/tree.h>
#include <libfdt.h>
#include <mm/memory_map.h>
#include <stdio.h>
#include <stdlib.h>
#include <tests/support/port.h>

static void require(bool holds, const char *rule)
{
	if (!holds)
		earlymem_panic(rule);
}

static void format_finding(const struct of_finding *finding, const char *format, va_list args)
{
	char message[1024];
	const int length = vsnprintf(message, sizeof(message), format, args);

	require(finding->owners[0].name && length < (int)sizeof(message), "a finding is whole");
	for (int at = 0, step; at < length; at += step) {
		step = (int)text_printable_length(message + at, length - at);
		require(step, "a finding is printable");
	}
}

static void add_free_row(const struct map_row *row, void *sum)
{
	*(phys_addr_t *)sum += row->kind == MAP_FREE ? row->size : 0;
}

static void check_lists(void)
{
	phys_addr_t start, end, by_lists = 0, by_ledger = 0;
	uint64_t i;

	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_NONE, &start, &end, NULL) {
		require(!claims_find(start, end - start, CLAIM_ANY, NULL),
			"no claimed byte is free");
		by_lists += end - start;
	}
	memory_map_walk(add_free_row, &by_ledger);
	require(by_lists == by_ledger, "every byte that is not free has an owner");
}

static void import(const void *blob, size_t size, const char *line)
{
	static struct of_tables tables;
	struct of_tree tree = { .report = format_finding, .append = line };
	uint64_t uart;

	memblock_reset();
	claims_reset();
	if (of_tree_open(&tree, blob, size)) {
		require(tree.error, "a refusal has a cause");
		return;
	}
	if (tree.ranges > OF_STATIC_RANGES)
		of_use_tables(&tables);
	of_stdout_pl011(&tree, &uart);
	require(!of_add_memory(&tree) && !of_reserve_fixed(&tree) && !of_reserve_sized(&tree),
		"a tree within the limits fits");
	of_check_claims(&tree);
	check_lists();
}

static const void *empty_tree(void)
{
	static uint64_t blob[16];

	fdt_create(blob, sizeof(blob));
	fdt_finish_reservemap(blob);
	fdt_begin_node(blob, "");
	fdt_end_node(blob);
	fdt_finish(blob);
	return blob;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const bool has_blob = size >= sizeof(struct fdt_header) && fdt_magic(data) == FDT_MAGIC;
	const size_t blob_size = !has_blob		    ? 0 :
				 fdt_totalsize(data) < size ? fdt_totalsize(data) :
							      size;
	char *line = strndup((const char *)data + blob_size, size - blob_size);

	if (has_blob) {
		/* A copy, so that ASan sees a read past its end. */
		void *blob = memcpy(malloc(blob_size + !blob_size), data, blob_size);

		import(blob, blob_size, line);
		free(blob);
	} else {
		import(empty_tree(), fdt_totalsize(empty_tree()), line);
	}
	free(line);
	return 0;
}
