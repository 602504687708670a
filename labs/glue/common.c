/*
 * The files of this folder put a lab's functions in the place of the library's. They give a lab the
 * plain view of the library's data that its header describes, and they check what it answers.
 * Students need not read them.
 */
#include <boot/cpu/cpu.h>
#include <labs/lab.h>

void lab_fail(const char *format, ...)
{
	va_list args;

	console_end_line();
	earlymem_log("earlymem: panic: ");
	va_start(args, format);
	earlymem_vlog(format, args);
	va_end(args);
	earlymem_log("\n");
	power_off();
}

/* `file` ends in /N-NAME/lab.c. */
void lab_unwritten(const char *file, const char *function)
{
	const char *folder = strrchr(file, '/');

	while (folder > file && folder[-1] != '/')
		folder--;
	lab_fail("lab %c: %s() is not written yet; write it in %s", *folder, function, file);
}
