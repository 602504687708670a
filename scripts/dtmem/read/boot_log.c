/*
 * Reading a kernel's log or /proc/iomem. Whatever stands in front of the kernel's own words, such
 * as a time stamp or a host's name, is never parsed: each line is searched for the words.
 *
 * A serial console shows the early lines twice, and a capture may hold several boots. So a line
 * "Linux version" begins a new boot, and the last boot that has a "Memory:" line counts.
 */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <scripts/dtmem/read/internal.h>
#include <search.h>

#define MAX_LINE 1024 /* of a longer line, the end is read */
#define MIN_LINE 16   /* no shorter line says anything */
#define MAX_ENTRIES 16384
#define MAX_BYTES (1ULL << 56) /* no machine has more, and sums of such sizes do not wrap */
#define NAME_SIZE 256

/* For sscanf(). */
#define HEX "%" SCNx64
#define DECIMAL "%" SCNu64
#define NAME "%255[^ ':]"

struct parser {
	struct boot_log *log;
	struct logged_boot boot;  /* the boot that is being read */
	uint64_t last_iomem_base; /* System RAM that is no higher begins another /proc/iomem */
	char cause[NAME_SIZE];	  /* what the previous line said against a region */
	bool had_iomem;		  /* an earlier --boot-log file was a /proc/iomem */
	bool found_memory_line;
	bool found_iomem;
	bool found_zeros;
	bool is_full;
};

static int compare_entries(const void *a, const void *b)
{
	const struct log_entry *const first = a, *const second = b;

	if (first->kind != second->kind)
		return (int)first->kind - (int)second->kind;
	if (first->base != second->base)
		return first->base < second->base ? -1 : 1;
	return strcmp(first->name, second->name);
}

static void free_entry(void *block)
{
	struct log_entry *const entry = block;

	free(entry->name);
	free(entry->cause);
	free(entry);
}

static void free_entries(struct log_entries *entries)
{
	tdestroy(entries->index, free_entry);
	free(entries->items);
	*entries = (struct log_entries){ NULL, 0, NULL };
}

void free_boot_log(struct boot_log *log)
{
	free_entries(&log->boot.entries);
	free_entries(&log->iomem);
}

static void add_entry(struct parser *parser, struct log_entries *entries, struct log_entry entry)
{
	struct log_entry *kept;

	if (!entry.name)
		entry.name = "";
	if (entry.base > MAX_BYTES || entry.size > MAX_BYTES ||
	    tfind(&entry, &entries->index, compare_entries))
		return;
	parser->is_full |= entries->count == MAX_ENTRIES;
	if (parser->is_full)
		return;
	entry.name = format_text("%s", entry.name);
	entry.cause = format_text("%s", entry.cause ? entry.cause : "");
	kept = memcpy(resize(NULL, sizeof(entry)), &entry, sizeof(entry));
	/* The array doubles whenever its length reaches a power of two. */
	if (!(entries->count & (entries->count - 1)))
		entries->items = resize(entries->items, 2 * (entries->count + 1) * sizeof(void *));
	entries->items[entries->count++] = kept;
	tsearch(kept, &entries->index, compare_entries);
}

static void add_range(struct parser *parser, enum log_entry_kind kind, uint64_t base, uint64_t end)
{
	add_entry(parser, &parser->boot.entries,
		  (struct log_entry){ kind, base, .size = end - base });
}

/* Keep the boot that has been read in place of any earlier one, if it has a "Memory:" line. */
static void end_boot(struct parser *parser)
{
	struct logged_boot *const kept = &parser->log->boot;

	if (parser->boot.sizes[LOG_TOTAL]) {
		free_entries(&kept->entries);
		*kept = parser->boot;
	} else {
		free_entries(&parser->boot.entries);
	}
	parser->boot = (struct logged_boot){ 0 };
}

/* What follows the words in the line. Empty if they are not there, so that sscanf() fails. */
static const char *after(const char *line, const char *words)
{
	const char *const found = strstr(line, words);

	return found ? found + strlen(words) : "";
}

