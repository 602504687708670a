/* Putting what the readers find into memblock's lists and the ledger. */
#include <drivers/of/read/read.h>
#include <mm/memory_map.h>

/* Claims by which the OS stays away from a range for good. */
#define RESERVING (CLAIM_RESERVED | CLAIM_NOMAP | CLAIM_REUSABLE | CLAIM_MEMRESERVE)

/*
 * The blob does not hold a deep node's path in one piece, so the ledger's owners point in here.
 * The paths lie one after another, and an empty one ends them.
 */
static char own_paths[512];
static char *paths = own_paths;
static size_t paths_size = sizeof(own_paths);

void of_use_paths(char *buffer, size_t size)
{
	paths = buffer;
	paths_size = size;
	*paths = '\0';
}

/* A copy of a deep node's path that lasts as long as the ledger's claims. */
static const char *keep_path(const struct of_tree *tree, const char *path)
{
	char *kept = paths;

	if (!path || !*path || of_in_blob(tree, path))
		return path;
	while (*kept && strcmp(kept, path) != 0)
		kept += strlen(kept) + 1;
	if (strlen(path) + 2 > paths_size - (kept - paths))
		return "...";
	kept[strlen(path) + 1] = '\0';
	return memcpy(kept, path, strlen(path) + 1);
}

/* Remember a failure. A visitor has no result, so the public call returns tree->status instead. */
static void keep_error(struct of_tree *tree, int error)
{
	if (error)
		tree->status = error;
}

/*
 * Report a bank that overlaps an earlier one. The banks of mem= and the second range of
 * linux,usable-memory-range are exempt, because they repeat RAM on purpose.
 */
static void check_ram_twice(const struct of_tree *tree, const struct of_range *bank)
{
	const struct memblock_region *const earlier =
		memblock_region_above(&memblock.memory, bank->base);
	struct phys_range shared;

	if (!earlier || !bank->owner.parent || of_name_is(bank->owner.name, "chosen"))
		return;
	shared = range_shared(phys_range(bank->base, bank->size),
			      phys_range(earlier->base, earlier->size));
	if (!range_is_empty(shared))
		of_report(tree, OF_RAM_TWICE, bank->owner,
			  BYTES(shared.base, shared.end - shared.base),
			  FACT("an earlier bank has %s too",
			       SPAN_TEXT(shared.base, shared.end - shared.base)),
			  ADVICE("a loader corrects only one node, so Linux may see RAM that is "
				 "not there; declare it once"));
}

static noinline_for_stack void add_bank(struct of_tree *tree, const struct of_range *bank)
{
	check_ram_twice(tree, bank);
	keep_error(tree, memblock_physmem_add(bank->base, bank->size));
	keep_error(tree, memblock_add_node(bank->base, bank->size, bank->nid, MEMBLOCK_NONE));
	if (bank->hotpluggable)
		keep_error(tree, memblock_mark_hotplug(bank->base, bank->size));
}

static void remove_between(struct of_tree *tree, phys_addr_t start, phys_addr_t end)
{
	keep_error(tree, memblock_remove(start, end - start));
}

/* Claim all or a part of a range that a reader gave. */
static noinline_for_stack void of_claim_fixed(struct of_tree *tree, const struct of_range *range,
					      struct phys_range part, enum claim_kind kind)
{
	const struct claim claim = { .base = part.base,
				     .size = part.end - part.base,
				     .owner = { range->owner.name,
						keep_path(tree, range->owner.parent) },
				     .kind = kind };

	keep_error(tree, claims_add_as(&claim, range->role));
}

/*
 * Move *gap to the next range in [gap->end, limit) that nothing reserves. Only RAM counts, unless
 * `anywhere` is set. The ledger must be sorted.
 */
static bool next_unreserved(struct phys_range *gap, phys_addr_t limit, bool anywhere)
{
	struct phys_range rest = { gap->end, limit };

	while (anywhere || memory_map_next_bank(rest.base, &rest.base, &rest.end)) {
		const struct claim *claim;

		rest.end = MIN(rest.end, limit);
		if (range_is_empty(rest))
			break;
		claim = claims_find(rest.base, rest.end - rest.base, RESERVING, NULL);
		if (!claim || claim->base > rest.base) {
			*gap = (struct phys_range){ rest.base, claim ? claim->base : rest.end };
			return true;
		}
		rest.base = claim_end(claim);
	}
	return false;
}

static void claim_gap(struct of_tree *tree, const struct of_range *range, struct phys_range gap,
		      enum claim_kind kind)
{
	const struct claim_owner owner = { range->owner.name,
					   keep_path(tree, range->owner.parent) };
	const struct number_text span = earlymem_span(gap.base, gap.end - gap.base);

	if (memblock_phys_mem_size() && !memory_map_ram_in(gap.base, gap.end - gap.base))
		of_report(tree, OF_UNRESERVED, owner, BYTES(gap.base, gap.end - gap.base),
			  FACT("it uses %s, which is neither RAM nor in a region", span.text),
			  ADVICE("it is claimed here, but check its address and size"));
	else
		of_report(tree, OF_UNRESERVED, owner, BYTES(gap.base, gap.end - gap.base),
			  FACT("it uses the RAM %s, which %s", span.text,
			       kind == CLAIM_MEMRESERVE ? "is only partly reserved" :
							  "nothing reserves"),
			  ADVICE("it is claimed here, but Linux will hand it out"),
			  CURE("cover it with a child of /reserved-memory"));
	of_claim_fixed(tree, range, gap, kind);
}

