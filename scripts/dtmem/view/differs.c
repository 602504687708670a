/* --boot-log: the rule `differs`, for where a kernel did something else than the tree asks. */
#include <libfdt.h>
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

/* Linux cuts banks to whole pages of up to 64 KiB, which is no difference worth a warning. */
#define RAM_TOLERANCE (128 * KIB)

static const struct claim_owner root = { "", "" };

const struct log_entry *find_entry(const struct log_entries *entries, enum log_entry_kind kind,
				   const char *name)
{
	for_each_entry(entry, entries, kind)
		if (!name || !strcmp(entry->name, name))
			return entry;
	return NULL;
}

bool is_refused(const struct boot_log *log, const char *region)
{
	return find_entry(&log->boot.entries, LOG_NO_REGION, region) ||
	       find_entry(&log->boot.entries, LOG_NO_REGIONS, NULL);
}

void add_entries(struct address_set *set, const struct log_entries *entries,
		 enum log_entry_kind kind)
{
	for_each_entry(entry, entries, kind)
		set_add(set, entry->base, entry->size);
}

bool has_own_address(const struct report *report, const struct claim *claim)
{
	return fdt_getprop(report->tree->fdt, of_claim_node(report->tree, claim), "reg", NULL);
}

/*
 * The owner for a region that the log names. Its parent has the name that it has in the tree, so
 * that the finding gets its file and line.
 */
static struct claim_owner region_named(const struct report *report, const char *name)
{
	const int parent = fdt_subnode_offset(report->tree->fdt, 0, "reserved-memory");

	return (struct claim_owner){ name, parent < 0 ?
						   "reserved-memory" :
						   fdt_get_name(report->tree->fdt, parent, NULL) };
}

static void report_refusals(const struct report *report, const struct log_entries *entries)
{
	for (size_t i = 0; i < entries->count; i++) {
		const struct log_entry *const entry = entries->items[i];
		struct claim_owner owner = root;
		const char *what;

		switch (entry->kind) {
		case LOG_NO_REGION:
			owner = region_named(report, entry->name);
			what = "this region";
			break;
		case LOG_NO_REGIONS:
			owner = (struct claim_owner){ "reserved-memory", "" };
			what = "all regions";
			break;
		case LOG_NO_CRASH_KERNEL:
			owner = earlymem_of_owners[OWNER_CRASHKERNEL_OPTION];
			what = "the crash kernel";
			break;
		case LOG_NO_CMA:
			owner = earlymem_of_owners[OWNER_CMA_OPTION];
			what = "a CMA pool";
			break;
		case LOG_NO_INITRD:
			owner = earlymem_of_owners[OWNER_INITRD];
			what = "the initrd";
			break;
		default:
			continue;
		}
		of_report(report->tree, OF_DIFFERS, owner, FACT("the kernel rejected %s", what),
			  ADVICE("its log says \"%s\"", SAFE_TEXT(entry->cause)));
	}
}

/* Whether this is the first of the claims of its node, which has one for each range in its reg. */
static bool is_first_range(const struct claim *claim)
{
	const struct claim *other;

	for_each_claim(other)
		if (other->owner.name == claim->owner.name && other->serial < claim->serial)
			return false;
	return true;
}

static bool is_as_listed(const struct report *report, const struct claim *claim,
			 const struct log_entry *listed)
{
	/* Where a sized region goes depends on the kernel's own early allocations. */
	return listed->size == claim->size &&
	       (listed->base == claim->base || !has_own_address(report, claim));
}

/*
 * Compare a region with the log's list of regions. False if the log has no whole list; Linux 6.1
 * prints none.
 */
