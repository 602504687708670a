/* libFuzzer's target. An input is a blob, then a command line; or only a command line. */
#include <drivers/of/linux.h>
#include <drivers/of/ranges.h>
#include <drivers/serial/serial.h>
#include <libfdt.h>
#include <mm/memory_map.h>
#include <stdio.h>
#include <stdlib.h>
#include <tests/support/port.h>

/* Writing is quadratic, and the fuzzer should stay quick. */
#define MOST_RANGES_TO_WRITE 200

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

static void check_range(const struct of_range *range, void *unused)
{
	(void)unused;
	require(range->size && range->base + range->size > range->base, "a range has bytes");
}

static bool offer_device(const struct of_device *device, void *search)
{
	console_search_offer(search, device);
	return true;
}

/* What the image asks of a tree before it has moved. */
static void look_around(const struct of_tree *tree)
{
	struct console_search search;
	uint64_t uart;

	of_for_each_range(tree, check_range, NULL);
	of_stdout_pl011(tree, &uart);
	console_search_begin(&search, tree);
	of_for_each_device(tree, offer_device, &search);
}

static bool import(struct of_tree *tree, const void *blob, size_t size)
{
	static struct of_tables tables;

	memblock_reset();
	claims_reset();
	if (of_tree_open(tree, blob, size)) {
		require(tree->error, "a refusal has a cause");
		return false;
	}
	if (tree->ranges > OF_STATIC_RANGES)
		of_use_tables(&tables);
	look_around(tree);
	require(!of_add_memory(tree) && !of_reserve_fixed(tree) && !of_reserve_sized(tree),
		"a tree within the limits fits");
	of_check_claims(tree);
	check_lists();
	return true;
}

static void add_free_pages(const struct map_row *row, void *sum)
{
	const uint64_t first = row->base / PAGE_SIZE + (row->base % PAGE_SIZE != 0);
	const uint64_t end = (row->base + row->size) / PAGE_SIZE;

	if (row->kind == MAP_FREE && first < end)
		*(uint64_t *)sum += end * end * end - first * first * first;
}

/* An estimate is not pinned, so it may lie elsewhere once the tree has been written. */
static void drop_estimates(const struct of_tree *tree)
{
	for (unsigned long i = claims_ledger.cnt; i--;) {
		const struct claim *const claim = &claims_ledger.entries[i];

		if (of_linux_is_estimate(tree, claim))
			memblock_unclaim(claim->base, claim->size);
	}
}

/*
 * RAM is compared in whole pages. linux,usable-memory-range can give a part of a page, but the
 * memory node that it is written as cannot.
 */
static uint64_t free_digest(const struct of_tree *tree)
{
	uint64_t sum = 0;

	drop_estimates(tree);
	memory_map_walk(add_free_pages, &sum);
	return sum;
}

static void import_and_write(const void *blob, size_t size, const char *line)
{
	struct of_tree tree = { .report = format_finding, .append = line };
	struct of_tree again = { .report = format_finding };
	uint64_t digest;
	void *written;

	if (!import(&tree, blob, size) || tree.ranges > MOST_RANGES_TO_WRITE)
		return;
	size = of_write_tree_size(&tree);
	written = malloc(size);
	test_log[0] = '\0';
	if (of_write_tree(&tree, written, size)) {
		require(strstr(test_log, "#size-cells"), "only the root's cells can stop a write");
	} else {
		digest = free_digest(&tree);
		require(import(&again, written, size), "a written tree can be read");
		require(free_digest(&again) == digest, "a written tree leaves the same pages free");
	}
	free(written);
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

		import_and_write(blob, blob_size, line);
		free(blob);
	} else {
		import_and_write(empty_tree(), fdt_totalsize(empty_tree()), line);
	}
	free(line);
	return 0;
}
