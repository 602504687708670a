/* dtmem's command line. */
#include <errno.h>
#include <getopt.h>
#include <mm/config.h>
#include <mm/text.h>
#include <scripts/dtmem/dtmem.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char help[] =
	"Usage: dtmem [--json | --svg] [--phys-bits 32|64] [--append OPTIONS] FILE...\n"
	"Show and check the memory layout of device trees, as a boot would see it.\n"
	"FILE is a blob (.dtb), a plain source file (.dts), or - for standard input.\n"
	"\n"
	"  --json             one JSON object a line for each file\n"
	"  --svg              a picture of the map\n"
	"  --phys-bits 32|64  the width of a physical address (default 64)\n"
	"  --append OPTIONS   add to bootargs, such as \"mem=1G@0x80000000\"\n"
	"  --help             show this text\n"
	"  --version          show the version\n"
	"\n"
	"Exit status: 0 no error found, 1 errors found, 2 unusable input or usage.\n";

static _Noreturn void bad_usage(const char *problem, const char *word)
{
	fprintf(stderr, "dtmem: %s%s\nTry 'dtmem --help'.\n", problem, SAFE_TEXT(word));
	exit(STATUS_UNUSABLE);
}

static _Noreturn void finish(enum status status)
{
	if (fflush(stdout) || ferror(stdout)) {
		fprintf(stderr, "dtmem: cannot write the output: %s\n", strerror(errno));
		status = STATUS_UNUSABLE;
	}
	exit(status);
}

void *resize(void *block, size_t size)
{
	block = realloc(block, size ? size : 1);
	if (!block) {
		fputs("dtmem: out of memory\n", stderr);
		exit(STATUS_UNUSABLE);
	}
	return block;
}

static void choose_format(struct job *job, enum format format)
{
	if (job->format != FORMAT_TABLE && job->format != format)
		bad_usage("choose one of --json and --svg", "");
	job->format = format;
}

static void add_words(struct job *job, const char *words)
{
	static char *line;
	const size_t used = line ? strlen(line) : 0, more = strlen(words) + sizeof(" ");

	line = resize(line, used + more);
	snprintf(line + used, more, " %s", words);
	job->append = line;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "svg", no_argument, NULL, 's' },
		{ "phys-bits", required_argument, NULL, 'p' },
		{ "append", required_argument, NULL, 'a' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ NULL, 0, NULL, 0 },
	};
	struct job job = { FORMAT_TABLE, NULL, NULL };
	bool narrow = false;

	for (int key; (key = getopt_long(argc, argv, ":hV", options, NULL)) != -1;) {
		const char *const word = argv[optind - 1];

		switch (key) {
		case 'j':
		case 's':
			choose_format(&job, key == 'j' ? FORMAT_JSON : FORMAT_SVG);
			break;
		case 'p':
			narrow = !strcmp(optarg, "32");
			if (!narrow && strcmp(optarg, "64") != 0)
				bad_usage("--phys-bits takes 32 or 64, not ", optarg);
			break;
		case 'a':
			add_words(&job, optarg);
			break;
		case 'h':
			fputs(help, stdout);
			finish(STATUS_OK);
		case 'V':
			puts("dtmem (earlymem) " EARLYMEM_VERSION);
			finish(STATUS_OK);
		case ':':
			bad_usage("a value must follow ", word);
		default:
			bad_usage("unknown option ", optopt && strncmp(word, "--", 2) != 0 ?
							     (char[]){ '-', (char)optopt, '\0' } :
							     word);
		}
	}
	if (optind == argc)
		bad_usage("no file was given", "");
	job.files = argv + optind;
	finish(narrow ? inspect32(&job) : inspect64(&job));
}
