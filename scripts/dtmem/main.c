/* dtmem's command line. */
#include <ctype.h>
#include <drivers/of/cmdline.h>
#include <errno.h>
#include <getopt.h>
#include <mm/common/common.h>
#include <mm/text.h>
#include <scripts/dtmem/dtmem.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char help[] =
	"Usage: dtmem [OPTION]... FILE...\n"
	"Show and check the memory layout of device trees, as a boot would see it.\n"
	"FILE is a source (.dts, as in a Linux or U-Boot tree), a blob (.dtb, gzipped or not), a\n"
	"file that holds blobs, a folder such as /proc/device-tree, or - for standard input.\n"
	"A .dtsi in a Linux or U-Boot tree stands for the boards that include it.\n"
	"\n"
	"  -I DIR                 also look for includes here\n"
	"  -D NAME[=VALUE]        define a macro for the C preprocessor\n"
	"  --overlay FILE         apply this overlay first; may be repeated\n"
	"  --append OPTIONS       add to bootargs, such as \"mem=1G@0x80000000\"\n"
	"  --load NAME=SIZE@BASE  something that a loader puts in RAM. SIZE may be a file: a\n"
	"                         zImage, Image, FIT, uImage or ELF file counts as it unpacks\n"
	"  --firmware NAME=SIZE@BASE\n"
	"                         the same for what stays there while Linux runs; an ELF file\n"
	"                         needs no @BASE\n"
	"  --loader u-boot        check an Image where U-Boot moves it\n"
	"  --room SIZE[:ALIGN]    say where a new region could go on all the boards\n"
	"  --boot-log FILE        say where the RAM went, from a kernel's log or /proc/iomem;\n"
	"                         may be repeated\n"
	"  --arch NAME            whose rules apply: arm, arm64, riscv or other\n"
	"  --lowmem SIZE          an arm kernel's lowmem (768M is assumed)\n"
	"  --cma-align SIZE       the kernel's alignment of CMA pools\n"
	"  --phys-bits 32|64      the width of a physical address (default 64)\n"
	"  --strict               count warnings as errors\n"
	"  --since REV            check the boards of a git checkout that changed since REV, "
	"against\n"
	"                         what they were; any FILEs or folders limit it to those\n"
	"  --baseline FILE        accept the findings of an earlier --json output\n"
	"  --check                print only findings, as a compiler does, each once\n"
	"  --json                 print one JSON object a line for each tree\n"
	"  --svg                  print a picture of the map\n"
	"  --dtb                  print the tree written back, so that Linux keeps every claim\n"
	"  --blob                 print the tree as it was read, and check nothing\n"
	"  --help                 show this text\n"
	"  --version              show the version\n"
	"\n"
	"Exit status: 0 no error found, 1 errors found or no room, 2 unusable input or usage.\n";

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

static void choose_format(struct job *job, enum format format)
{
	if (job->format != FORMAT_TABLE && job->format != format)
		bad_usage("choose one of --check, --json, --svg, --dtb and --blob", "");
	job->format = format;
}

/* Each --append adds to the words of the earlier ones. */
static void add_words(struct job *job, const char *words)
{
	static char *line;
	const size_t used = line ? strlen(line) : 0, more = strlen(words) + sizeof(" ");

	line = resize(line, used + more);
	snprintf(line + used, more, " %s", words);
	job->append = line;
}

static void add_load(struct job *job, const char *text, bool is_firmware)
{
	const char *const option = is_firmware ? "--firmware" : "--load";
	struct load *const load = &job->loads[job->load_count];
	const char *fault;

	if (job->load_count == MAX_LOADS)
		bad_usage("--load and --firmware can be given 128 times at most", "");
	load->is_firmware = is_firmware;
	fault = parse_load(load, text);
	if (load->is_bad_file) {
		fprintf(stderr, "dtmem: %s %s: %s\n", option, SAFE_TEXT(text), fault);
		exit(STATUS_UNUSABLE);
	}
	if (fault)
		bad_usage(text_join(option, " takes NAME=SIZE@BASE, not ", NULL).text,
			  text_join(text, ": ", fault, NULL).text);
	job->load_count++;
}

static void ask_for_room(struct room_request *room, const char *text)
{
	const char *const colon = strchrnul(text, ':');

	*room = (struct room_request){ 0, 0 };
	if (!cmdline_parse_size(text, colon, &room->size) || !ROUND_UP(room->size, PAGE_SIZE) ||
	    (*colon && (!cmdline_parse_size(colon + 1, colon + strlen(colon), &room->align) ||
			!IS_POWER_OF_2(room->align))))
		bad_usage("--room takes a size such as 32M, or with a power of two as 32M:4M, not ",
			  text);
	room->size = ROUND_UP(room->size, PAGE_SIZE);
}

static void add_boot_log(struct job *job, const char *path)
{
	const char *const fault = read_boot_log(path, &job->boot_log);

	if (fault) {
		fprintf(stderr, "dtmem: --boot-log %s: %s\n", SAFE_TEXT(path), fault);
		exit(STATUS_UNUSABLE);
	}
}

static void choose_arch(struct job *job, const char *name)
{
	job->arch = arch_named(name, strlen(name));
	if (job->arch == OF_ARCH_OTHER && strcmp(name, "other") != 0)
		bad_usage("--arch takes arm, arm64, riscv or other, not ", name);
}

static void read_baseline(struct job *job, const char *path)
{
	const char *const fault = read_reports(path, &job->baseline);

	if (fault)
		bad_usage("--baseline ", text_join(path, ": ", fault, NULL).text);
}

/*
 * An include folder is made absolute, because cpp runs in the source's folder. That also keeps a
 * name that begins with a dash from being taken as a flag.
 */
