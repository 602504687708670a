/*
 * The monitor's prompt: it reads a line, looks the command up in a table, and runs it. The commands
 * that only show something are here too. changes.c has those that change a range.
 */
#include <boot/monitor/internal.h>
#include <boot/monitor/monitor.h>
#include <mm/page_alloc.h>
#include <string.h>
#include <strings.h>

#define MAX_WORDS 4

/* A command as the user typed it. words[0] is its name. */
struct call {
	enum monitor_stage stage;
	const char *words[MAX_WORDS + 1];
	int count;			/* how many arguments follow the name */
	phys_addr_t numbers[MAX_WORDS]; /* the arguments; 0 where left out */
};

static void alloc(const struct call *call)
{
	const struct alloc_request request = { call->numbers[0], call->numbers[1],
					       call->numbers[2] };

	/* An ALIGN of 0 is allowed only if a GOAL follows it, and then stands for the default. */
	if (!request.size)
		earlymem_log("error: SIZE is 0\n");
	else if ((call->count == 2 || request.align) && !IS_POWER_OF_2(request.align))
		earlymem_log("error: ALIGN is not a power of two\n");
	else if (call->count == 3 && call->stage != MONITOR_BOOTMEM)
		earlymem_log("refused: only bootmem takes a goal; boot with monitor=bootmem\n");
	else
		monitor_alloc(call->stage, request);
}

static bool memblock_is_live(const struct call *call)
{
	if (call->stage != MONITOR_MEMBLOCK)
		earlymem_log("refused: that is memblock's; boot with monitor=memblock to set it\n");
	return call->stage == MONITOR_MEMBLOCK;
}

static void direction(const struct call *call)
{
	const bool up = !strcasecmp(call->words[1], "up");

	if (!up && strcasecmp(call->words[1], "down") != 0) {
		earlymem_log("error: usage: direction up|down\n");
	} else if (memblock_is_live(call)) {
		memblock_set_bottom_up(up);
		earlymem_log("why: a block now gets the %s place that fits\n",
			     up ? "lowest" : "highest");
	}
}

/* The limit cannot go above lowmem, where RAM that `add` gave has not been probed yet. */
static void limit(const struct call *call)
{
	if (!memblock_is_live(call))
		return;
	adjust_lowmem_bounds();
	if (call->numbers[0] <= memblock_get_current_limit())
		memblock_set_current_limit(call->numbers[0]);
	earlymem_log("why: a block now ends at or below %s%s\n",
		     ADDR_TEXT(memblock_get_current_limit()),
		     call->numbers[0] > memblock_get_current_limit() ? ", where lowmem ends" : "");
}

static void who(const struct call *call)
{
	const phys_addr_t address = call->numbers[0];
	const struct allocator *allocator = allocator_at(call->stage);
	const struct claim *claim = claims_find(address, 1, CLAIM_ANY, NULL);
	const phys_addr_t piece = ROUND_DOWN(address, allocator->unit);
	struct run run;

	if (!claim && !memblock_is_memory(address))
		earlymem_log("%s: not RAM\n", ADDR_TEXT(address));
	else if (!claim && allocator->next_taken(piece, piece + allocator->unit, &run) &&
		 run.start <= address)
		earlymem_log("%s: unclaimed, but in a page that is taken\n", ADDR_TEXT(address));
	else if (!claim)
		earlymem_log("%s: free\n", ADDR_TEXT(address));
	for (; claim; claim = claims_find(address, 1, CLAIM_ANY, claim))
		earlymem_log("%s: %s, %s %s\n", ADDR_TEXT(address), OWNER_TEXT(claim->owner),
			     claim_kind_name(claim->kind), SPAN_TEXT(claim->base, claim->size));
}

static void read_word(const struct call *call)
{
	uint32_t value;

	if (call->numbers[0] % sizeof(value))
		earlymem_log("error: ADDR is not a multiple of 4\n");
	else if (try_read(call->numbers[0], &value))
		earlymem_log("%s: %s\n", ADDR_TEXT(call->numbers[0]), ADDR_TEXT(value));
	else
		log_failed_read(call->numbers[0]);
}

