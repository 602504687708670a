/* The fixed ranges that are not nodes: /chosen's files, /memreserve/ entries and options. */
#include <drivers/of/read/read.h>

static void give_claim(const struct of_reader *reader, enum of_owner owner, uint64_t base,
		       uint64_t size, enum claim_kind kind)
{
	earlymem_of_give_claim(reader, earlymem_of_owners[owner], base, size, kind,
			       earlymem_of_owner_roles[owner]);
}

/* Linux reserves an initrd in whole pages. False if that would wrap. */
static bool to_pages(uint64_t start, uint64_t end, struct cells_pair *pages)
{
	*pages = (struct cells_pair){ start, end - start };
	if (start > end || end > UINT64_MAX - PAGE_SIZE)
		return false;
	if (start < end) {
		pages->base = ROUND_DOWN(start, PAGE_SIZE);
		pages->size = ROUND_UP(end, PAGE_SIZE) - pages->base;
	}
	return true;
}

/* Claim the initrd that /chosen names. Result: its pages; the size is 0 if there is none. */
static noinline_for_stack struct cells_pair read_initrd(const struct of_reader *reader)
{
	struct of_walk walk;
	const struct of_node *const chosen =
		of_walk_to(&walk, reader->tree, reader->tree->index.chosen);
	struct cells_pair pages;
	uint64_t start, end;

	if (!of_has(chosen, PROP_INITRD_START) && !of_has(chosen, PROP_INITRD_END))
		return (struct cells_pair){ 0, 0 };
	if (!cells_number(of_get(chosen, PROP_INITRD_START), 1, 2, &start) ||
	    !cells_number(of_get(chosen, PROP_INITRD_END), 1, 2, &end)) {
		of_report(
			reader->tree, OF_MALFORMED, of_owner(&walk),
			FACT("linux,initrd-start and linux,initrd-end need one or two cells each"),
			ADVICE("no initrd is reserved"));
	} else if (!to_pages(start, end, &pages)) {
		of_report(reader->tree, OF_MALFORMED, of_owner(&walk),
			  FACT("an initrd cannot start at %s and end at %s", ADDR_TEXT(start),
			       ADDR_TEXT(end)),
			  ADVICE("none is reserved"));
	} else {
		give_claim(reader, OWNER_INITRD, pages.base, pages.size, CLAIM_LOADED);
		return pages;
	}
	return (struct cells_pair){ 0, 0 };
}

/*
 * Claim the initrd of each initrd=. A loader may name one file both in the tree and on the command
 * line, so an option that repeats the range before it is skipped.
 */
static noinline_for_stack void read_initrd_options(const struct of_reader *reader,
						   struct cells_pair last)
{
	struct of_cursor cursor = { 0 };
	struct of_option option;
	struct cells_pair pages;

	while (earlymem_of_next_option(reader->tree, &cursor, OWNER_INITRD_OPTION, &option)) {
		to_pages(option.base, option.base + option.size, &pages);
		if (pages.base != last.base || pages.size != last.size)
			give_claim(reader, OWNER_INITRD_OPTION, pages.base, pages.size,
				   CLAIM_LOADED);
		last = pages;
	}
}

/* A crash kernel finds its description of the crashed kernel's memory in this range. */
static noinline_for_stack void read_elfcorehdr(const struct of_reader *reader)
{
	struct of_walk walk;
	const struct of_node *const chosen =
		of_walk_to(&walk, reader->tree, reader->tree->index.chosen);
	struct cells header = earlymem_of_pairs(&walk, PROP_ELFCOREHDR);
	uint64_t base, size;

	if (of_has(chosen, PROP_ELFCOREHDR) &&
	    cells_read_pair(&header, of_reg_sizes(&walk), &base, &size))
		give_claim(reader, OWNER_ELFCOREHDR, base, size, CLAIM_LOADED);
}

static noinline_for_stack void read_header_entries(const struct of_reader *reader)
{
	const struct claim_owner owner = earlymem_of_owners[OWNER_MEMRESERVE];
	bool linux_stopped = false;
	uint64_t base, size;

	/* The list ends at an entry of all zeros, but libfdt's count stops at any size 0. */
	for (int i = 0; !fdt_get_mem_rsv(reader->tree->fdt, i, &base, &size) && (base || size);
	     i++) {
		if (size && linux_stopped)
			of_report(reader->tree, OF_LINUX_IGNORES, owner, BYTES(base, size),
				  FACT("Linux stops at an entry of size 0 and misses %s",
				       SPAN_TEXT(base, size)),
				  ADVICE("it is claimed here; remove the empty entry"));
		linux_stopped |= !size;
		give_claim(reader, OWNER_MEMRESERVE, base, size, CLAIM_MEMRESERVE);
	}
}

