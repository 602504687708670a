/* Replay a bootmem trace; tests/cases/bootmem-1.txt describes the format. */
#include <mm/bootmem.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tests/support/port.h>

#define MAX_WORDS 8

struct call {
	const char *words[MAX_WORDS];
	uint64_t numbers[MAX_WORDS]; /* where a word is one */
	char shape[MAX_WORDS + 1];   /* n for a number, w for another word */
};

static char difference[128];

static struct call split(char *line)
{
	struct call call = { 0 };

	line[strcspn(line, "#")] = '\0';
	for (int i = 0; i < MAX_WORDS; i++) {
		const char *word = strtok(i ? NULL : line, " \t\r\n");
		char *end;

		call.words[i] = word ? word : "";
		call.numbers[i] = strtoull(call.words[i], &end, 16);
		call.shape[i] = !word ? '\0' : *end ? 'w' : 'n';
	}
	return call;
}

static bool is(const struct call *call, const char *name, const char *shape)
{
	return !strcmp(call->words[0], name) && !strcmp(call->shape + 1, shape);
}

static const char *replay_reserve(const struct call *call)
{
	const bool exclusive = !strcmp(call->words[3], "exclusive");
	const int error = reserve_bootmem(call->numbers[1], call->numbers[2],
					  exclusive ? BOOTMEM_EXCLUSIVE : BOOTMEM_DEFAULT);
	const char *result = !error ? "0" : error == -EBUSY ? "-EBUSY" : "-EINVAL";

	snprintf(difference, sizeof(difference), "the result is %s", result);
	return strcmp(result, call->words[5]) ? difference : NULL;
}

static const char *replay_alloc(const struct call *call)
{
	const uint64_t *n = call->numbers;
	phys_addr_t address;

	if (bootmem_phys_alloc(NULL, n[1], n[2], n[3], n[4], &address))
		return strcmp(call->words[6], "fail") ? "the allocation fails" : NULL;
	snprintf(difference, sizeof(difference), "the address is %llx",
		 (unsigned long long)address);
	return call->shape[6] == 'n' && address == n[6] ? NULL : difference;
}

static const char *compare_state(const pg_data_t *node, const uint64_t *expected)
{
	const bootmem_data_t *bdata = node ? node->bdata : NULL;

	if (!bdata || !bdata->node_bootmem_map)
		return "no such node";
	if (bdata->hint_idx == expected[0] && bdata->last_end_off == expected[1] &&
	    bootmem_free_pages(bdata) == expected[2])
		return NULL;
	snprintf(difference, sizeof(difference), "the state is %lx %llx %lx", bdata->hint_idx,
		 (unsigned long long)bdata->last_end_off, bootmem_free_pages(bdata));
	return difference;
}

/* What differs from the trace; NULL if nothing does. */
static const char *replay(const struct call *call)
{
	const uint64_t *n = call->numbers;
	pg_data_t *node = n[1] < MAX_NUMNODES ? NODE_DATA((int)n[1]) : NULL;

	if (is(call, "node", "nnnn"))
		return init_bootmem_node(node, n[4], n[2], n[3]) ? NULL : "the node is refused";
	if (is(call, "free", "nn"))
		return free_bootmem(n[1], n[2]) ? "the free is refused" : NULL;
	if (is(call, "reserve", "nnwwn") || is(call, "reserve", "nnwww"))
		return replay_reserve(call);
	if (is(call, "alloc", "nnnnwn") || is(call, "alloc", "nnnnww"))
		return replay_alloc(call);
	return is(call, "state", "nnnn") ? compare_state(node, n + 2) : "not a line of a trace";
}

int main(int argc, char **argv)
{
	FILE *trace = argc == 2 ? fopen(argv[1], "r") : NULL;
	const char *fault = NULL;
	int line_number = 0, calls = 0;
	char line[4096];

	if (!trace) {
		if (argc == 2)
			perror(argv[1]);
		fputs("usage: bootmem-replay FILE\n", stderr);
		return 2;
	}
	while (!fault && fgets(line, sizeof(line), trace)) {
		const struct call call = split(line);

		line_number++;
		test_log[0] = '\0';
		calls += call.shape[0] != '\0';
		fault = call.shape[0] ? replay(&call) : NULL;
	}
	fclose(trace);
	if (fault || !calls) {
		fprintf(stderr, "%s:%d: %s\n%s", argv[1], line_number, fault ? fault : "no calls",
			test_log);
		return 1;
	}
	printf("%s: %d calls replayed\n", argv[1], calls);
	return 0;
}
