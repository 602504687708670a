/* Running cpp, dtc and git. */
#include <errno.h>
#include <fcntl.h>
#include <scripts/dtmem/read/internal.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define CANNOT_RUN 127

/* Macros, /incbin/ and /include/ let a short source ask for any amount of work. */
#define SECONDS 20
#define MEMORY (400 * MIB)
#define OUTPUT (4 * MAX_SOURCE_MIB * MIB)

struct words command_of(const char *const *words)
{
	struct words command = { NULL, 0 };

	while (*words)
		add_word(&command, *words++);
	return command;
}

static void set_limits(void)
{
	alarm(SECONDS);
	/* These fail only where a limit is lower already. */
	setrlimit(RLIMIT_CPU, &(struct rlimit){ SECONDS, SECONDS });
	setrlimit(RLIMIT_AS, &(struct rlimit){ MEMORY, MEMORY });
	setrlimit(RLIMIT_FSIZE, &(struct rlimit){ OUTPUT, OUTPUT });
	setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
}

/*
 * In the child of fork(): run the command. Another thread may have held a lock at the fork, so
 * nothing here may take one.
 */
static _Noreturn void exec_program(char *const *command, const char *folder, const int *files,
				   bool is_limited)
{
	for (int i = 0; i < 3; i++)
		dup2(files[i], i);
	/* The program gets its own process group, so that cpp's child can be ended with it. */
	setpgid(0, 0);
	if (is_limited)
		set_limits();
	if (!chdir(folder))
		execvp(command[0], command);
	_exit(CANNOT_RUN);
}

static void start(struct program *program, struct words command, const char *folder,
		  struct bytes standard_input, bool is_limited)
{
	int files[3];

	*program = (struct program){ .name = command.items[0], .id = -1 };
	for (int i = 0; i < 3; i++) {
		program->streams[i] = tmpfile();
		if (!program->streams[i]) {
			program->error = errno;
			return;
		}
		files[i] = fileno(program->streams[i]);
		fcntl(files[i], F_SETFD, FD_CLOEXEC);
	}
	if (fwrite(standard_input.data, 1, standard_input.size, program->streams[0]) ==
		    standard_input.size &&
	    !fseek(program->streams[0], 0, SEEK_SET))
		program->id = fork();
	if (!program->id)
		exec_program((char *const *)command.items, folder, files, is_limited);
	if (program->id < 0)
		program->error = errno;
}

void start_program(struct program *program, struct words command, const char *folder,
		   struct bytes standard_input)
{
	start(program, command, folder, standard_input, true);
}

void start_trusted_program(struct program *program, struct words command, const char *folder,
			   struct bytes standard_input)
{
	start(program, command, folder, standard_input, false);
}

/*
 * Make the blob's error from a failed program's messages: the first line that names an error, or
 * else the first line. cpp and dtc both call the source itself "<stdin>".
 */
static bool explain(const struct program *program, struct blob *blob, const char *failure)
{
	static const char own_file[] = "<stdin>:";
	struct bytes messages = { NULL, 0 };
	char *line, *place;

	rewind(program->streams[2]);
	read_up_to(program->streams[2], &messages, 64 * KIB);
	line = strcasestr(messages.data, "error");
	while (line && line > messages.data && line[-1] != '\n')
		line--;
	line = line ? line : messages.data;
	line[strcspn(line, "\n")] = '\0';
	place = strstr(line, own_file);
	fails(blob, "%s: %s%s%s", failure, place ? "line " : "",
	      SAFE_TEXT(place ? place + strlen(own_file) : line),
	      strstr(line, "No such file") ? "; name its folder with -I" : "");
	free(messages.data);
	return false;
}

static bool collect(const struct program *program, struct blob *blob, const char *failure)
{
	siginfo_t end;

	if (program->error || waitid(P_PID, program->id, &end, WEXITED | WNOWAIT))
		return fails(blob, "cannot run %s: %s", program->name,
			     strerror(program->error ? program->error : errno));
	/*
	 * End any child that the program has left. Until the program has been waited for, no other
	 * process group can get its number.
	 */
	kill(-program->id, SIGKILL);
	waitpid(program->id, NULL, 0);

	if (end.si_code != CLD_EXITED)
		return fails(blob, "%s crashed or passed its limit of %d seconds", program->name,
			     SECONDS);
	if (end.si_status == CANNOT_RUN)
		return fails(blob, "cannot run %s, which this input needs: install %s",
			     program->name,
			     strcmp(program->name, "dtc") ? program->name : "device-tree-compiler");
	if (end.si_status)
		return explain(program, blob, failure);
	rewind(program->streams[1]);
	blob->bytes.size = 0;
	read_up_to(program->streams[1], &blob->bytes, SIZE_MAX / 2);
	return true;
}

bool finish_program(struct program *program, struct blob *blob, const char *failure)
{
	const bool ok = collect(program, blob, failure);

	for (int i = 0; i < 3; i++)
		if (program->streams[i])
			fclose(program->streams[i]);
	return ok;
}
