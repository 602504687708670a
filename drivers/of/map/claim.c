/* Putting what the readers find into memblock's lists and the ledger. */
#include <drivers/of/read/read.h>
#include <drivers/of/report/report.h>
#include <mm/memory_map.h>

/* Claims by which the OS stays away from a range for good. */
#define RESERVING (CLAIM_RESERVED | CLAIM_NOMAP | CLAIM_REUSABLE | CLAIM_MEMRESERVE)

/* The paths of deep nodes, which the blob does not hold in one piece. One after another. */
static char paths[512];

/* A copy of a deep node's path that lasts as long as the ledger's claims. */
static const char *keep_path(const struct of_tree *tree, const char *path)
{
	char *kept = paths;

	if (!path || !*path || of_in_blob(tree, path))
		return path;
	while (*kept && strcmp(kept, path) != 0)
		kept += strlen(kept) + 1;
	if (strlen(path) + 2 > sizeof(paths) - (kept - paths))
		return "...";
	return memcpy(kept, path, strlen(path) + 1);
}

static void track(struct of_tree *tree, int error)
{
	if (error)
		tree->status = error;
}

static void add_bank(struct of_tree *tree, const struct of_range *bank)
{
	track(tree, memblock_physmem_add(bank->base, bank->size));
	track(tree, memblock_add_node(bank->base, bank->size, bank->nid, MEMBLOCK_NONE));
	if (bank->hotpluggable)
		track(tree, memblock_mark_hotplug(bank->base, bank->size));
}

static void remove_between(struct of_tree *tree, phys_addr_t start, phys_addr_t end)
{
	track(tree, memblock_remove(start, end - start));
}

static void of_claim_fixed(struct of_tree *tree, const struct of_range *range, phys_addr_t base,
			   phys_addr_t size)
{
	const struct claim_owner owner = { range->owner.name,
					   keep_path(tree, range->owner.parent) };

	track(tree, claims_add(&(struct claim){
			    .base = base, .size = size, .owner = owner, .kind = range->claim }));
}

/* The first stretch of RAM in [*start, limit) that nothing reserves. Sorts the ledger. */
static bool next_unreserved(phys_addr_t *start, phys_addr_t *end, phys_addr_t limit)
{
	claims_sort();
	while (memory_map_next_bank(*start, start, end) && *start < limit) {
		const struct claim *const claim =
			claims_find(*start, MIN(*end, limit) - *start, RESERVING, NULL);

		*end = claim ? claim->base : MIN(*end, limit);
		if (!claim || claim->base > *start)
			return true;
		*start = claim_end(claim);
	}
	return false;
}

static void claim_unreserved(struct of_tree *tree, const struct of_range *range)
{
	const struct claim_owner owner = { range->owner.name,
					   keep_path(tree, range->owner.parent) };
	const phys_addr_t limit = range->base + range->size;

	for (phys_addr_t start = range->base, end;
	     !tree->status && next_unreserved(&start, &end, limit); start = end) {
		OF_FINDING(tree, OF_UNRESERVED, owner,
			   "it uses the RAM %s, which nothing reserves; it is claimed here, but "
			   "Linux will hand it out, so cover it with a child of /reserved-memory",
			   SPAN_TEXT(start, end - start));
		of_claim_fixed(tree, range, start, end - start);
	}
}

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
		of_claim_fixed(tree, range, range->base, range->size);
		break;
	case OF_RANGE_IN_USE:
		claim_unreserved(tree, range);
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

	if (!claims_ledger.cnt && *paths)
		memset(paths, 0, sizeof(paths));
	earlymem_of_read_ram(&reader);
	if (!memblock_phys_mem_size())
		OF_FINDING(tree, OF_NO_RAM, root,
			   "no RAM is declared, so a boot loader must fill it in; or give "
			   "mem=SIZE@BASE");
	return tree->status;
}

int of_reserve_fixed(struct of_tree *tree)
{
	const struct of_reader reader = reader_for(tree);

	earlymem_of_read_fixed(&reader);
	earlymem_of_read_regions(&reader);
	/* Last, to see what the others leave unreserved. */
	earlymem_of_read_users(&reader);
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
