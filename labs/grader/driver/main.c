/* Reading cases and writing answers. What the lab's code prints goes to standard error. */
#include <labs/grader/driver/driver.h>
#include <labs/lab.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

/* A right answer takes microseconds. After this much CPU time, SIGPROF ends the program. */
#define MICROSECONDS_FOR_A_CASE 250000

static FILE *answers;
static char *rest_of_case;

unsigned long take(void)
{
	return strtoul(rest_of_case, &rest_of_case, 16);
}

void give(unsigned long number)
{
	fprintf(answers, "%lx ", number);
}

void earlymem_vlog(const char *format, va_list args)
{
	vfprintf(stderr, format, args);
}

void lab_fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	fputs("!", answers);
	vfprintf(answers, format, args);
	fputs("\n", answers);
	va_end(args);
	exit(0);
}

void lab_unwritten(const char *file, const char *function)
{
	lab_fail("%s() is not written yet", function);
}

int main(void)
{
	const struct itimerval limit = { .it_value.tv_usec = MICROSECONDS_FOR_A_CASE };
	static char line[65536];

	answers = fdopen(dup(STDOUT_FILENO), "w");
	if (!answers)
		return 1;
	dup2(STDERR_FILENO, STDOUT_FILENO);
	setvbuf(stdout, NULL, _IONBF, 0);
	while (fgets(line, sizeof(line), stdin)) {
		rest_of_case = line;
		setitimer(ITIMER_PROF, &limit, NULL);
		run_case(take());
		fputs("\n", answers);
		fflush(answers);
	}
	return 0;
}
