/*
 * --boot-log: the account of where a board's RAM went.
 *
 * It starts from the RAM, less what the kernel calls available, and takes each row out of that.
 * What remains is unexplained, so the rows always add up. A row with addresses takes only RAM that
 * no earlier row has, so regions that overlap count once. The rows that are least sure come last.
 */
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

/*
 * A kernel has allocated a few MiB by the time that it prints "Memory:". If far more is neither
 * free nor reserved, the kernel has put off setting up most pages, as Debian's 6.1 does on arm64.
 */
#define MOST_ALLOCATED(total) (16 * MIB + (total) / 256)

/* The account while it is being made. */
struct tally {
	struct report *report;
	const struct boot_log *log;
	const uint64_t *sizes;	/* the sizes that the log gives */
	struct address_set ram; /* the RAM that no row has taken yet */
	struct address_set
		known;	 /* the RAM that the kernel shows; empty if it gives no addresses */
	uint64_t left;	 /* bytes that are neither available nor in a row yet */
	uint64_t excess; /* bytes that rows should have had after `left` reached 0 */
	uint64_t pools;	 /* bytes of the CMA pools that have a row of their own */
};

enum origin {
	READ,
	FROM_TREE,
	WORKED_OUT,
};

static void append_row(struct account *account, const char *what, uint64_t size, enum origin origin,
		       const char *remark)
{
	account->rows = resize(account->rows, (account->count + 1) * sizeof(*account->rows));
	account->rows[account->count++] =
		(struct account_row){ format_text("%s", what), size, origin != READ, remark };
}

/*
 * Take a row out of what is left. Rows of one name are joined, as a region may have several ranges.
 */
static void add_row(struct tally *tally, const char *what, uint64_t size, enum origin origin,
		    const char *remark)
{
	struct account *const account = &tally->report->account;
	const uint64_t taken = MIN(size, tally->left);

	tally->left -= taken;
	if (origin != WORKED_OUT)
		tally->excess += size - taken;
	if (!taken)
		return;
	for (size_t i = 0; i < account->count; i++) {
		if (strcmp(account->rows[i].what, what) != 0)
			continue;
		account->rows[i].size += taken;
		account->rows[i].is_worked_out |= origin != READ;
		return;
	}
	append_row(account, what, taken, origin, remark);
}

static void add_region(struct tally *tally, struct claim_owner owner, uint64_t size,
		       enum claim_kind kind, enum origin origin)
{
	char *const path = owner_path(owner);

	if (kind == CLAIM_REUSABLE)
		tally->pools += size;
	add_row(tally, path, size, origin,
		kind == CLAIM_REUSABLE ? "a CMA pool, lent out while no device needs it" : NULL);
	free(path);
}

/* The bytes of a claim that the kernel has kept back, and that no row has yet. */
static uint64_t take_claim(struct tally *tally, const struct claim *claim)
{
	const struct report *const report = tally->report;

	if (claim->role == CLAIM_ROLE_MEMRESERVE && !of_linux_is_initrd(claim))
		return set_take(&tally->ram, claim->base, claim->size);
	if (!of_is_region(report->tree, claim) || is_refused(tally->log, claim->owner.name) ||
	    report->differs_from_log[claim - claims_ledger.entries])
		return 0;
	if (has_own_address(report, claim))
		return set_take(&tally->ram, claim->base, claim->size);
	/* The kernel may have put a sized region elsewhere, so only its size counts. */
	return find_entry(&tally->log->boot.entries, LOG_REGION, claim->owner.name) ? 0 :
										      claim->size;
}

/*
 * Add a row for each region. Those that the log lists come first, and the tree adds the rest.
 * /memreserve/ entries come last, so that bytes that a region has too count under its name.
 */