/* Claim reserve=, and a cma= or crashkernel= that gives an address. */
static noinline_for_stack void read_options(const struct of_reader *reader)
{
	const struct of_tree *const tree = reader->tree;
	struct of_cursor cursor = { 0 };
	struct of_option option;

	while (earlymem_of_next_option(tree, &cursor, OWNER_RESERVE_OPTION, &option))
		give_claim(reader, option.owner, option.base, option.size, CLAIM_RESERVED);

	if (earlymem_of_last_option(tree, OWNER_CMA_OPTION, 0, &option) && option.fixed &&
	    option.size) {
		/*
		 * Linux rounds the size up to its pool alignment. The usual alignment is taken
		 * here: the largest could claim bytes of a neighbour that Linux leaves alone.
		 */
		const uint64_t rounded = ROUND_UP(option.size, of_usual_pool_align(tree));

		earlymem_of_check_pool_align(tree, earlymem_of_owners[option.owner], &option.base,
					     MAX(option.size, rounded));
		give_claim(reader, option.owner, option.base, MAX(option.size, rounded),
			   CLAIM_REUSABLE);
	}
	if (earlymem_of_last_option(tree, OWNER_CRASHKERNEL_OPTION, reader->ram_bytes, &option) &&
	    option.fixed) {
		const uint64_t align = earlymem_linux_rules(tree)->crashkernel_base_align;

		if (option.size && option.base & (align - 1))
			of_report(tree, OF_LINUX_IGNORES, earlymem_of_owners[option.owner],
				  BYTES(option.base, option.size),
				  FACT("base %s is not a multiple of %s", ADDR_TEXT(option.base),
				       SIZE_TEXT(align)),
				  ADVICE("Linux will reserve nothing"), CURE("move it"));
		give_claim(reader, option.owner, option.base, option.size, CLAIM_RESERVED);
	}
}

static noinline_for_stack void report_unused_half(const struct of_tree *tree,
						  enum of_finding_kind kind,
						  const struct cmdline_word *word, const char *why,
						  const char *cure)
{
	of_report(tree, kind, earlymem_of_owners[OWNER_CRASHKERNEL_OPTION],
		  FACT("Linux ignores %s", text_escape(word->text, word->length).text),
		  ADVICE("%s", why), CURE("%s", cure));
}

/* Report each crashkernel=SIZE,high or crashkernel=SIZE,low that has no effect in Linux. */
static noinline_for_stack void check_crashkernel_halves(const struct of_tree *tree,
							enum of_owner owner)
{
	const enum halves_rule halves = earlymem_linux_rules(tree)->halves;
	struct of_cursor cursor = { 0 };
	struct of_option option;
	const bool has_room = earlymem_of_last_option(tree, OWNER_CRASHKERNEL_OPTION, 0, &option);
	const bool has_whole = has_room && option.half == CRASHKERNEL_WHOLE;

	while (earlymem_of_next_option(tree, &cursor, owner, &option)) {
		if (option.half == CRASHKERNEL_WHOLE || halves == HALVES_APART)
			continue;
		if (halves == HALVES_IGNORED)
			report_unused_half(tree, OF_LINUX_IGNORES, &option.word,
					   "this architecture has neither ,high nor ,low",
					   "give only crashkernel=SIZE");
		else if (has_whole)
			report_unused_half(tree, OF_SUSPECT, &option.word,
					   "a plain crashkernel= wins over ,high and ,low",
					   "remove one of the two");
		else if (!has_room)
			report_unused_half(tree, OF_LINUX_IGNORES, &option.word,
					   "a low part goes only with a high one",
					   "add crashkernel=SIZE,high");
	}
}

static noinline_for_stack void read_memmap_options(const struct of_reader *reader)
{
	const struct claim_owner owner = earlymem_of_owners[OWNER_MEMMAP_OPTION];
	struct of_cursor cursor = { 0 };
	struct of_option option;
	uint64_t base, size;

	while (earlymem_of_next_option(reader->tree, &cursor, OWNER_MEMMAP_OPTION, &option)) {
		struct cmdline list = of_word_value(&option.word);

		while (earlymem_of_next_memmap(&list, &base, &size)) {
			if (size && !earlymem_linux_rules(reader->tree)->has_memmap)
				of_report(reader->tree, OF_LINUX_IGNORES, owner, BYTES(base, size),
					  FACT("Linux has no such option on this architecture, and "
					       "hands out %s",
					       SPAN_TEXT(base, size)),
					  ADVICE("it is claimed here; make it a child of "
						 "/reserved-memory"));
			give_claim(reader, OWNER_MEMMAP_OPTION, base, size, CLAIM_RESERVED);
		}
	}
}

void earlymem_of_read_fixed(const struct of_reader *reader)
{
	read_initrd_options(reader, read_initrd(reader));
	read_elfcorehdr(reader);
	read_header_entries(reader);
	read_options(reader);
	if (EARLYMEM_MESSAGES) {
		check_crashkernel_halves(reader->tree, OWNER_CRASHKERNEL_OPTION);
		check_crashkernel_halves(reader->tree, OWNER_CRASHKERNEL_LOW_OPTION);
	}
	read_memmap_options(reader);
}