/* As sscanf() on what follows the words, but quick for the many lines that lack them. */
#define SCAN(line, words, ...) (*after(line, words) ? sscanf(after(line, words), __VA_ARGS__) : 0)

static void keep_size(struct parser *parser, enum log_size which, uint64_t count, uint64_t unit)
{
	parser->boot.sizes[which] = count <= MAX_BYTES / unit ? count * unit : 0;
}

static void read_memory_line(struct parser *parser, const char *line)
{
	static const char *const labels[] = {
		[LOG_ALL_RESERVED] = "K reserved",
		[LOG_ALL_CMA] = "K cma-reserved",
		[LOG_HIGHMEM] = "K highmem",
		[LOG_CODE] = "K kernel code",
		[LOG_RWDATA] = "K rwdata",
		[LOG_RODATA] = "K rodata",
		[LOG_INIT] = "K init",
		[LOG_BSS] = "K bss",
	};
	uint64_t free_kib, total_kib;
	char next;

	if (SCAN(line, "Memory: ", DECIMAL "%*1[Kk]/" DECIMAL "%*1[Kk] availabl%c", &free_kib,
		 &total_kib, &next) != 3 ||
	    !total_kib || total_kib > MAX_BYTES / KIB || free_kib > total_kib)
		return;
	parser->found_memory_line = true;
	keep_size(parser, LOG_FREE, free_kib, KIB);
	keep_size(parser, LOG_TOTAL, total_kib, KIB);
	for (size_t i = LOG_ALL_RESERVED; i < ARRAY_SIZE(labels); i++) {
		const char *digits = strcasestr(line, labels[i]);

		while (digits && digits > line && isdigit((unsigned char)digits[-1]))
			digits--;
		keep_size(parser, i, digits ? strtoull(digits, NULL, 10) : 0, KIB);
	}
}

static void read_size(struct parser *parser, const char *line)
{
	static const struct {
		const char *words;
		const char *then; /* these words come right before the number */
		enum log_size which;
		uint64_t unit;
	} lines[] = {
		{ "Dentry cache hash table entries", ", ", LOG_DENTRY_HASH, 1 },
		{ "Inode-cache hash table entries", ", ", LOG_INODE_HASH, 1 },
		{ "Freeing initrd memory", ": ", LOG_INITRD, KIB },
		{ "log_buf_len:", " ", LOG_BUFFER, 1 },
		{ "log buffer data + meta data:", "= ", LOG_BUFFER_WITH_RECORDS, 1 },
		{ "early log buf free", ": ", LOG_FIRST_BUFFER_FREE, 1 },
		{ "kfence: initialized", "using ", LOG_KFENCE, 1 },
		{ "Total pages", ": ", LOG_PAGE_COUNT, 1 },
	};
	uint64_t count;

	/* With several NUMA nodes, the hash tables come from the page allocator. */
	if (strstr(line, "bytes, vmalloc"))
		return;
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++)
		if (SCAN(after(line, lines[i].words), lines[i].then, DECIMAL, &count) == 1)
			keep_size(parser, lines[i].which, count, lines[i].unit);
}

static void read_range(struct parser *parser, const char *line)
{
	char name[NAME_SIZE], map[8], use[16], next[2];
	uint64_t base, end, size;

	/* `next` is only read to be sure that the line was not cut inside a number. */
	if (SCAN(line, "node ", "%*d: [mem " HEX "-" HEX "%1[]]", &base, &end, next) == 3)
		add_range(parser, LOG_RAM, base, end + 1);
	else if (SCAN(line, "software IO TLB: mapped [mem ", HEX "-" HEX "%1[]]", &base, &end,
		      next) == 3)
		add_range(parser, LOG_BOUNCE_BUFFER, base, end);
	else if (SCAN(after(line, "crashkernel"), "reserved", "%*[: ]" HEX " - " HEX " %c", &base,
		      &end, next) == 3)
		add_range(parser, LOG_CRASH_KERNEL, base, end);
	else if (SCAN(line, "Reserving ", DECIMAL "MB of %*[a-z ]" DECIMAL "MB for crashkerne%c",
		      &size, &base, next) == 3)
		add_range(parser, LOG_CRASH_KERNEL, base * MIB, (base + size) * MIB);
	else if (SCAN(line, "reserved mem: ", HEX ".." HEX " (%*u KiB) %7s %15s " NAME, &base, &end,
		      map, use, name) == 5)
		add_entry(parser, &parser->boot.entries,
			  (struct log_entry){ LOG_REGION, base, end + 1 - base, name,
					      .is_nomap = !strcmp(map, "nomap"),
					      .is_reusable = !strcmp(use, "reusable") });
	else if (strstr(line, "No reserved-memory node in the DT"))
		add_range(parser, LOG_REGION, 0, 0); /* the list is there, and it is empty */
}