static void add_regions(struct tally *tally)
{
	const struct claim *claim;

	for_each_entry(entry, &tally->log->boot.entries, LOG_REGION)
		if (!is_refused(tally->log, entry->name))
			add_region(tally, (struct claim_owner){ entry->name, "reserved-memory" },
				   set_take(&tally->ram, entry->base, entry->size),
				   entry->is_reusable ? CLAIM_REUSABLE : CLAIM_RESERVED, READ);
	for_each_claim(claim)
		if (claim->kind != CLAIM_MEMRESERVE)
			add_region(tally, claim->owner, take_claim(tally, claim), claim->kind,
				   FROM_TREE);
	for_each_claim(claim)
		if (claim->kind == CLAIM_MEMRESERVE)
			add_region(tally, claim->owner, take_claim(tally, claim), claim->kind,
				   FROM_TREE);
}

static uint64_t take_entries(struct address_set *set, const struct log_entries *entries,
			     enum log_entry_kind kind)
{
	uint64_t bytes = 0;

	for_each_entry(entry, entries, kind)
		bytes += set_take(set, entry->base, entry->size);
	return bytes;
}

/*
 * Take the ranges of one kind out of the RAM, and return their size. The log's ranges are
 * preferred, since /proc/iomem may be from another boot.
 */
static uint64_t take_logged(struct tally *tally, enum log_entry_kind kind)
{
	const struct log_entries *const logged = &tally->log->boot.entries;

	return take_entries(&tally->ram,
			    find_entry(logged, kind, NULL) ? logged : &tally->log->iomem, kind);
}

static uint64_t claimed_as(unsigned int role)
{
	const struct claim *claim;
	uint64_t size = 0;

	for_each_claim(claim)
		size += claim->role == role ? claim->size : 0;
	return size;
}

/* The sum of the kernel's parts in the "Memory:" line. */
static uint64_t kernel_parts(const struct tally *tally)
{
	uint64_t sum = 0;

	for (int part = LOG_CODE; part <= LOG_BSS; part++)
		sum += tally->sizes[part];
	return sum;
}

/*
 * /proc/iomem also shows the padding between the parts of the kernel. An arm kernel does not
 * reserve all of that, so it counts only as far as any RAM is still unexplained.
 */
static void add_kernel_padding(struct tally *tally)
{
	uint64_t start = UINT64_MAX, end = 0;

	for_each_entry(entry, &tally->log->iomem, LOG_KERNEL) {
		start = MIN(start, entry->base);
		end = MAX(end, entry->base + entry->size);
	}
	if (end && end - start > kernel_parts(tally))
		add_row(tally, "kernel image", MIN(end - start - kernel_parts(tally), tally->left),
			READ, NULL);
}

static void add_kernels_own(struct tally *tally)
{
	const uint64_t *const sizes = tally->sizes;

	add_row(tally, "crash kernel", take_logged(tally, LOG_CRASH_KERNEL), READ, NULL);
	add_row(tally, "CMA", sizes[LOG_ALL_CMA] - MIN(sizes[LOG_ALL_CMA], tally->pools), READ,
		"lent out while no device needs it");
	add_row(tally, "bounce buffer", take_logged(tally, LOG_BOUNCE_BUFFER), READ,
		"for devices that cannot reach all RAM");
	add_row(tally, "kernel image", kernel_parts(tally), READ, NULL);
	add_row(tally, "initrd", sizes[LOG_INITRD], READ, "freed once it is unpacked");
	add_row(tally, "hash tables", sizes[LOG_DENTRY_HASH] + sizes[LOG_INODE_HASH], READ, NULL);
	/* Unless log_buf_len= asks for a larger one, the buffer is a part of the kernel's image. */
	if (sizes[LOG_BUFFER] || sizes[LOG_FIRST_BUFFER_FREE])
		add_row(tally, "log buffer", MAX(sizes[LOG_BUFFER], sizes[LOG_BUFFER_WITH_RECORDS]),
			READ, NULL);
	add_row(tally, "KFENCE pool", sizes[LOG_KFENCE], READ, NULL);
	if (!sizes[LOG_TOTAL])
		add_row(tally, "CMA", claimed_as(CLAIM_ROLE_CMA_OPTION), WORKED_OUT, NULL);
}

