/*
 * The steps that earlymem_scan_tree() and earlymem_scan_ranges() share, and earlymem_finish().
 *
 * Much of this checks the image's range. If a kernel gets that range wrong, its own pages are
 * handed out, and it crashes much later. So a scan makes sure that the library's variables and the
 * running stack, whose addresses it knows, are not in free RAM.
 */
#include <drivers/init/kernel.h>

/* Nothing says where a stack ends, so this much is kept on either side of the stack pointer. */
#define STACK_MARGIN (64 * KIB)

/* If `print` is NULL, the text goes to earlymem_vlog(), which the host may have defined. */
static void print_to(void (*print)(const char *text), const char *text)
{
	if (!EARLYMEM_MESSAGES)
		return;
	if (print)
		print(text);
	else
		earlymem_log("%s", text);
}

static int print_failure(void (*print)(const char *text), int error, const char *cause)
{
	print_to(print, "earlymem: ");
	print_to(print, cause);
	print_to(print, "\n");
	return error;
}

void earlymem_print(const char *text)
{
	print_to(earlymem_host.print, text);
}

int earlymem_fail(int error, const char *cause)
{
	return print_failure(earlymem_host.print, error, cause);
}

/* The physical address whose pointer would wrap to 0. RAM from there up cannot be reached. */
static phys_addr_t pointer_limit(uint64_t image_start)
{
	const uintptr_t image = (uintptr_t)earlymem_phys_to_virt((phys_addr_t)image_start);
	const uint64_t last = image_start + MIN(UINTPTR_MAX - image, UINT64_MAX - image_start);

	return last < PHYS_ADDR_MAX ? (phys_addr_t)last + 1 : PHYS_ADDR_MAX;
}

static phys_addr_t mapped_limit(uint64_t lowmem_end)
{
	if (!lowmem_end || lowmem_end > earlymem_host.pointer_limit)
		return earlymem_host.pointer_limit;
	return (phys_addr_t)lowmem_end;
}

int earlymem_check_config(const struct earlymem_config *config)
{
	if (!config)
		return earlymem_refuse("earlymem", -EINVAL, "the configuration is NULL");
	if (earlymem_phase != PHASE_MEMBLOCK)
		return print_failure(
			config->print, -EPERM,
			EARLYMEM_MESSAGE(
				"the pages have been handed over already: call this once"));
	if (memblock.is_scanned)
		return print_failure(
			config->print, -EPERM,
			EARLYMEM_MESSAGE(
				"a map has been scanned already: earlymem_finish() comes next"));
	if (config->image_start >= config->image_end)
		return print_failure(
			config->print, -EINVAL,
			EARLYMEM_MESSAGE("the image's range is empty, so the kernel's own "
					 "pages would be handed out"));
	if (config->image_end != (phys_addr_t)config->image_end)
		return print_failure(
			config->print, -EINVAL,
			EARLYMEM_MESSAGE(
				"the image lies beyond what this build's addresses reach"));

	earlymem_host = (struct earlymem_host){
		.print = config->print,
		.origin = config->image_start -
			  (uintptr_t)(config->image_start + config->virt_offset),
	};
	earlymem_host.pointer_limit = pointer_limit(config->image_start);
	return 0;
}

/*
 * Sample addresses from the library's .data and .bss, by number; NULL after the last. The library
 * has no linker symbols for the limits of those sections.
 */
static const void *variable(unsigned int number)
{
	const void *const bytes[] = {
		&memblock,
		&earlymem_host,
		&earlymem_phase,
		earlymem_nodes,
		memblock.memory.array,
		&memblock.physmem.array[memblock.physmem.max - 1].nid,
		claims_ledger.entries,
		&claims_ledger.entries[claims_ledger.max - 1].serial,
	};

	return number < ARRAY_SIZE(bytes) ? bytes[number] : NULL;
}

/*
 * Whether earlymem_virt_to_phys() is valid for this pointer. A kernel in SRAM, or a test program,
 * has variables outside the mapping of RAM, and their translation may give an address in RAM by
 * chance.
 */
static bool is_in_linear_map(const void *pointer)
{
	return earlymem_phys_to_virt(earlymem_virt_to_phys(pointer)) == pointer;
}

bool earlymem_has_variable_in(struct phys_range range)
{
	for (unsigned int i = 0; variable(i); i++)
		if (ranges_meet(range, phys_range(earlymem_virt_to_phys(variable(i)), 1)) &&
		    is_in_linear_map(variable(i)))
			return true;
	return false;
}

