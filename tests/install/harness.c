/*
 * Linked around docs/kernels/one-call.c with --wrap, which leaves its text as it is. It paints the
 * stack, may change the configuration, writes all of every page, and gives a verdict when all are
 * free again. The test's tree claims PATTERN_AT, and lies at TREE_AT. Physical addresses are SHIFT
 * above pointers.
 */
#include <earlymem.h>
#include <stddef.h>

#define PAINT 0x5a
#define PATTERN_SIZE 0x3000
#define WORDS (EARLYMEM_PAGE_SIZE / sizeof(uintptr_t))
#ifndef TREE_AT
#define TREE_AT 0
#define PATTERN_AT 0
#define SHIFT 0
#define SPOIL (void)0
#define AFTERWARDS (void)0
#define APPEND NULL
#endif

int __real_earlymem_init(const struct earlymem_config *config);
void *__real_earlymem_alloc(unsigned int order);
int __real_earlymem_free(void *block, unsigned int order);

extern char stack[4096], image_start[], bss_start[], image_end[];

static struct earlymem_config config;
static volatile unsigned char *const pattern = (unsigned char *)PATTERN_AT;
static uintptr_t pages, held, faults;
static uint32_t tree_sum;

static void say(const char *name, uintptr_t number)
{
	static char text[20];

	for (int i = 0; i < 8; i++)
		text[i] = "0123456789abcdef"[number >> (28 - 4 * i) & 15];
	text[8] = '\n';
	config.print(name);
	config.print(text);
}

static uint32_t sum_of_tree(void)
{
	const unsigned char *const bytes = config.fdt;
	uint32_t sum = 0;

	for (uint32_t i = 0; i < (uint32_t)(bytes[5] << 16 | bytes[6] << 8 | bytes[7]); i++)
		sum = sum * 31 + bytes[i];
	return sum;
}

int __wrap_earlymem_init(const struct earlymem_config *given)
{
	const uintptr_t top = (uintptr_t)__builtin_frame_address(0) - 128;
	uintptr_t depth;
	int error;

	config = *given;
	if (TREE_AT)
		config.fdt = (const void *)TREE_AT;
	else
		config.append = APPEND;
	config.image_start += SHIFT;
	config.image_end += SHIFT;
	config.virt_offset = (uintptr_t)-SHIFT;
	tree_sum = sum_of_tree();
	SPOIL;
	for (size_t i = 0; i < PATTERN_SIZE; i++)
		pattern[i] = (unsigned char)i;
	for (volatile char *at = stack; (uintptr_t)at < top; at++)
		*at = PAINT;

	error = __real_earlymem_init(&config);
	for (depth = 0; stack[depth] == PAINT;)
		depth++;
	say("stack: ", sizeof(stack) - depth);
	say("result: ", -error);
	if (error)
		return error;
	say("again: ", -__real_earlymem_init(&config));
	AFTERWARDS;
	return 0;
}

void *__wrap_earlymem_alloc(unsigned int order)
{
	volatile uintptr_t *const page = __real_earlymem_alloc(order);

	if (!page)
		return NULL;
	faults += (uintptr_t)page % EARLYMEM_PAGE_SIZE ||
		  ((uintptr_t)page < (uintptr_t)image_end &&
		   (uintptr_t)(page + WORDS) > (uintptr_t)image_start);
	for (size_t i = 0; i < WORDS; i++)
		page[i] = (uintptr_t)page;
	held = ++pages;
	return (void *)page;
}

int __wrap_earlymem_free(void *block, unsigned int order)
{
	faults += ((uintptr_t *)block)[WORDS - 1] != (uintptr_t)block;
	faults += __real_earlymem_free(block, order) != 0;
	if (--held)
		return 0;
	for (size_t i = 0; i < PATTERN_SIZE; i++)
		faults += pattern[i] != (unsigned char)i;
	faults += sum_of_tree() != tree_sum;
	while (__real_earlymem_alloc(0))
		held++;
	faults += __real_earlymem_free(NULL, 0) == 0;
	say("pages: ", pages);
	say("faults: ", faults + (held != pages));
	return 0;
}