/*
 * The kernel's page size: its RAM divided by its "Total pages". That count leaves a few pages out,
 * so the result is rounded down to a power of two.
 */
static uint64_t page_size(const uint64_t *sizes)
{
	uint64_t size = 4 * KIB;

	while (sizes[LOG_PAGE_COUNT] && size < 64 * KIB &&
	       2 * size <= sizes[LOG_TOTAL] / sizes[LOG_PAGE_COUNT])
		size *= 2;
	return size;
}

static void add_estimates(struct tally *tally, uint64_t ram)
{
	const enum of_arch arch =
		tally->sizes[LOG_HIGHMEM] ? OF_ARCH_ARM : of_linux_arch(tally->report->tree);
	uint64_t sections = of_linux_section_table_size(arch);

	add_row(tally, "page array", ram / page_size(tally->sizes) * of_linux_page_bytes(arch),
		WORKED_OUT, "a struct page for each page");
	/*
	 * The table's size depends on the kernel's configuration, which the log does not show. It
	 * is half as large without page extensions, and absent without sparse memory. So take the
	 * largest that fits.
	 */
	if (sections > tally->left)
		sections /= 2;
	if (sections <= tally->left)
		add_row(tally, "section table", sections, WORKED_OUT,
			"an index of every address that RAM could have");
}

/*
 * Add the RAM that /proc/iomem shows. It lists a no-map region beside System RAM and not inside it,
 * so a reserved range that touches RAM is RAM too.
 */
static void add_iomem_ram(struct address_set *set, const struct log_entries *iomem)
{
	add_entries(set, iomem, LOG_RAM);
	/*
	 * Go through the list upwards and then downwards, to reach the regions that touch RAM only
	 * through other regions.
	 */
	for (size_t step = 0; step < 2 * iomem->count; step++) {
		const struct log_entry *const entry =
			iomem->items[step < iomem->count ? step : 2 * iomem->count - 1 - step];

		if (entry->kind == LOG_RESERVED &&
		    set_bytes_in(set, MAX(entry->base, 1) - 1, entry->size + 2))
			set_add(set, entry->base, entry->size);
	}
}

static struct address_set ram_of_kernel(const struct boot_log *log)
{
	struct address_set set = { NULL, 0 };

	add_entries(&set, &log->boot.entries, LOG_RAM);
	/* If the banks add up to less than the total, the log has lost lines; ignore them. */
	if (set_size(&set) < log->boot.sizes[LOG_TOTAL])
		set_take(&set, 0, UINT64_MAX);
	if (!set.count)
		add_iomem_ram(&set, &log->iomem);
	return set;
}

static void note_bank(const struct of_range *range, void *has_ram)
{
	*(bool *)has_ram |= range->kind == OF_RANGE_RAM;
}

void add_logged_ram(struct of_tree quiet, const struct boot_log *log)
{
	const struct address_set ram = ram_of_kernel(log);
	bool has_ram = false;

	quiet.report = of_ignore_finding;
	of_for_each_range(&quiet, note_bank, &has_ram);
	for (size_t i = 0; !has_ram && i < ram.count && i < OF_SPARE_RANGES; i++)
		if (ram.items[i].base < PHYS_ADDR_MAX)
			memblock_add((phys_addr_t)ram.items[i].base,
				     (phys_addr_t)(MIN(ram.items[i].end, PHYS_ADDR_MAX) -
						   ram.items[i].base));
	free(ram.items);
}