static bool would_be_free(const struct scan *scan, const void *pointer)
{
	const phys_addr_t address = earlymem_virt_to_phys(pointer);

	/* Usually the address is in the image, and no pass over the map is needed. */
	if (address >= scan->config->image_start && address < scan->config->image_end)
		return false;
	return earlymem_byte_would_be_free(scan, address) && is_in_linear_map(pointer);
}

static noinline_for_stack int refuse_image(const struct earlymem_config *config,
					   const void *variable)
{
	struct safe_text cause;

	earlymem_set_cause(&cause, "the library's own variables at ",
			   ADDR_TEXT(earlymem_virt_to_phys(variable)),
			   " would be handed out, as the image is given as ",
			   SPAN_TEXT(config->image_start, config->image_end - config->image_start),
			   "; image_start and image_end must be physical, and include .bss", NULL);
	return earlymem_fail(-EINVAL, cause.text);
}

static void protect_stack(struct scan *scan)
{
	const char on_the_stack = 0;
	phys_addr_t page;

	if (!would_be_free(scan, &on_the_stack))
		return;
	page = ROUND_DOWN(earlymem_virt_to_phys(&on_the_stack), PAGE_SIZE);
	scan->stack = (struct phys_range){ page - MIN(page, STACK_MARGIN),
					   range_end(page, PAGE_SIZE + STACK_MARGIN) };
	earlymem_print(EARLYMEM_MESSAGE(
		"earlymem: warning: the running stack is not in the image's range; the 64 KiB on "
		"either side of the stack pointer are kept back\n"));
}

/* Nothing is written to RAM before the image's range has been checked. */
int earlymem_begin_scan(struct scan *scan)
{
	for (unsigned int i = 0; variable(i); i++)
		if (would_be_free(scan, variable(i)))
			return refuse_image(scan->config, variable(i));
	protect_stack(scan);
	if (!earlymem_open_workspace(scan, mapped_limit(scan->config->lowmem_end)))
		return earlymem_fail(
			-ENOMEM,
			EARLYMEM_MESSAGE(
				"too little RAM is mapped and free for the lists of this map"));
	/*
	 * Only reserve the stack for now. Its margins may overlap the image, and a claim would make
	 * the checks of the tree report that. earlymem_end_scan() adds the claim.
	 */
	if (!range_is_empty(scan->stack))
		earlymem_put_region(
			&memblock.reserved,
			plain_region(scan->stack.base, scan->stack.end - scan->stack.base));
	return 0;
}

int earlymem_end_scan(const struct scan *scan)
{
	const struct claim stack = { .base = scan->stack.base,
				     .size = scan->stack.end - scan->stack.base,
				     .owner.name = "stack",
				     .kind = CLAIM_LOADED };

	memblock.current_limit = mapped_limit(scan->config->lowmem_end);
	memblock.is_scanned = true;
	if (!earlymem_claim_workspace() || claims_record(&stack))
		return earlymem_fail(
			-ENOMEM,
			EARLYMEM_MESSAGE(
				"too little RAM is mapped and free for the lists of this map"));
	memblock_allow_resize();
	return 0;
}

static bool has_table_above(phys_addr_t limit)
{
	const struct phys_range above = { limit, PHYS_ADDR_MAX };

	return earlymem_has_array_in(above) ||
	       (memblock.ledger && memblock.ledger->has_table_in(above));
}

int earlymem_finish(uint64_t lowmem_end)
{
	const phys_addr_t old_limit = memblock.current_limit;
	struct safe_text cause;
	int error;

	if (!memblock.is_scanned)
		return earlymem_fail(
			-EPERM, EARLYMEM_MESSAGE("earlymem_finish() needs a map: scan one first"));
	if (earlymem_phase != PHASE_MEMBLOCK)
		return earlymem_fail(
			-EPERM, EARLYMEM_MESSAGE(
					"the pages have been handed over already: call this once"));
	if (has_table_above(mapped_limit(lowmem_end)))
		return earlymem_fail(-ENOMEM,
				     EARLYMEM_MESSAGE("too little RAM is mapped: the scan has put "
						      "a table above this lowmem_end"));
	memblock.current_limit = mapped_limit(lowmem_end);
	error = earlymem_pages_prepare_lean(&cause);
	if (error) {
		memblock.current_limit = old_limit;
		return earlymem_fail(error, cause.text);
	}
	earlymem_pages_release();
	return 0;
}