/* Note a line in which the kernel rejects a region, the crash kernel, a CMA pool or the initrd. */
static void read_refusal(struct parser *parser, const char *line)
{
	static const struct {
		const char *words;
		const char *then; /* words that must come later in the line */
		enum log_entry_kind kind;
	} lines[] = {
		{ "failed to reserve memory for node '", "'", LOG_NO_REGION },
		{ "failed to allocate memory for node '", "'", LOG_NO_REGION },
		{ "invalid reg property in '", "'", LOG_NO_REGION },
		{ "invalid size property in '", "'", LOG_NO_REGION },
		{ "invalid alignment property in '", "'", LOG_NO_REGION },
		{ "invalid alloc-ranges property in '", "'", LOG_NO_REGION },
		{ "too many defined dynamic regions, skip '", "'", LOG_NO_REGION },
		{ "node ", " compatible matching fail", LOG_NO_REGION },
		{ "unsupported node format", "ignoring", LOG_NO_REGIONS },
		{ "crashkernel reservation", "failed", LOG_NO_CRASH_KERNEL },
		{ "cannot allocate", "crashkernel", LOG_NO_CRASH_KERNEL },
		{ "couldn't allocate", "crashkernel", LOG_NO_CRASH_KERNEL },
		{ "cma: Failed to", "reserve", LOG_NO_CMA },
		{ "CMA area ", "could not be activated", LOG_NO_CMA },
		{ "INITRD: ", "disabling initrd", LOG_NO_INITRD },
		{ "initrd not fully", "accessible", LOG_NO_INITRD },
	};

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		const char *const rest = after(line, lines[i].words);
		char name[NAME_SIZE] = "";
		char *cause;

		if (!*rest || !strstr(rest, lines[i].then) ||
		    (lines[i].kind == LOG_NO_REGION && sscanf(rest, NAME, name) != 1))
			continue;
		/* "compatible matching fail" says little, and the line before it says why. */
		cause = *parser->cause && strstr(rest, "matching fail") ?
				parser->cause :
				strstr(line, lines[i].words);
		add_entry(parser, &parser->boot.entries,
			  (struct log_entry){ lines[i].kind, .name = name, .cause = cause });
		break;
	}
	*parser->cause = '\0';
	if (!strstr(line, "Reserved memory: created") && !strstr(line, "for node '"))
		SCAN(line, "Reserved memory: ", "%255[^\n]", parser->cause);
}

/* Read "FIRST-LAST : NAME". The addresses show how lines nest, so indentation is not needed. */
static void read_iomem_line(struct parser *parser, const char *line)
{
	const char *const colon = strstr(line, " : "), *start = colon;
	struct log_entry entry = { 0 };
	const char *name;
	uint64_t last;
	int length = 0;

	if (!colon)
		return;
	while (start > line && (isxdigit((unsigned char)start[-1]) || start[-1] == '-'))
		start--;
	if (sscanf(start, HEX "-" HEX "%n", &entry.base, &last, &length) != 2 ||
	    start + length != colon)
		return;
	name = colon + strlen(" : ");
	if (!strcmp(name, "System RAM"))
		entry.kind = LOG_RAM;
	else if (!strcmp(name, "Crash kernel"))
		entry.kind = LOG_CRASH_KERNEL;
	else if (!strncmp(name, "Kernel ", strlen("Kernel ")))
		entry.kind = LOG_KERNEL;
	else if (!strcasecmp(name, "reserved"))
		entry.kind = LOG_RESERVED;
	else
		return;
	parser->found_zeros |= !last;
	if (last <= entry.base || last >= MAX_BYTES)
		return;

	if (entry.kind == LOG_RAM) {
		if (parser->found_iomem ? entry.base <= parser->last_iomem_base : parser->had_iomem)
			free_entries(&parser->log->iomem);
		parser->found_iomem = true;
		parser->last_iomem_base = entry.base;
	}
	entry.size = last + 1 - entry.base;
	add_entry(parser, &parser->log->iomem, entry);
}