/*
 * A device or a resident program uses this range. Report and claim each gap in it that no
 * reservation covers.
 */
static void claim_unreserved(struct of_tree *tree, const struct of_range *range, bool anywhere)
{
	const phys_addr_t limit = range->base + range->size;
	struct phys_range gap = { 0, range->base }, all = { 0, 0 };
	unsigned long gaps = 0;

	for (claims_sort(); next_unreserved(&gap, limit, anywhere); all.end = gap.end)
		if (!gaps++)
			all.base = gap.base;
	/*
	 * The range was counted once in tree->ranges, however many gaps it has. If a claim for each
	 * gap might leave the ledger without room for the tree's other ranges, make one claim over
	 * all gaps. It is a CLAIM_MEMRESERVE, because that kind may overlap the claims between the
	 * gaps.
	 */
	if (gaps > 1 &&
	    gaps + tree->ranges + OF_STATIC_RANGES > claims_ledger.max - claims_ledger.cnt) {
		claim_gap(tree, range, all, CLAIM_MEMRESERVE);
		return;
	}
	for (gap.end = range->base; !tree->status && next_unreserved(&gap, limit, anywhere);
	     claims_sort())
		claim_gap(tree, range, gap, range->claim);
}

/*
 * A tree may leave RAM for the loader to fill in. A range that begins inside a reservation is then
 * taken to be in RAM.
 */
static bool begins_in_unknown_ram(const struct of_range *range)
{
	return !memblock_phys_mem_size() && claims_find(range->base, 1, RESERVING, NULL);
}

/*
 * If mem= or linux,usable-memory-range has cut off the RAM under the initrd, an arm64 Linux adds
 * that RAM again.
 */
static noinline_for_stack void restore_initrds_ram(struct of_tree *tree,
						   const struct of_range *initrd)
{
	const struct memblock_region *const bank =
		memblock_region_above(&memblock.physmem, initrd->base);

	if (earlymem_linux_rules(tree)->adds_initrds_ram && bank && bank->base <= initrd->base &&
	    memblock_region_end(bank) - initrd->base >= initrd->size &&
	    initrd->base >= memblock_start_of_DRAM())
		keep_error(tree, memblock_add(initrd->base, initrd->size));
}

/* The visitor that the readers call for each range. */
static void take_range(const struct of_range *range, void *tree)
{
	switch (range->kind) {
	case OF_RANGE_RAM:
		add_bank(tree, range);
		break;
	case OF_RANGE_NOT_RAM:
		remove_between(tree, range->base, range->base + range->size);
		break;
	case OF_RANGE_CLAIM:
		if (range->role == CLAIM_ROLE_NAMED_INITRD)
			restore_initrds_ram(tree, range);
		of_claim_fixed(tree, range, phys_range(range->base, range->size), range->claim);
		break;
	case OF_RANGE_IN_USE:
		claim_unreserved(tree, range, begins_in_unknown_ram(range));
		break;
	}
}

static struct of_reader reader_for(struct of_tree *tree)
{
	return (struct of_reader){ tree,
				   take_range,
				   tree,
				   memblock_start_of_DRAM(),
				   memblock_end_of_DRAM(),
				   memblock_phys_mem_size() };
}

int of_add_memory(struct of_tree *tree)
{
	const struct claim_owner root = { "", "" };
	struct of_reader reader = reader_for(tree);

	if (!tree->fdt)
		return -EINVAL;
	if (!claims_ledger.cnt)
		*paths = '\0';
	earlymem_of_read_ram(&reader);
	if (!memblock_phys_mem_size())
		of_report(tree, OF_NO_RAM, root,
			  FACT("no RAM is declared, so a boot loader must fill it in"),
			  ADVICE("or give mem=SIZE@BASE"));
	return tree->status;
}

int of_reserve_fixed(struct of_tree *tree)
{
	const struct of_reader reader = reader_for(tree);

	if (!tree->fdt)
		return -EINVAL;
	earlymem_of_read_fixed(&reader);
	earlymem_of_read_regions(&reader);
	earlymem_of_read_xen(&reader);
	/* The users of RAM come last, because only what the others leave unreserved is claimed. */
	earlymem_of_read_users(&reader);
	return tree->status;
}

int of_reserve_resident(struct of_tree *tree, const char *owner, phys_addr_t base, phys_addr_t size)
{
	const struct of_range range = { .base = base,
					.size = range_end(base, size) - base,
					.owner.name = owner,
					.claim = CLAIM_RESERVED,
					.role = CLAIM_ROLE_RESIDENT };

	if (!tree->fdt || !owner)
		return -EINVAL;
	claim_unreserved(tree, &range, true);
	return tree->status;
}

int of_use_tables(struct of_tables *tables)
{
	if (memblock.memory.cnt > ARRAY_SIZE(tables->memory) ||
	    MAX(memblock.reserved.cnt, memblock.physmem.cnt) > OF_TABLE_RANGES ||
	    claims_use_array(tables->claims, ARRAY_SIZE(tables->claims)))
		return -ENOMEM;
	memblock_use_array(&memblock.memory, tables->memory, ARRAY_SIZE(tables->memory));
	memblock_use_array(&memblock.reserved, tables->reserved, ARRAY_SIZE(tables->reserved));
	memblock_use_array(&memblock.physmem, tables->physmem, ARRAY_SIZE(tables->physmem));
	return 0;
}
