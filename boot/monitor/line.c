#include <boot/monitor/internal.h>
#include <drivers/serial/serial.h>

#define CTRL(letter) ((letter) - '@')
#define DEL 0x7f

/* The next key, with CR, LF and CRLF each read as one '\n'. */
static char read_key(void)
{
	static bool after_cr;
	char key = console_getc();

	if (key == '\n' && after_cr)
		key = console_getc();
	after_cr = key == '\r';
	return after_cr ? '\n' : key;
}

enum line_result read_line(char line[LINE_MAX_LENGTH + 1])
{
	size_t typed = 0; /* goes on counting past the buffer, so that backspace still works */

	for (char key; (key = read_key()) != '\n';) {
		if (key == CTRL('D') && !typed) {
			console_write("\n");
			return LINE_END_OF_INPUT;
		}
		if (key == '\b' || key == DEL || key == CTRL('U')) {
			for (size_t erase = key == CTRL('U') ? typed : MIN(typed, 1); erase;
			     erase--, typed--)
				console_write("\b \b");
			continue;
		}
		/* Not dropped: what is left of a garbled line might be another, valid command. */
		if (key < ' ' || key > '~')
			key = key == '\t' ? ' ' : '?';
		if (typed < LINE_MAX_LENGTH)
			line[typed] = key;
		typed++;
		console_write((char[]){ key, '\0' });
	}
	console_write("\n");
	line[MIN(typed, LINE_MAX_LENGTH)] = '\0';
	return typed > LINE_MAX_LENGTH ? LINE_TOO_LONG : LINE_READ;
}
