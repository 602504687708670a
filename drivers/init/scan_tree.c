/* earlymem_scan_tree() and earlymem_init(). They read a tree with the boot image's steps. */
#include <drivers/init/kernel.h>
#include <drivers/of/linux.h>
#include <libfdt.h>

static void report_finding(const struct of_finding *finding, const char *format, va_list args);

/* This is static because it is too large for a small kernel's first stack. */
static struct of_tree tree = { .report = report_finding };

/*
 * Print errors and warnings. Notes are left out, because what they report is often intended, such
 * as video memory outside RAM. A lack of RAM is left out because the scan fails with that cause
 * anyway.
 */
static void report_finding(const struct of_finding *finding, const char *format, va_list args)
{
	(void)format;
	(void)args;
	if (!EARLYMEM_MESSAGES || of_finding_severity(finding->kind) == OF_NOTE ||
	    finding->kind == OF_NO_RAM || earlymem_is_expected_dtb_overlap(finding))
		return;
	earlymem_print("earlymem: ");
	earlymem_print(of_severity_name(of_finding_severity(finding->kind)));
	earlymem_print(": ");
	earlymem_print(of_finding_name(finding->kind));
	earlymem_print(": ");
	earlymem_print(finding->message);
	earlymem_print("\n");
}

/* A tree may be surveyed many times, so findings are left to the pass that fills the lists. */
static void survey_tree(const struct scan *scan, struct survey *survey)
{
	(void)scan;
	tree.report = of_ignore_finding;
	of_for_each_range(&tree, earlymem_survey_range, survey);
	tree.report = report_finding;
}

static void survey_alloc_ranges(const struct scan *scan, struct survey *survey)
{
	(void)scan;
	tree.report = of_ignore_finding;
	of_for_each_alloc_range(&tree, earlymem_survey_range, survey);
	tree.report = report_finding;
}

static bool is_in_tree(const char *text)
{
	return (uintptr_t)text - (uintptr_t)tree.fdt < fdt_totalsize(tree.fdt);
}

/*
 * If a name lies in the tree, copy it to `table` + `used` and point *name at the copy. If `table`
 * is NULL, only count its bytes. Result: the new value of `used`.
 */
static size_t copy_name(const char **name, char *table, size_t used)
{
	const size_t size = is_in_tree(*name) ? strlen(*name) + 1 : 0;

	if (size && table)
		*name = memcpy(table + used, *name, size);
	return used + size;
}

static size_t copy_names(char *table)
{
	struct claim *claim;
	size_t used = 0;

	for_each_claim(claim) {
		used = copy_name(&claim->owner.name, table, used);
		used = copy_name(&claim->owner.parent, table, used);
	}
	return used;
}

/* The table goes low in RAM, because earlymem_finish() may be told that less is mapped. */
static phys_addr_t find_place_for_names(phys_addr_t size, phys_addr_t floor)
{
	const bool was_bottom_up = memblock_bottom_up();
	phys_addr_t base;

	memblock_set_bottom_up(true);
	base = earlymem_find_table_place(size, PAGE_SIZE, floor, PHYS_ADDR_MAX);
	if (!base)
		base = earlymem_find_table_place(size, PAGE_SIZE, 0, PHYS_ADDR_MAX);
	memblock_set_bottom_up(was_bottom_up);
	return base;
}

/*
 * The claim of a node points at the node's name in the tree. The kernel may unmap the tree or give
 * it back, so those names are copied into a table.
 */
static noinline_for_stack int move_names_out_of_tree(const struct earlymem_config *config)
{
	struct claim table = { .size = PAGE_ALIGN((phys_addr_t)copy_names(NULL)),
			       .owner.name = "owners' names",
			       .kind = CLAIM_METADATA };
	struct safe_text cause;

	if (!table.size)
		return 0;
	if (!earlymem_make_ledger_room(1 + MEMBLOCK_LISTS, &cause))
		return earlymem_fail(-ENOMEM, cause.text);
	table.base = find_place_for_names(table.size, table_floor(config));
	if (!table.base || claims_add_as(&table, CLAIM_ROLE_TABLE))
		return earlymem_fail(
			-ENOMEM,
			EARLYMEM_MESSAGE(
				"too little RAM is mapped and free for the owners' names"));
	copy_names(earlymem_phys_to_virt(table.base));
	return 0;
}

