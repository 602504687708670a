/* The options that take or give RAM. */
#ifndef DRIVERS_OF_CMDLINE_OPTIONS_H
#define DRIVERS_OF_CMDLINE_OPTIONS_H

#include <drivers/of/report/report.h>

enum crashkernel_half {
	CRASHKERNEL_WHOLE,
	CRASHKERNEL_HIGH, /* crashkernel=SIZE,high */
	CRASHKERNEL_LOW,
};

struct of_option {
	enum of_owner owner; /* which option it is */
	struct cmdline_word word;
	const char *usage; /* set if the value is bad; the fields below then mean nothing */
	uint64_t size;
	bool fixed; /* at `base`; otherwise anywhere in [base, end) */
	uint64_t base;
	uint64_t end;
	uint64_t align; /* of reserve_mem= */
	enum crashkernel_half half;
};

/* Whether the word is such an option; if so, read it. crashkernel= can depend on RAM's size. */
bool earlymem_of_read_option(const struct cmdline_word *word, uint64_t ram,
			     struct of_option *option);

/* Read the next option of one kind whose value is valid. */
bool earlymem_of_next_option(const struct of_tree *tree, struct of_cursor *cursor,
			     enum of_owner owner, struct of_option *option);

/*
 * Read the option of one kind that Linux acts on, which is the last valid one. A plain crashkernel=
 * wins over crashkernel=SIZE,high wherever it stands.
 */
bool earlymem_of_last_option(const struct of_tree *tree, enum of_owner owner, uint64_t ram,
			     struct of_option *option);
bool earlymem_of_has_option(const struct of_tree *tree, enum of_owner owner);

/* The next range that a memmap= reserves. `list` starts as its value. */
bool earlymem_of_next_memmap(struct cmdline *list, uint64_t *base, uint64_t *size);

/* Whether an option comes from tree->append, and not from the tree's bootargs. */
static inline bool of_is_appended(const struct of_tree *tree, const struct of_option *option)
{
	return !of_in_blob(tree, option->word.text);
}

static inline struct cmdline of_word_value(const struct cmdline_word *word)
{
	return (struct cmdline){ word->value ? word->value : word->value_end, word->value_end };
}

#endif
