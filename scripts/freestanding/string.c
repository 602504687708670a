/*
 * libearlymem-string.a: all that the library and libfdt need of a C library. These use no FPU and
 * make no unaligned access. Each is weak, so a kernel that has some of its own can link the rest.
 */
#include <stdint.h>
#include <string.h>

#define WEAK __attribute__((weak))

/*
 * volatile keeps the compiler from turning a loop here into a call of the function that it is in.
 */
typedef volatile unsigned char byte;
typedef volatile uintptr_t __attribute__((may_alias)) word;

WEAK void *memchr(const void *block, int value, size_t size)
{
	for (const unsigned char *at = block; size--; at++)
		if (*at == (unsigned char)value)
			return (void *)at;
	return NULL;
}

WEAK int memcmp(const void *a, const void *b, size_t size)
{
	for (const unsigned char *x = a, *y = b; size--; x++, y++)
		if (*x != *y)
			return *x - *y;
	return 0;
}

static void *move(void *to, const void *from, size_t size)
{
	byte *const out = to;
	const unsigned char *const in = from;

	if ((uintptr_t)to < (uintptr_t)from) {
		for (size_t i = 0; i < size; i++)
			out[i] = in[i];
	} else {
		while (size--)
			out[size] = in[size];
	}
	return to;
}

/* Neither calls the other, since a kernel's own version of one may call ours of the other. */
WEAK void *memmove(void *to, const void *from, size_t size)
{
	return move(to, from, size);
}

WEAK void *memcpy(void *to, const void *from, size_t size)
{
	return move(to, from, size);
}

WEAK void *memset(void *block, int value, size_t size)
{
	const uintptr_t pattern = UINTPTR_MAX / 0xff * (unsigned char)value;
	byte *at = block;

	for (; size && (uintptr_t)at % sizeof(word); size--)
		*at++ = (unsigned char)value;
	for (; size >= sizeof(word); size -= sizeof(word), at += sizeof(word))
		*(word *)at = pattern;
	while (size--)
		*at++ = (unsigned char)value;
	return block;
}

WEAK size_t strnlen(const char *text, size_t limit)
{
	const byte *const bytes = (const byte *)text;
	size_t length = 0;

	while (length < limit && bytes[length])
		length++;
	return length;
}

WEAK size_t strlen(const char *text)
{
	const byte *end = (const byte *)text;

	while (*end)
		end++;
	return end - (const byte *)text;
}

WEAK char *strchr(const char *text, int value)
{
	return memchr(text, value, strlen(text) + 1);
}

WEAK char *strrchr(const char *text, int value)
{
	for (size_t i = strlen(text) + 1; i--;)
		if (text[i] == (char)value)
			return (char *)text + i;
	return NULL;
}

WEAK int strcmp(const char *a, const char *b)
{
	while (*a && *a == *b) {
		a++;
		b++;
	}
	return (unsigned char)*a - (unsigned char)*b;
}
