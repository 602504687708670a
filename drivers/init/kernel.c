/*
 * <earlymem.h>: the boot image's way from a tree to free pages, for a kernel that wants one call.
 */
#include <drivers/earlymem.h>
#include <drivers/init/kernel.h>
#include <libfdt.h>
#include <mm/common/phase.h>
#include <mm/handover/handover.h>
#include <mm/log.h>
#include <mm/pages_init.h>

static void report_finding(const struct of_finding *finding, const char *format, va_list args);

/* Too large for the stack that a small kernel starts on. */
static struct of_tree tree = { .report = report_finding };

/* To the caller's `print`. Without one, a host that has a port gets it in its log. */
static void say(void (*print)(const char *text), const char *text)
{
	if (print)
		print(text);
	else
		earlymem_log("%s", text);
}

/* A note is about something that is often so on purpose, such as video memory outside RAM. */
static void report_finding(const struct of_finding *finding, const char *format, va_list args)
{
	void (*const print)(const char *text) = earlymem_host.print;
	const enum of_severity severity = of_finding_severity(finding->kind);

	(void)format;
	(void)args;
	if (severity == OF_NOTE || finding->kind == OF_NO_RAM || earlymem_is_dtb_at_home(finding))
		return;
	say(print, "earlymem: ");
	say(print, of_severity_name(severity));
	say(print, ": ");
	say(print, of_finding_name(finding->kind));
	say(print, ": ");
	say(print, finding->message);
	say(print, "\n");
}

static int fail(const struct earlymem_config *config, int error, const char *cause)
{
	say(config->print, "earlymem: ");
	say(config->print, cause);
	say(config->print, "\n");
	return error;
}

/* Where the RAM ends that the kernel can reach through a pointer. */
static phys_addr_t lowmem_end(const struct earlymem_config *config)
{
	const uintptr_t image = (uintptr_t)earlymem_phys_to_virt((phys_addr_t)config->image_start);
	const uint64_t last =
		config->image_start + MIN(UINTPTR_MAX - image, UINT64_MAX - config->image_start);
	const uint64_t end = last < PHYS_ADDR_MAX ? last + 1 : PHYS_ADDR_MAX;

	return (phys_addr_t)(config->lowmem_end ? MIN(config->lowmem_end, end) : end);
}

static int fill_memblock(const struct earlymem_config *config, const char **cause)
{
	const struct earlymem_reservations own = {
		.image = { (phys_addr_t)config->image_start, (phys_addr_t)config->image_end },
		.dtb = phys_range(earlymem_virt_to_phys(tree.fdt), fdt_totalsize(tree.fdt)),
	};
	struct phys_range tables = NO_RANGE;

	if (tree.ranges > OF_STATIC_RANGES) {
		tables = earlymem_place_tables(&tree, &own, lowmem_end(config));
		*cause = "too little RAM for the lists of a tree with so many ranges";
		if (range_is_empty(tables))
			return -ENOMEM;
	}
	if (earlymem_find_ram(&tree, cause))
		return -ENOMEM;
	*cause = "the lists cannot be claimed";
	if (claims_add_as(&(struct claim){ .base = tables.base,
					   .size = tables.end - tables.base,
					   .owner.name = "claims ledger",
					   .kind = CLAIM_METADATA },
			  CLAIM_ROLE_LEDGER) ||
	    earlymem_reserve_all(&tree, &own, cause))
		return -ENOMEM;
	memblock_set_current_limit(lowmem_end(config));
	return 0;
}

/* Not inlined, so that the text of a cause is not on the stack while the tree is read. */
static noinline_for_stack int fill_page_allocator(const struct earlymem_config *config)
{
	struct safe_text cause;
	const int error = earlymem_pages_prepare_lean(&cause);

	if (error)
		return fail(config, error, cause.text);
	earlymem_pages_release();
	return 0;
}

static const char *config_fault(const struct earlymem_config *config)
{
	if (config->image_start >= config->image_end)
		return "the image's range is empty, so the kernel's own pages would be handed out";
	if (config->image_end != (phys_addr_t)config->image_end)
		return "the image lies beyond what this build's addresses reach";
	return config->fdt ? NULL : "there is no device tree: fdt is NULL";
}

int earlymem_init(const struct earlymem_config *config)
{
	/* A host may have used memblock before. What it put there is not ours to take back. */
	const bool was_empty =
		!memblock_phys_mem_size() && !memblock_reserved_size() && !claims_ledger.cnt;
	const char *cause;
	int error;

	if (!config)
		return earlymem_refuse(__func__, -EINVAL, "the configuration is NULL");
	if (earlymem_phase != PHASE_MEMBLOCK)
		return fail(config, -EPERM,
			    "the pages have been handed over already: call this once");
	cause = config_fault(config);
	if (cause)
		return fail(config, -EINVAL, cause);

	earlymem_host.print = config->print;
	earlymem_host.origin =
		config->image_start - (uintptr_t)(config->image_start + config->virt_offset);
	tree.append = config->append;
	error = of_tree_open(&tree, config->fdt, 0 - (uintptr_t)config->fdt);
	if (error)
		return fail(config, error, tree.error);

	error = fill_memblock(config, &cause);
	error = error ? fail(config, error, cause) : fill_page_allocator(config);
	if (error && was_empty) {
		memblock_reset();
		claims_reset();
	}
	return error;
}

void *earlymem_alloc(unsigned int order)
{
	return page_address(alloc_pages(GFP_KERNEL, order));
}

int earlymem_free(void *block, unsigned int order)
{
	const phys_addr_t address = block ? earlymem_virt_to_phys(block) : 0;
	struct page *const page = block ? pfn_to_page(pfn_down(address)) : NULL;

	if (!page || page_address(page) != block)
		return earlymem_refuse(__func__, -EINVAL, "that is not the start of a page of RAM");
	return __free_pages(page, order);
}
