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
struct accountant {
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
static void add_row(struct accountant *books, const char *what, uint64_t size, enum origin origin,
		    const char *remark)
{
	struct account *const account = &books->report->account;
	const uint64_t taken = MIN(size, books->left);

	books->left -= taken;
	if (origin != WORKED_OUT)
		books->excess += size - taken;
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

static void add_region(struct accountant *books, struct claim_owner owner, uint64_t size,
		       enum claim_kind kind, enum origin origin)
{
	char *const path = owner_path(owner);

	if (kind == CLAIM_REUSABLE)
		books->pools += size;
	add_row(books, path, size, origin,
		kind == CLAIM_REUSABLE ? "a CMA pool, lent out while no device needs it" : NULL);
	free(path);
}

/* The bytes of a claim that the kernel has kept back, and that no row has yet. */
static uint64_t take_claim(struct accountant *books, const struct claim *claim)
{
	const struct report *const report = books->report;

	if (claim->role == CLAIM_ROLE_MEMRESERVE && !of_linux_is_initrd(claim))
		return set_take(&books->ram, claim->base, claim->size);
	if (!of_is_region(report->tree, claim) || is_refused(books->log, claim->owner.name) ||
	    report->is_not_as_asked[claim - claims_ledger.entries])
		return 0;
	if (has_own_address(report, claim))
		return set_take(&books->ram, claim->base, claim->size);
	/* The kernel may have put a sized region elsewhere, so only its size counts. */
	return find_entry(&books->log->boot.entries, LOG_REGION, claim->owner.name) ? 0 :
										      claim->size;
}

/*
 * Add a row for each region. Those that the log lists come first, and the tree adds the rest.
 * /memreserve/ entries come last, so that bytes that a region has too count under its name.
 */
static void add_regions(struct accountant *books)
{
	const struct claim *claim;

	for_each_entry(entry, &books->log->boot.entries,
		       LOG_REGION) if (!is_refused(books->log, entry->name))
		add_region(books, (struct claim_owner){ entry->name, "reserved-memory" },
			   set_take(&books->ram, entry->base, entry->size),
			   entry->is_reusable ? CLAIM_REUSABLE : CLAIM_RESERVED, READ);
	for_each_claim(claim)
		if (claim->kind != CLAIM_MEMRESERVE)
			add_region(books, claim->owner, take_claim(books, claim), claim->kind,
				   FROM_TREE);
	for_each_claim(claim)
		if (claim->kind == CLAIM_MEMRESERVE)
			add_region(books, claim->owner, take_claim(books, claim), claim->kind,
				   FROM_TREE);
}

static uint64_t take_entries(struct address_set *set, const struct log_entries *entries,
			     enum log_entry_kind kind)
{
	uint64_t bytes = 0;

	for_each_entry(entry, entries, kind) bytes += set_take(set, entry->base, entry->size);
	return bytes;
}

/*
 * Take the ranges of one kind out of the RAM, and return their size. The log's ranges are
 * preferred, since /proc/iomem may be from another boot.
 */
static uint64_t take_logged(struct accountant *books, enum log_entry_kind kind)
{
	const struct log_entries *const logged = &books->log->boot.entries;

	return take_entries(&books->ram,
			    find_entry(logged, kind, NULL) ? logged : &books->log->iomem, kind);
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
static uint64_t kernel_parts(const struct accountant *books)
{
	uint64_t sum = 0;

	for (int part = LOG_CODE; part <= LOG_BSS; part++)
		sum += books->sizes[part];
	return sum;
}

/*
 * /proc/iomem also shows the padding between the parts of the kernel. An arm kernel does not
 * reserve all of that, so it counts only as far as any RAM is still unexplained.
 */
static void add_kernel_padding(struct accountant *books)
{
	uint64_t start = UINT64_MAX, end = 0;

	for_each_entry(entry, &books->log->iomem, LOG_KERNEL)
	{
		start = MIN(start, entry->base);
		end = MAX(end, entry->base + entry->size);
	}
	if (end && end - start > kernel_parts(books))
		add_row(books, "kernel image", MIN(end - start - kernel_parts(books), books->left),
			READ, NULL);
}

static void add_kernels_own(struct accountant *books)
{
	const uint64_t *const sizes = books->sizes;

	add_row(books, "crash kernel", take_logged(books, LOG_CRASH_KERNEL), READ, NULL);
	add_row(books, "CMA", sizes[LOG_ALL_CMA] - MIN(sizes[LOG_ALL_CMA], books->pools), READ,
		"lent out while no device needs it");
	add_row(books, "bounce buffer", take_logged(books, LOG_BOUNCE_BUFFER), READ,
		"for devices that cannot reach all RAM");
	add_row(books, "kernel image", kernel_parts(books), READ, NULL);
	add_row(books, "initrd", sizes[LOG_INITRD], READ, "freed once it is unpacked");
	add_row(books, "hash tables", sizes[LOG_DENTRY_HASH] + sizes[LOG_INODE_HASH], READ, NULL);
	/* Unless log_buf_len= asks for a larger one, the buffer is a part of the kernel's image. */
	if (sizes[LOG_BUFFER] || sizes[LOG_FIRST_BUFFER_FREE])
		add_row(books, "log buffer", MAX(sizes[LOG_BUFFER], sizes[LOG_BUFFER_WITH_RECORDS]),
			READ, NULL);
	add_row(books, "KFENCE pool", sizes[LOG_KFENCE], READ, NULL);
	if (!sizes[LOG_TOTAL])
		add_row(books, "CMA", claimed_as(CLAIM_ROLE_CMA_OPTION), WORKED_OUT, NULL);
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

static void add_estimates(struct accountant *books, uint64_t ram)
{
	const enum of_arch arch =
		books->sizes[LOG_HIGHMEM] ? OF_ARCH_ARM : of_linux_arch(books->report->tree);
	uint64_t sections = of_linux_section_table_size(arch);

	add_row(books, "page array", ram / page_size(books->sizes) * of_linux_page_bytes(arch),
		WORKED_OUT, "a struct page for each page");
	/*
	 * The table's size depends on the kernel's configuration, which the log does not show. It
	 * is half as large without page extensions, and absent without sparse memory. So take the
	 * largest that fits.
	 */
	if (sections > books->left)
		sections /= 2;
	if (sections <= books->left)
		add_row(books, "section table", sections, WORKED_OUT,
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
static uint64_t find_ram(struct accountant *books)
{
	const struct memblock_region *region;

	books->known = ram_of_kernel(books->log);
	for (size_t i = 0; i < books->known.count; i++)
		set_add(&books->ram, books->known.items[i].base,
			books->known.items[i].end - books->known.items[i].base);
	for_each_mem_region(region) {
		set_add(&books->ram, region->base, region->size);
		/* An arm kernel's /proc/iomem does not show no-map regions at all. */
		if (books->known.count && memblock_is_nomap(region))
			set_add(&books->known, region->base, region->size);
	}
	if (set_size(&books->ram) >= books->sizes[LOG_TOTAL])
		return set_size(&books->ram);
	/* There is more RAM than anybody gives addresses for, so any region may lie in it. */
	set_add(&books->ram, 0, UINT64_MAX);
	return books->sizes[LOG_TOTAL];
}

/* Take the RAM that the kernel does not show and that no region's row has, up to `unused` bytes. */
static uint64_t take_unused(struct accountant *books, uint64_t unused)
{
	uint64_t bytes = 0, from = 0;

	if (!books->known.count)
		return unused;
	for (size_t i = 0; i < books->known.count; i++) {
		bytes += set_take(&books->ram, from, books->known.items[i].base - from);
		from = books->known.items[i].end;
	}
	return MIN(bytes + set_take(&books->ram, from, UINT64_MAX), unused);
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
	struct accountant books = { .report = report, .log = log, .sizes = sizes };
	struct account *const account = &report->account;
	const uint64_t ram = find_ram(&books);
	const uint64_t used = MIN(MAX(set_size(&books.known), total), ram);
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
	books.left = ram - available - allocated;

	compare_with_log(report);
	if (memblock_phys_mem_size())
		compare_ram(report, ram - used, ram - memblock_phys_mem_size());
	add_regions(&books);
	add_row(&books, "not used by the kernel", take_unused(&books, ram - used), READ,
		"RAM that only the tree has");
	add_kernels_own(&books);
	add_estimates(&books, used);
	add_kernel_padding(&books);
	if (books.excess)
		of_report(report->tree, OF_DIFFERS, ((struct claim_owner){ "", "" }),
			  FACT("the kernel has kept back %s less than the account's rows need",
			       SHORT_SIZE_TEXT(books.excess)),
			  ADVICE("a region may lie on the kernel or its initrd, or the kernel "
				 "booted with another tree"));
	if (!total) {
		available = MIN(books.left, free_by_iomem(&log->iomem));
		books.left -= available;
	}

	if (allocated)
		append_row(account, "first allocations", allocated, WORKED_OUT,
			   "made before the kernel counted");
	append_row(account, "unexplained", books.left, READ, NULL);
	append_row(account, "available", available, origin, NULL);
	account->ram = ram;
	free(books.ram.items);
	free(books.known.items);
}

void free_account(struct account *account)
{
	for (size_t i = 0; i < account->count; i++)
		free(account->rows[i].what);
	free(account->rows);
}