static void read_line(struct parser *parser, const char *line)
{
	if (strstr(line, "Linux version ")) {
		end_boot(parser);
		parser->boot.has_start = true;
	}
	read_memory_line(parser, line);
	read_size(parser, line);
	read_range(parser, line);
	read_refusal(parser, line);
	read_iomem_line(parser, line);
}

/*
 * Copy one line without a terminal's escape sequences, and with one space for each run of blanks.
 * NULs are dropped, which also makes ASCII of UTF-16. Returns the start of the next line.
 */
static const char *clean_line(const char *text, const char *end, char line[MAX_LINE])
{
	bool in_escape = false;
	size_t length = 0;

	for (; text < end && *text != '\n' && *text != '\r'; text++) {
		const unsigned char c = *text;
		const bool is_blank = c <= ' ' || c > '~'; /* such as a no-break space */

		if (c == '\033' || in_escape) {
			in_escape = !isalpha(c);
			continue;
		}
		if (!c || (is_blank && (!length || line[length - 1] == ' ')))
			continue;
		if (length == MAX_LINE - 1) {
			length /= 2;
			memmove(line, line + MAX_LINE - 1 - length, length);
		}
		line[length++] = is_blank ? ' ' : (char)c;
	}
	if (length && line[length - 1] == ' ')
		length--;
	line[length] = '\0';
	return text < end ? text + 1 : end;
}

const char *parse_boot_log(const char *text, size_t size, struct boot_log *log)
{
	struct parser parser = { .log = log, .had_iomem = log->iomem.count };
	char line[MAX_LINE];

	for (const char *const end = text + size; text < end;) {
		text = clean_line(text, end, line);
		if (strlen(line) >= MIN_LINE)
			read_line(&parser, line);
	}
	end_boot(&parser);
	if (!parser.found_iomem && !parser.had_iomem)
		free_entries(&log->iomem);

	if (parser.is_full)
		return "it names more than the limit of 16384 ranges for one boot";
	if (parser.found_memory_line || parser.found_iomem)
		return NULL;
	if (parser.found_zeros)
		return "this /proc/iomem has zeros for addresses, because it was not read as root: "
		       "run sudo cat /proc/iomem";
	return "it has no line \"Memory: .../... available\" of a kernel's log, and no \"System "
	       "RAM\" of /proc/iomem: run sudo dmesg soon after a boot, or journalctl -k -b";
}

const char *read_boot_log(const char *path, struct boot_log *log)
{
	static struct blob file;
	FILE *const stream = strcmp(path, "-") != 0 ? fopen(path, "rb") : stdin;
	const char *fault = file.error;

	if (!stream)
		return strerror(errno);
	read_up_to(stream, &file.bytes, MAX_FILE_MIB * MIB + 1);
	if (ferror(stream))
		fault = strerror(errno);
	else if (file.bytes.size > MAX_FILE_MIB * MIB)
		fails(&file, "the file is larger than the limit of %d MiB", MAX_FILE_MIB);
	else if (!is_gzip(file.bytes) || inflate_gzip(&file, MAX_FILE_MIB))
		fault = parse_boot_log(file.bytes.data, file.bytes.size, log);
	if (stream != stdin)
		fclose(stream);
	free(file.bytes.data);
	file.bytes = (struct bytes){ NULL, 0 };
	return fault;
}