static void add_include(struct job *job, const char *folder)
{
	add_word(&job->reading.includes, absolute_path(folder));
}

static void add_define(struct job *job, const char *text)
{
	if (!isalpha((unsigned char)*text) && *text != '_')
		bad_usage("-D takes NAME or NAME=VALUE, not ", text);
	add_word(&job->reading.defines, text);
}

/* Refuse the combinations of options and files that the chosen format cannot show. */
static void check_output(struct job *job)
{
	job->reading.annotate = job->format != FORMAT_BLOB;
	if (!job->files.count && !job->since)
		bad_usage("no file was given", has_boot_log(&job->boot_log) ?
						       ": --boot-log needs the board's tree too, "
						       "such as /sys/firmware/fdt" :
						       "");
	if (job->format >= FORMAT_SVG && (job->room.size || has_boot_log(&job->boot_log)))
		bad_usage("--room and --boot-log do not go with --svg, --dtb or --blob", "");
	if (job->format < FORMAT_DTB)
		return;
	if (job->files.count > 1)
		bad_usage("--dtb and --blob take one file", "");
	if (isatty(STDOUT_FILENO))
		bad_usage("a blob is not for a terminal: send it to a file with >", "");
}

static void check_since(struct job *job)
{
	if (job->baseline.count)
		bad_usage("--since makes its own baseline, so it takes no --baseline", "");
	if (job->format >= FORMAT_DTB)
		bad_usage("--since goes with --check, --json or --svg", "");
	if (job->room.size || has_boot_log(&job->boot_log))
		bad_usage("--room and --boot-log do not go with --since", "");
	if (job->format == FORMAT_TABLE)
		job->format = FORMAT_CHECK;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "svg", no_argument, NULL, 's' },
		{ "dtb", no_argument, NULL, 'd' },
		{ "blob", no_argument, NULL, 'b' },
		{ "strict", no_argument, NULL, 'S' },
		{ "check", no_argument, NULL, 'C' },
		{ "baseline", required_argument, NULL, 'B' },
		{ "since", required_argument, NULL, 'G' },
		{ "firmware", required_argument, NULL, 'f' },
		{ "loader", required_argument, NULL, 'U' },
		{ "room", required_argument, NULL, 'r' },
		{ "boot-log", required_argument, NULL, 'g' },
		{ "arch", required_argument, NULL, 'A' },
		{ "lowmem", required_argument, NULL, 'L' },
		/*
		 * getopt takes any unique start of an option's name. Earlier releases took these,
		 * which newer options would make ambiguous.
		 */
		{ "s", no_argument, NULL, 's' },
		{ "a", required_argument, NULL, 'a' },
		{ "b", no_argument, NULL, 'b' },
		{ "c", required_argument, NULL, 'c' },
		{ "l", required_argument, NULL, 'l' },
		{ "lo", required_argument, NULL, 'l' },
		{ "loa", required_argument, NULL, 'l' },
		{ "overlay", required_argument, NULL, 'o' },
		{ "load", required_argument, NULL, 'l' },
		{ "cma-align", required_argument, NULL, 'c' },
		{ "phys-bits", required_argument, NULL, 'p' },
		{ "append", required_argument, NULL, 'a' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ NULL, 0, NULL, 0 },
	};
	static struct job job;
	inspect_fn *inspect = inspect64;

	for (int key; (key = getopt_long(argc, argv, ":hVI:D:", options, NULL)) != -1;) {
		const char *const word = argv[optind - 1];

		switch (key) {
		case 'j':
		case 's':
			choose_format(&job, key == 'j' ? FORMAT_JSON : FORMAT_SVG);
			break;
		case 'd':
		case 'b':
			choose_format(&job, key == 'd' ? FORMAT_DTB : FORMAT_BLOB);
			break;
		case 'S':
			job.strict = true;
			break;
		case 'I':
			add_include(&job, optarg);
			break;
		case 'D':
			add_define(&job, optarg);
			break;
		case 'o':
			add_word(&job.reading.overlays, optarg);
			break;
		case 'C':
			choose_format(&job, FORMAT_CHECK);
			break;
		case 'B':
			read_baseline(&job, optarg);
			break;
		case 'G':
			job.since = optarg;
			break;
		case 'A':
			choose_arch(&job, optarg);
			break;
		case 'L':
			if (!cmdline_parse_size(optarg, optarg + strlen(optarg), &job.lowmem) ||
			    job.lowmem < 32 * MIB || job.lowmem >> 32)
				bad_usage("--lowmem takes a size from 32M to below 4G, not ",
					  optarg);
			break;
		case 'l':
		case 'f':
			add_load(&job, optarg, key == 'f');
			break;
		case 'r':
			ask_for_room(&job.room, optarg);
			break;
		case 'g':
			add_boot_log(&job, optarg);
			break;
		case 'U':
			if (strcasecmp(optarg, "u-boot") != 0)
				bad_usage("--loader takes u-boot, not ", optarg);
			job.loader = LOADER_U_BOOT;
			break;
		case 'c':
			if (!cmdline_parse_size(optarg, optarg + strlen(optarg), &job.cma_align) ||
			    !IS_POWER_OF_2(job.cma_align) || job.cma_align < PAGE_SIZE)
				bad_usage("--cma-align takes a power of two such as 4M, not ",
					  optarg);
			break;
		case 'p':
			inspect = strcmp(optarg, "32") ? inspect64 : inspect32;
			if (inspect == inspect64 && strcmp(optarg, "64") != 0)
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
	job.files = (struct words){ (const char **)argv + optind, argc - optind };
	if (job.since)
		check_since(&job);
	else
		job.files = boards_for(job.files);
	check_output(&job);
	if (job.since && !prepare_since(&job, inspect))
		finish(STATUS_UNUSABLE);
	finish(inspect(&job));
}
