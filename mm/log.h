/* Logging through the port, and 64-bit numbers for a printf() that has no %llx. */
#ifndef MM_LOG_H
#define MM_LOG_H

#include <mm/port.h>

EARLYMEM_BEGIN

__attribute__((format(printf, 1, 2))) void earlymem_log(const char *format, ...);

/* Log "CALL: refused: CAUSE", and return `error`. */
int earlymem_refuse(const char *call, int error, const char *cause);

/* For a message that is kept or returned, and not logged at once. */
#define EARLYMEM_MESSAGE(text) (EARLYMEM_MESSAGES ? (text) : "")

/*
 * A build without messages drops each call of these two, and with it the arguments' text and the
 * work of making it. The compiler still checks the arguments. The functions remain for the host.
 */
#if !EARLYMEM_MESSAGES
#define earlymem_log(...) (0 ? earlymem_log(__VA_ARGS__) : (void)0)
#define earlymem_refuse(call, error, cause) ({ 0 ? earlymem_refuse(call, 0, cause) : (error); })
#endif

struct number_text {
	char text[40];
};

/* "0x" and at least `digits` hex digits, at most 16. */
struct number_text earlymem_hex(uint64_t value, int digits);
struct number_text earlymem_decimal(uint64_t value);
/* "[0xFIRST-0xLAST]", both inclusive. */
struct number_text earlymem_span(uint64_t base, uint64_t size);
/* "12 MiB", "36 KiB" or "564 B": the largest of these units that is exact. */
struct number_text earlymem_size(uint64_t bytes);

/* The same if that is short; else rounded down to one decimal, as in "383.9 MiB". */
struct number_text earlymem_short_size(uint64_t bytes);

/* For %s. The text lives until the end of the statement. */
#define ADDR_TEXT(value) (earlymem_hex(value, 8).text)
#define HEX_TEXT(value) (earlymem_hex(value, 1).text)
#define SPAN_TEXT(base, size) (earlymem_span(base, size).text)
#define SIZE_TEXT(bytes) (earlymem_size(bytes).text)
#define SHORT_SIZE_TEXT(bytes) (earlymem_short_size(bytes).text)

EARLYMEM_END

#endif
