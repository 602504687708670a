/* The console: one of the board's UARTs, with a buffer for what is typed ahead. */
#ifndef DRIVERS_CONSOLE_H
#define DRIVERS_CONSOLE_H

#include <stdbool.h>
#include <stdint.h>

/* Set a UART up and use it from now on. False, and no change, if the board has none there. */
bool console_use(uint64_t address);
/* Sends "\n" as "\r\n". */
void console_write(const char *text);
/* End the current line, if one has been begun. */
void console_end_line(void);
/* Waits for a character. */
char console_getc(void);
void console_flush(void);

#endif