static bool compare_with_list(const struct report *report, const struct claim *claim)
{
	const struct logged_boot *const boot = &report->job->boot_log.boot;
	const struct log_entry *const listed =
		find_entry(&boot->entries, LOG_REGION, claim->owner.name);

	if (!listed && !(boot->has_start && find_entry(&boot->entries, LOG_REGION, NULL)))
		return false;
	if (!is_first_range(claim))
		return true;
	if (!listed)
		of_report(report->tree, OF_DIFFERS, claim->owner, BYTES(claim->base, claim->size),
			  FACT("the kernel lists its regions, and this one is not among them"),
			  ADVICE("it may have booted with another tree"));
	else if (!is_as_listed(report, claim, listed) ||
		 listed->is_nomap != (claim->kind == CLAIM_NOMAP))
		of_report(
			report->tree, OF_DIFFERS, claim->owner, BYTES(claim->base, claim->size),
			FACT("the kernel has it as %s at %s%s", SIZE_TEXT(listed->size),
			     ADDR_TEXT(listed->base), listed->is_nomap ? ", no-map" : ", mapped"),
			ADVICE("a loader has changed it, or the kernel booted with another tree"));
	return true;
}

/*
 * Report a region that lies in `usable`: the System RAM that /proc/iomem does not show as reserved.
 */
static void compare_with_iomem(const struct report *report, const struct claim *claim,
			       const struct address_set *usable)
{
	/* An arm kernel leaves out only the no-map regions, and shows no other. */
	const bool can_tell = claim->kind == CLAIM_NOMAP ||
			      find_entry(&report->job->boot_log.iomem, LOG_RESERVED, NULL);

	if (can_tell && has_own_address(report, claim) &&
	    set_bytes_in(usable, claim->base, claim->size))
		of_report(report->tree, OF_DIFFERS, claim->owner, BYTES(claim->base, claim->size),
			  FACT("/proc/iomem shows RAM of %s as not reserved",
			       SPAN_TEXT(claim->base, claim->size)),
			  ADVICE("the kernel rejected it, or booted with another tree"));
}

static void compare_regions(struct report *report, const struct boot_log *log)
{
	struct address_set usable = { NULL, 0 };
	const struct claim *claim;

	add_entries(&usable, &log->iomem, LOG_RAM);
	for_each_entry(entry, &log->iomem, LOG_RESERVED)
		set_take(&usable, entry->base, entry->size);
	for_each_claim(claim) {
		const size_t before = report->finding_count;

		if (!of_is_region(report->tree, claim))
			continue;
		if (!is_refused(log, claim->owner.name) && !compare_with_list(report, claim))
			compare_with_iomem(report, claim, &usable);
		report->differs_from_log[claim - claims_ledger.entries] =
			report->finding_count > before;
	}
	free(usable.items);
}

static void compare_crash_kernel(const struct report *report, const struct boot_log *log)
{
	const struct claim *claim;

	if ((!log->boot.has_start && !log->iomem.count) ||
	    find_entry(&log->boot.entries, LOG_CRASH_KERNEL, NULL) ||
	    find_entry(&log->boot.entries, LOG_NO_CRASH_KERNEL, NULL) ||
	    find_entry(&log->iomem, LOG_CRASH_KERNEL, NULL))
		return;
	for_each_claim(claim)
		if (claim->role == CLAIM_ROLE_CRASHKERNEL) {
			of_report(report->tree, OF_DIFFERS, claim->owner,
				  FACT("the kernel has reserved no crash kernel"),
				  ADVICE("it may lack that feature, or have had other options"));
			return;
		}
}

void compare_ram(const struct report *report, uint64_t unused, uint64_t undeclared)
{
	if (unused > RAM_TOLERANCE)
		of_report(report->tree, OF_DIFFERS, root,
			  FACT("the kernel does not use %s of the tree's RAM",
			       SHORT_SIZE_TEXT(unused)),
			  ADVICE("look for mem= on its command line, a loader that changes the "
				 "memory node, or \"Ignoring\" in its log"));
	if (undeclared > RAM_TOLERANCE)
		of_report(report->tree, OF_DIFFERS, root,
			  FACT("the kernel has %s of RAM that the tree does not declare",
			       SHORT_SIZE_TEXT(undeclared)),
			  ADVICE("a loader may have changed the memory node"));
}

void compare_with_log(struct report *report)
{
	const struct boot_log *const log = &report->job->boot_log;

	report_refusals(report, &log->boot.entries);
	compare_regions(report, log);
	compare_crash_kernel(report, log);
}
