/* The options that take or give RAM. */
#ifndef DRIVERS_OF_CMDLINE_OPTIONS_H
#define DRIVERS_OF_CMDLINE_OPTIONS_H

#include <drivers/of/report/report.h>

struct of_option {
	enum of_owner owner; /* which option it is */
	struct cmdline_word word;
	const char *usage; /* set if the value is bad; the fields below then mean nothing */
	uint64_t size;
	bool fixed; /* at `base`; otherwise anywhere in [base, end) */
	uint64_t base;
	uint64_t end;
	char half; /* 'h' or 'l' for crashkernel=SIZE,high and SIZE,low */
};

/* Whether the word is such an option; if so, read it. crashkernel= can depend on RAM's size. */
bool earlymem_of_read_option(const struct cmdline_word *word, uint64_t ram,
			     struct of_option *option);

/* The next sound option of one kind. */
bool earlymem_of_next_option(const struct of_tree *tree, struct of_cursor *cursor,
			     enum of_owner owner, struct of_option *option);

/* The cma= or crashkernel= that counts. A crashkernel=SIZE,low counts apart. */
bool earlymem_of_last_option(const struct of_tree *tree, enum of_owner owner, bool low,
			     uint64_t ram, struct of_option *option);

#endif