static void dump(const struct call *call)
{
	const struct memblock_type *lists[] = { &memblock.memory, &memblock.reserved,
						&memblock.physmem };
	bool found = false;

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		if (call->count && strcasecmp(call->words[1], lists[i]->name) != 0)
			continue;
		earlymem_log("%s%s:\n", lists[i]->name,
			     call->stage != MONITOR_MEMBLOCK ? ", as memblock left it" : "");
		memblock_show(lists[i]);
		found = true;
	}
	if (!found)
		earlymem_log("error: no list '%s'; there are memory, reserved and physmem\n",
			     call->words[1]);
}

static void map(const struct call *call)
{
	(void)call;
	print_memory_map();
}

static void bitmap(const struct call *call)
{
	if (call->stage == MONITOR_BOOTMEM)
		print_bitmap();
	else
		earlymem_log("the bitmap %s; boot with monitor=bootmem to see it\n",
			     call->stage == MONITOR_MEMBLOCK ? "is not built yet" :
							       "has been handed over");
}

static void zones(const struct call *call)
{
	const struct zone *zone;

	if (call->stage == MONITOR_MEMBLOCK) {
		earlymem_log("there are no zones yet; boot with monitor=pages to see them\n");
		return;
	}
	for_each_populated_zone(zone)
		zone_log(zone);
	show_free_areas();
}

static void poweroff(const struct call *call)
{
	(void)call;
	earlymem_log("earlymem: power off\n");
	power_off();
}

static void help(const struct call *call);

/*
 * A command that takes BASE SIZE has `change`. The others have `run`, except for "continue", which
 * has neither, and ends the monitor.
 */
static const struct command {
	const char *name;
	const char *arguments;
	int min_count;
	int max_count;
	change_fn *change;
	void (*run)(const struct call *call);
	const char *summary;
} commands[] = {
	{ "add", "BASE SIZE", 2, 2, monitor_add, NULL, "add RAM" },
	{ "remove", "BASE SIZE", 2, 2, monitor_remove, NULL, "remove RAM" },
	{ "nomap", "BASE SIZE", 2, 2, monitor_nomap, NULL, "keep RAM unmapped" },
	{ "reserve", "BASE SIZE", 2, 2, monitor_reserve, NULL, "take a range" },
	{ "free", "BASE SIZE", 2, 2, monitor_free, NULL, "give a range back" },
	{ "alloc", "SIZE [ALIGN [GOAL]]", 1, 3, NULL, alloc, "take a free range" },
	{ "direction", "up|down", 1, 1, NULL, direction, "set memblock's direction" },
	{ "limit", "ADDR", 1, 1, NULL, limit, "set memblock's limit" },
	{ "who", "ADDR", 1, 1, NULL, who, "name the owners of an address" },
	{ "read", "ADDR", 1, 1, NULL, read_word, "read a word; a fault is survived" },
	{ "dump", "[memory|reserved|physmem]", 0, 1, NULL, dump, "list memblock's regions" },
	{ "map", "", 0, 0, NULL, map, "list every range and its owner" },
	{ "bitmap", "", 0, 0, NULL, bitmap, "list bootmem's free and taken pages" },
	{ "zones", "", 0, 0, NULL, zones, "list the zones and their free blocks" },
	{ "help", "", 0, 0, NULL, help, "list the commands" },
	{ "continue", "", 0, 0, NULL, NULL, "go on with the boot (also Ctrl-D)" },
	{ "poweroff", "", 0, 0, NULL, poweroff, "stop here" },
};

static void help(const struct call *call)
{
	(void)call;
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		earlymem_log("  %-10s%-27s%s\n", commands[i].name, commands[i].arguments,
			     commands[i].summary);
	earlymem_log("Numbers are decimal or 0x hex, with K, M or G. In a picture, = is RAM, N is "
		     "no-map,\n"
		     "# is taken, . is free, and a blank is not RAM.\n");
}

/*
 * Split `line` into words, in place. A # starts a comment. The result is the number of words, or
 * MAX_WORDS + 1 if there are too many.
 */
static int split_words(char *line, const char **words)
{
	int count = 0;

	line[strcspn(line, "#")] = '\0';
	while (count <= MAX_WORDS && *(line += strspn(line, " "))) {
		words[count++] = line;
		line += strcspn(line, " ");
		if (*line)
			*line++ = '\0';
	}
	return count;
}

static const char *usual_name(const char *word)
{
	if (!strcmp(word, "?"))
		return "help";
	return !strcasecmp(word, "quit") || !strcasecmp(word, "exit") ? "poweroff" : word;
}