/* A number of one or two cells in /chosen; 0 if there is none. */
static uint64_t chosen_number(const char *property)
{
	int length = 0;
	const fdt32_t *const cells = fdt_getprop(tree.fdt, tree.index.chosen, property, &length);

	if (length == sizeof(uint64_t))
		return (uint64_t)fdt32_ld(cells) << 32 | fdt32_ld(cells + 1);
	return length == sizeof(uint32_t) ? fdt32_ld(cells) : 0;
}

/* Make the initrd that Linux would take the one that earlymem_find() gives. */
static noinline_for_stack void identify_initrd(void)
{
	const uint64_t start = chosen_number("linux,initrd-start"),
		       end = chosen_number("linux,initrd-end");
	const struct claim *initrd;

	/*
	 * Drop each /memreserve/ entry that only repeats the initrd's range. It would keep the
	 * pages reserved after the kernel has given the initrd back.
	 */
	for (unsigned long i = claims_ledger.cnt; i--;)
		if (claims_ledger.entries[i].kind == CLAIM_MEMRESERVE &&
		    of_linux_is_initrd(&claims_ledger.entries[i]))
			earlymem_drop_claim(&claims_ledger.entries[i]);
	initrd = of_linux_initrd();
	if (!initrd)
		return;
	claims_ledger.entries[initrd - claims_ledger.entries].role = CLAIM_ROLE_INITRD;
	earlymem_host.initrd = claim_range(initrd);
	/* /chosen has the file's exact bytes, unless the claim came from an initrd= option. */
	if (start - initrd->base < PAGE_SIZE && claim_end(initrd) - end < PAGE_SIZE)
		earlymem_host.initrd = (struct phys_range){ (phys_addr_t)start, (phys_addr_t)end };
}

static void check_tree_is_in_ram(const struct earlymem_reservations *own)
{
	if (ranges_meet(own->dtb, own->image) ||
	    (!range_is_empty(own->dtb) && memblock_is_memory(own->dtb.base)))
		return;
	earlymem_print(EARLYMEM_MESSAGE(
		"earlymem: warning: the tree's address is not in RAM; if the tree is, its pages "
		"may be handed out, so give its physical address to earlymem_scan_tree()\n"));
}

static int open_tree(const struct earlymem_config *config)
{
	int error = earlymem_check_config(config);

	if (error)
		return error;
	if (!config->fdt)
		return earlymem_fail(-EINVAL,
				     EARLYMEM_MESSAGE("there is no device tree: fdt is NULL"));
	tree.append = config->append;
	error = of_tree_open(&tree, config->fdt, 0 - (uintptr_t)config->fdt);
	return error ? earlymem_fail(error, tree.error) : 0;
}

/* Scan the open tree. With `also_finish`, a failure to finish undoes the scan as well. */
static int scan_tree(const struct earlymem_config *config, uint64_t fdt_phys, bool also_finish)
{
	const struct earlymem_reservations own = {
		.image = { (phys_addr_t)config->image_start, (phys_addr_t)config->image_end },
		.dtb = phys_range((phys_addr_t)MIN(fdt_phys, PHYS_ADDR_MAX),
				  fdt_totalsize(tree.fdt)),
	};
	struct scan scan = { .config = config,
			     .source_bytes = own.dtb,
			     .ranges = tree.ranges,
			     .survey = survey_tree,
			     .survey_alloc_ranges = survey_alloc_ranges };
	const char *cause;
	int error = earlymem_begin_scan(&scan);

	if (error)
		return error;
	if (earlymem_find_ram(&tree, &cause) || earlymem_reserve_all(&tree, &own, &cause))
		return earlymem_close_workspace(earlymem_fail(-ENOMEM, cause));
	check_tree_is_in_ram(&own);
	identify_initrd();
	error = earlymem_end_scan(&scan);
	if (!error)
		error = move_names_out_of_tree(config);
	if (!error && also_finish)
		error = earlymem_finish(config->lowmem_end);
	return earlymem_close_workspace(error);
}

int earlymem_scan_tree(const struct earlymem_config *config, uint64_t fdt_phys)
{
	const int error = open_tree(config);

	return error ? error : scan_tree(config, fdt_phys, false);
}

int earlymem_init(const struct earlymem_config *config)
{
	const int error = open_tree(config);

	return error ? error : scan_tree(config, earlymem_virt_to_phys(config->fdt), true);
}
