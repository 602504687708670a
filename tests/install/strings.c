/* All that the library and libfdt need of a C library. A link fails if they come to need more. */
#include <string.h>

void *memchr(const void *block, int byte, size_t size)
{
	for (const unsigned char *at = block; size--; at++)
		if (*at == (unsigned char)byte)
			return (void *)at;
	return NULL;
}

int memcmp(const void *a, const void *b, size_t size)
{
	for (const unsigned char *x = a, *y = b; size--; x++, y++)
		if (*x != *y)
			return *x - *y;
	return 0;
}

void *memmove(void *to, const void *from, size_t size)
{
	for (size_t done = 0; done < size; done++) {
		const size_t i = to < from ? done : size - 1 - done;

		((volatile char *)to)[i] = ((const char *)from)[i];
	}
	return to;
}

void *memcpy(void *to, const void *from, size_t size)
{
	return memmove(to, from, size);
}

void *memset(void *block, int byte, size_t size)
{
	while (size--)
		((volatile char *)block)[size] = (char)byte;
	return block;
}

size_t strlen(const char *text)
{
	return (const char *)memchr(text, '\0', (size_t)-1) - text;
}

size_t strnlen(const char *text, size_t limit)
{
	const char *const end = memchr(text, '\0', limit);

	return end ? (size_t)(end - text) : limit;
}

char *strchr(const char *text, int byte)
{
	return memchr(text, byte, strlen(text) + 1);
}

char *strrchr(const char *text, int byte)
{
	for (size_t i = strlen(text) + 1; i--;)
		if (text[i] == (char)byte)
			return (char *)text + i;
	return NULL;
}

int strcmp(const char *a, const char *b)
{
	return memcmp(a, b, strlen(a) + 1);
}
