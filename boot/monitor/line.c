/*
 * Reading a line from a VT100-like terminal, with editing and a history. The echo moves the cursor
 * only by backspaces and by printing the text again, so it needs no escape sequences.
 */
#include <boot/monitor/internal.h>
#include <string.h>

#define CTRL(letter) ((letter) - '@')
#define ESCAPE CTRL('[')
#define DEL 0x7f
#define HISTORY 16

/* A key that sends a sequence is read as the control key that does the same. */
#define KEY_UP CTRL('P')
#define KEY_DOWN CTRL('N')
#define KEY_LEFT CTRL('B')
#define KEY_RIGHT CTRL('F')
#define KEY_HOME CTRL('A')
#define KEY_END CTRL('E')
#define KEY_DELETE 0x100
#define KEY_UNKNOWN 0x101

struct editor {
	char *text;
	size_t length;
	size_t cursor;
	size_t excess;	   /* characters typed beyond LINE_MAX_LENGTH; only counted */
	unsigned int back; /* how many lines back in the history this is; 0 for a new line */
};

/* `history` is a ring. `draft` keeps the new line while the user looks at older ones. */
static char history[HISTORY][LINE_MAX_LENGTH + 1], draft[LINE_MAX_LENGTH + 1];
static unsigned int history_count;

/* The next byte, with CR, LF and CRLF each read as one '\n'. */
static int read_byte(void)
{
	static bool after_cr;
	char byte = console_getc();

	if (byte == '\n' && after_cr)
		byte = console_getc();
	after_cr = byte == '\r';
	return after_cr ? '\n' : (unsigned char)byte;
}

/* Read the rest of an escape sequence, after ESC [ or ESC O: parameters, and a final letter. */
static int read_sequence(void)
{
	static const char letters[] = "ABCDHF";
	static const short by_letter[] = {
		KEY_UP, KEY_DOWN, KEY_RIGHT, KEY_LEFT, KEY_HOME, KEY_END
	};
	int first = read_byte(), last = first, count = 0;

	for (; last >= ' ' && last < '@'; count++)
		last = read_byte();
	if (last < ' ')
		return last;
	if (strchr(letters, last))
		return by_letter[strchr(letters, last) - letters];
	if (last != '~' || count != 1)
		return KEY_UNKNOWN;
	return first == '1' || first == '7' ? KEY_HOME :
	       first == '4' || first == '8' ? KEY_END :
	       first == '3'		    ? KEY_DELETE :
					      KEY_UNKNOWN;
}

static int read_key(void)
{
	int key = read_byte();

	while (key == ESCAPE) {
		key = read_byte();
		if (key == '[' || key == 'O')
			return read_sequence();
	}
	return key;
}

static void echo(char c, size_t times)
{
	while (times--)
		console_write((char[]){ c, '\0' });
}

static void move_to(struct editor *editor, size_t place)
{
	for (; editor->cursor > place; editor->cursor--)
		echo('\b', 1);
	for (; editor->cursor < place; editor->cursor++)
		echo(editor->text[editor->cursor], 1);
}

/*
 * Put `new` in the place of [from, to), and the cursor behind it. The caller checks that it fits.
 */
static void replace(struct editor *editor, size_t from, size_t to, const char *new)
{
	const size_t added = strlen(new), old_length = editor->length;

	move_to(editor, from);
	memmove(editor->text + from + added, editor->text + to, editor->length - to + 1);
	memcpy(editor->text + from, new, added);
	editor->length += added - (to - from);
	move_to(editor, editor->length);
	echo(' ', old_length - MIN(old_length, editor->length));
	echo('\b', old_length - MIN(old_length, editor->length));
	move_to(editor, from + added);
}

static void recall(struct editor *editor, unsigned int back)
{
	if (back > MIN(history_count, HISTORY))
		return;
	if (!editor->back)
		memcpy(draft, editor->text, sizeof(draft));
	editor->back = back;
	replace(editor, 0, editor->length,
		back ? history[(history_count - back) % HISTORY] : draft);
}

static size_t word_start(const struct editor *editor)
{
	size_t place = editor->cursor;

	while (place && editor->text[place - 1] == ' ')
		place--;
	while (place && editor->text[place - 1] != ' ')
		place--;
	return place;
}

static void insert(struct editor *editor, int key)
{
	/*
	 * A byte that cannot be printed becomes '?'. If it were dropped, a garbled line might turn
	 * into another command that is valid.
	 */
	const char c = (char)(key == '\t' ? ' ' : key < ' ' || key > '~' ? '?' : key);

	if (editor->length < LINE_MAX_LENGTH) {
		replace(editor, editor->cursor, editor->cursor, (char[]){ c, '\0' });
		return;
	}
	move_to(editor, editor->length);
	echo(c, 1);
	editor->excess++;
}

/*
 * Handle a key while the line is too long, when only typing and erasing work. False if edit() must
 * handle the key as well, as it must for Ctrl-U.
 */
static bool edit_excess(struct editor *editor, int key)
{
	for (size_t erase = key == CTRL('U') ? editor->excess : key == '\b' || key == DEL; erase;
	     erase--, editor->excess--)
		console_write("\b \b");
	if (key >= ' ' && key < DEL)
		insert(editor, key);
	return key != CTRL('U');
}

static void edit(struct editor *editor, int key)
{
	const size_t cursor = editor->cursor;
	const size_t before = cursor - (cursor > 0), after = cursor + (cursor < editor->length);

	switch (key) {
	case KEY_LEFT:
	case KEY_RIGHT:
		move_to(editor, key == KEY_LEFT ? before : after);
		break;
	case KEY_HOME:
	case KEY_END:
		move_to(editor, key == KEY_HOME ? 0 : editor->length);
		break;
	case KEY_UP:
	case KEY_DOWN:
		recall(editor, key == KEY_UP ? editor->back + 1 : editor->back - 1);
		break;
	case '\b':
	case DEL:
		replace(editor, before, cursor, "");
		break;
	case KEY_DELETE:
	case CTRL('D'):
		replace(editor, cursor, after, "");
		break;
	case CTRL('U'):
	case CTRL('W'):
		replace(editor, key == CTRL('U') ? 0 : word_start(editor), cursor, "");
		break;
	case CTRL('K'):
		replace(editor, cursor, editor->length, "");
		break;
	case KEY_UNKNOWN:
		break;
	default:
		insert(editor, key);
	}
}

enum line_result read_line(char line[LINE_MAX_LENGTH + 1])
{
	struct editor editor = { .text = line };

	line[0] = '\0';
	for (int key; (key = read_key()) != '\n';) {
		if (key == CTRL('D') && !editor.length) {
			console_write("\n");
			return LINE_END_OF_INPUT;
		}
		if (!editor.excess || !edit_excess(&editor, key))
			edit(&editor, key);
	}
	console_write("\n");
	if (editor.excess)
		return LINE_TOO_LONG;
	if (*line && strcmp(line, history[(history_count - 1) % HISTORY]) != 0)
		memcpy(history[history_count++ % HISTORY], line, LINE_MAX_LENGTH + 1);
	return LINE_READ;
}