/* Find all RAM, which is what the tree declares plus what the kernel shows. Returns its size. */
static uint64_t find_ram(struct tally *tally)
{
	const struct memblock_region *region;

	tally->known = ram_of_kernel(tally->log);
	for (size_t i = 0; i < tally->known.count; i++)
		set_add(&tally->ram, tally->known.items[i].base,
			tally->known.items[i].end - tally->known.items[i].base);
	for_each_mem_region(region) {
		set_add(&tally->ram, region->base, region->size);
		/* An arm kernel's /proc/iomem does not show no-map regions at all. */
		if (tally->known.count && memblock_is_nomap(region))
			set_add(&tally->known, region->base, region->size);
	}
	if (set_size(&tally->ram) >= tally->sizes[LOG_TOTAL])
		return set_size(&tally->ram);
	/* There is more RAM than anybody gives addresses for, so any region may lie in it. */
	set_add(&tally->ram, 0, UINT64_MAX);
	return tally->sizes[LOG_TOTAL];
}

/* Take the RAM that the kernel does not show and that no region's row has, up to `unused` bytes. */
static uint64_t take_unused(struct tally *tally, uint64_t unused)
{
	uint64_t bytes = 0, from = 0;

	if (!tally->known.count)
		return unused;
	for (size_t i = 0; i < tally->known.count; i++) {
		bytes += set_take(&tally->ram, from, tally->known.items[i].base - from);
		from = tally->known.items[i].end;
	}
	return MIN(bytes + set_take(&tally->ram, from, UINT64_MAX), unused);
}

/* The System RAM that /proc/iomem shows no owner for. */
static uint64_t free_by_iomem(const struct log_entries *iomem)
{
	struct address_set set = { NULL, 0 };
	uint64_t size;

	add_entries(&set, iomem, LOG_RAM);
	take_entries(&set, iomem, LOG_RESERVED);
	take_entries(&set, iomem, LOG_KERNEL);
	take_entries(&set, iomem, LOG_CRASH_KERNEL);
	size = set_size(&set);
	free(set.items);
	return size;
}

void make_account(struct report *report)
{
	const struct boot_log *const log = &report->job->boot_log;
	const uint64_t *const sizes = log->boot.sizes, total = sizes[LOG_TOTAL];
	struct tally tally = { .report = report, .log = log, .sizes = sizes };
	struct account *const account = &report->account;
	const uint64_t ram = find_ram(&tally);
	const uint64_t used = MIN(MAX(set_size(&tally.known), total), ram);
	/* Without a "Memory:" line, what is available is known only once the rows are. */
	uint64_t available = sizes[LOG_FREE], allocated = 0;
	enum origin origin = total ? READ : WORKED_OUT;

	if (sizes[LOG_ALL_RESERVED])
		allocated = total -
			    MIN(total, available + sizes[LOG_ALL_RESERVED] + sizes[LOG_ALL_CMA]);
	if (allocated > MOST_ALLOCATED(total)) {
		available += allocated;
		allocated = 0;
		origin = WORKED_OUT;
	}
	tally.left = ram - available - allocated;

	compare_with_log(report);
	if (memblock_phys_mem_size())
		compare_ram(report, ram - used, ram - memblock_phys_mem_size());
	add_regions(&tally);
	add_row(&tally, "not used by the kernel", take_unused(&tally, ram - used), READ,
		"RAM that only the tree has");
	add_kernels_own(&tally);
	add_estimates(&tally, used);
	add_kernel_padding(&tally);
	if (tally.excess)
		of_report(report->tree, OF_DIFFERS, ((struct claim_owner){ "", "" }),
			  FACT("the kernel has kept back %s less than the account's rows need",
			       SHORT_SIZE_TEXT(tally.excess)),
			  ADVICE("a region may lie on the kernel or its initrd, or the kernel "
				 "booted with another tree"));
	if (!total) {
		available = MIN(tally.left, free_by_iomem(&log->iomem));
		tally.left -= available;
	}

	if (allocated)
		append_row(account, "first allocations", allocated, WORKED_OUT,
			   "made before the kernel counted");
	append_row(account, "unexplained", tally.left, READ, NULL);
	append_row(account, "available", available, origin, NULL);
	account->ram = ram;
	free(tally.ram.items);
	free(tally.known.items);
}

void free_account(struct account *account)
{
	for (size_t i = 0; i < account->count; i++)
		free(account->rows[i].what);
	free(account->rows);
}
