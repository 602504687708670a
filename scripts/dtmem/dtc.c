/* Compiling a source file with dtc. No name reaches its command line, and no shell runs. */
#include <drivers/of/tree.h>
#include <errno.h>
#include <libgen.h>
#include <mm/common/common.h>
#include <regex.h>
#include <scripts/dtmem/dtmem.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define CANNOT_RUN 127

/* /incbin/ and /include/ let a short source ask for any amount of work. */
#define DTC_SECONDS 20
#define DTC_BYTES (400 * MIB)

enum {
	SOURCE,
	BLOB,
	MESSAGES,
	STREAMS
}; /* dtc's standard streams, by number */

static _Noreturn void become_dtc(const char *path, FILE *const *streams)
{
	const struct rlimit memory = { DTC_BYTES, DTC_BYTES };
	/* An /include/ is relative to the source file. */
	const char *const folder = dirname(strdup(path));

	for (int i = 0; i < STREAMS; i++)
		dup2(fileno(streams[i]), i);
	alarm(DTC_SECONDS);
	setrlimit(RLIMIT_AS, &memory); /* fails only where the limit is lower already */
	if (!chdir(folder))
		execlp("dtc", "dtc", "-q", "-I", "dts", "-O", "dtb", "-", (char *)NULL);
	_exit(CANNOT_RUN);
}

static bool has_line(const char *text, const char *pattern)
{
	regex_t regex;
	bool found;

	if (regcomp(&regex, pattern, REG_EXTENDED | REG_NEWLINE | REG_NOSUB))
		return false;
	found = !regexec(&regex, text, 0, NULL, 0);
	regfree(&regex);
	return found;
}

static bool explain_failure(struct input *input, const char *source, int status, FILE *messages)
{
	static const char own_file[] = "<stdin>:";
	char line[256] = "";
	const char *place;

	if (has_line(source, "^[ \t]*#[ \t]*(include[ \t<\"]|(define|if|ifdef|ifndef)[ \t])"))
		return input_fails(input, "this source needs the C preprocessor: give its .dtb, or "
					  "run cpp -nostdinc -undef -x assembler-with-cpp -I "
					  "include FILE | dtmem -");
	if (!has_line(source, "/dts-v1/|/include/"))
		return input_fails(input, "not a device tree: this text has no /dts-v1/ line");
	if (WIFSIGNALED(status))
		return input_fails(input, "dtc crashed or passed its limit of %d seconds",
				   DTC_SECONDS);
	if (WEXITSTATUS(status) == CANNOT_RUN)
		return input_fails(input, "cannot run dtc, which a source file needs: install "
					  "device-tree-compiler");

	rewind(messages);
	if (fgets(line, sizeof(line), messages))
		line[strcspn(line, "\n")] = '\0';
	place = strstr(line, own_file);
	return input_fails(input, "dtc cannot compile it: %s%s", place ? "line " : "",
			   SAFE_TEXT(place ? place + strlen(own_file) : line));
}

static bool run_dtc(const char *path, struct input *input, FILE *const *streams)
{
	const char *source = input->bytes = resize(input->bytes, input->size + 1);
	int status;
	pid_t child;

	input->bytes[input->size] = '\0';
	if (!strncmp(source, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		source += strlen(BYTE_ORDER_MARK);
	if (fputs(source, streams[SOURCE]) < 0 || fseek(streams[SOURCE], 0, SEEK_SET))
		return input_fails(input, "cannot write a temporary file: %s", strerror(errno));

	child = fork();
	if (!child)
		become_dtc(path, streams);
	if (child < 0 || waitpid(child, &status, 0) < 0)
		return input_fails(input, "cannot run dtc: %s", strerror(errno));
	if (status)
		return explain_failure(input, source, status, streams[MESSAGES]);

	rewind(streams[BLOB]);
	input->bytes = resize(input->bytes, OF_MAX_BLOB_SIZE);
	input->size = fread(input->bytes, 1, OF_MAX_BLOB_SIZE, streams[BLOB]);
	return true;
}

bool compile_source(const char *path, struct input *input)
{
	FILE *const streams[STREAMS] = { tmpfile(), tmpfile(), tmpfile() };
	bool ok;

	if (streams[SOURCE] && streams[BLOB] && streams[MESSAGES])
		ok = run_dtc(path, input, streams);
	else
		ok = input_fails(input, "cannot make a temporary file: %s", strerror(errno));
	for (int i = 0; i < STREAMS; i++)
		if (streams[i])
			fclose(streams[i]);
	return ok;
}