/*
 * Find the command and read its numbers. After a mistake, the result is NULL and the log says why.
 */
static const struct command *parse(struct call *call)
{
	const char *const name = usual_name(call->words[0]);
	const struct command *command = commands;

	while (command < commands + ARRAY_SIZE(commands) && strcasecmp(command->name, name) != 0)
		command++;
	if (command == commands + ARRAY_SIZE(commands)) {
		earlymem_log("error: unknown command '%s'; try help\n", call->words[0]);
		return NULL;
	}
	if (call->count < command->min_count || call->count > command->max_count) {
		earlymem_log("error: usage: %s%s%s\n", command->name, command->max_count ? " " : "",
			     command->arguments);
		return NULL;
	}
	for (int i = 0; i < call->count && command->run != dump && command->run != direction; i++) {
		const char *word = call->words[i + 1];
		uint64_t value;

		if (!cmdline_parse_size(word, word + strlen(word), &value) ||
		    value > PHYS_ADDR_MAX) {
			earlymem_log(
				"error: '%s' is not a 32-bit number; write 0x1000, 4096 or 4K\n",
				word);
			return NULL;
		}
		call->numbers[i] = (phys_addr_t)value;
	}
	return command;
}

/* An address without its 0x is read as decimal, and is then seldom in RAM. */
static void remark_on_missing_0x(const char *word, phys_addr_t address)
{
	const size_t digits = strspn(word, "0123456789");
	phys_addr_t as_hex = 0;

	if (word[digits] || digits > 2 * sizeof(as_hex) || memblock_is_memory(address))
		return;
	for (size_t i = 0; i < digits; i++)
		as_hex = as_hex * 16 + (word[i] - '0');
	if (memblock_is_memory(as_hex))
		earlymem_log("note: %s has no 0x, so it is %s; did you mean 0x%s?\n", word,
			     ADDR_TEXT(address), word);
}

/* Run one typed line. The result is false when the monitor is to end and the boot to go on. */
static bool run_line(enum monitor_stage stage, char *line)
{
	struct call call = { .stage = stage };
	const unsigned long memory_max = memblock.memory.max, reserved_max = memblock.reserved.max;
	const struct command *command;

	list_fault = NULL;
	call.count = split_words(line, call.words) - 1;
	command = call.count < 0 ? NULL : parse(&call);
	if (!command)
		return true;
	if (command->run)
		command->run(&call);
	else if (!command->change)
		return false;
	else if (!call.numbers[1] || call.numbers[1] > PHYS_ADDR_MAX - call.numbers[0])
		earlymem_log("error: the range is empty or runs past the address space\n");
	else
		command->change(stage, call.numbers[0], call.numbers[1]);
	explain_growth(&memblock.memory, memory_max);
	explain_growth(&memblock.reserved, reserved_max);
	if (command->change || !strcmp(command->arguments, "ADDR"))
		remark_on_missing_0x(call.words[1], call.numbers[0]);
	else if (command->run == alloc && call.count == 3)
		remark_on_missing_0x(call.words[3], call.numbers[2]);
	/* If a list has grown, give its new array an owner, so that `map` and `who` can name it. */
	if (stage == MONITOR_MEMBLOCK)
		earlymem_record_arrays();
	return true;
}

void monitor(enum monitor_stage stage)
{
	char line[LINE_MAX_LENGTH + 1];
	enum line_result result;

	if (boot_tree.options.monitor != stage)
		return;
	earlymem_log("monitor: the live allocator is %s; try help\n", allocator_at(stage)->name);
	list_checks = LISTS_AT_PROMPT;
	do {
		earlymem_log("earlymem> ");
		result = read_line(line);
		if (result == LINE_TOO_LONG)
			earlymem_log("error: the line is too long (%d characters at most)\n",
				     LINE_MAX_LENGTH);
	} while (result == LINE_TOO_LONG || (result == LINE_READ && run_line(stage, line)));
	list_checks = LISTS_MUST_HOLD;

	/*
	 * The user may have added RAM, or freed a claim that kept the probe from testing some. So
	 * probe again, and put the limit back at the end of lowmem.
	 */
	if (stage == MONITOR_MEMBLOCK) {
		drop_missing_ram();
		adjust_lowmem_bounds();
	}
}
