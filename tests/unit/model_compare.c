/* All that can be read from memblock, against the model. */
#include <tests/unit/model.h>

static void assert_list_matches(enum list list)
{
	const struct memblock_type *type = real_list(list);
	const struct memblock_region *region = type->regions;
	phys_addr_t total = 0;

	assert_int_equal(type->cnt, MAX(model_regions(list), 1));
	assert_true(type->cnt <= type->max);
	for (int cell = 0, end; cell < CELLS; cell = end) {
		end = model_run_end(list, cell);
		if (!model.lists[list][cell].present)
			continue;
		assert_int_equal(region->base, model_address(cell));
		assert_int_equal(region->size, model_address(end) - model_address(cell));
		assert_int_equal(region->flags, model.lists[list][cell].flags);
		assert_int_equal(region->nid, model.lists[list][cell].nid);
		total += region++->size;
	}
	assert_int_equal(type->total_size, total);
	if (!total)
		assert_false(region->base || region->size || region->flags || region->nid);
}

void assert_lists_match_model(void)
{
	for (enum list list = 0; list < LISTS; list++)
		assert_list_matches(list);
}

static bool any_present(enum list list, struct cells cells)
{
	return model.lists[list][cells.first].present ||
	       model_run_end(list, cells.first) < cells.stop;
}

static void assert_queries_match(struct cells cells)
{
	const struct cell *ram = model.lists[MEMORY];
	const phys_addr_t base = model_address(cells.first), last = model_address(cells.stop) - 1;
	int low = 0, high = CELLS;

	assert_int_equal(memblock_is_memory(base), ram[cells.first].present);
	assert_int_equal(memblock_is_map_memory(last),
			 ram[cells.stop - 1].present &&
				 !(ram[cells.stop - 1].flags & MEMBLOCK_NOMAP));
	assert_int_equal(memblock_is_reserved(last), model.lists[RESERVED][cells.stop - 1].present);
	assert_int_equal(memblock_is_region_memory(base, last - base + 1),
			 ram[cells.first].present &&
				 model_run_end(MEMORY, cells.first) >= cells.stop);
	assert_int_equal(memblock_is_region_reserved(base, last - base + 1),
			 any_present(RESERVED, cells));
	assert_int_equal(memblock_overlaps_region(&memblock.physmem, base, last - base + 1),
			 any_present(PHYSMEM, cells));
	assert_int_equal(memblock_phys_mem_size(), memblock.memory.total_size);
	assert_int_equal(memblock_reserved_size(), memblock.reserved.total_size);

	while (low < CELLS && !ram[low].present)
		low++;
	while (high && !ram[high - 1].present)
		high--;
	assert_int_equal(memblock_start_of_DRAM(), high ? model_address(low) : 0);
	assert_int_equal(memblock_end_of_DRAM(), high ? model_address(high) : 0);
}

/* The ranges that a loop should give, each inside one region of `list`. */
static struct cells ranges[CELLS];

static int expect(enum list list, const bool *wanted)
{
	int count = 0;

	for (int cell = 0, run_end = 0; cell < CELLS; cell++) {
		const bool new_region = cell == run_end;

		if (new_region)
			run_end = model_run_end(list, cell);
		if (wanted[cell] && (new_region || !wanted[cell - 1]))
			ranges[count++].first = cell;
		if (wanted[cell])
			ranges[count - 1].stop = cell + 1;
	}
	return count;
}

static void assert_range(int index, phys_addr_t start, phys_addr_t end)
{
	assert_in_range(index, 0, CELLS - 1);
	assert_int_equal(start, model_address(ranges[index].first));
	assert_int_equal(end, model_address(ranges[index].stop));
}

static void assert_free_ranges_match(int nid, unsigned int flags)
{
	phys_addr_t start, end;
	bool wanted[CELLS];
	int seen = 0, count, range_nid;
	uint64_t i;

	for (int cell = 0; cell < CELLS; cell++)
		wanted[cell] = model_is_free(cell, nid, flags);
	count = expect(MEMORY, wanted);
	for_each_free_mem_range(i, nid, flags, &start, &end, &range_nid) {
		assert_int_equal(range_nid, model.lists[MEMORY][ranges[seen].first].nid);
		assert_range(seen++, start, end);
	}
	assert_int_equal(seen, count);
	for_each_free_mem_range_reverse(i, nid, flags, &start, &end, NULL)
		assert_range(--seen, start, end);
	assert_int_equal(seen, 0);
}

static void assert_ram_ranges_match(void)
{
	phys_addr_t start, end;
	bool wanted[CELLS];
	int seen = 0, count;
	uint64_t i;

	for (int cell = 0; cell < CELLS; cell++)
		wanted[cell] = model.lists[MEMORY][cell].present &&
			       !(model.lists[MEMORY][cell].flags & MEMBLOCK_NOMAP);
	count = expect(MEMORY, wanted);
	for_each_mem_range(i, &start, &end)
		assert_range(seen++, start, end);
	assert_int_equal(seen, count);
	for_each_mem_range_rev(i, &start, &end)
		assert_range(--seen, start, end);
	assert_int_equal(seen, 0);

	for (int cell = 0; cell < CELLS; cell++)
		wanted[cell] =
			model.lists[PHYSMEM][cell].present && !model.lists[MEMORY][cell].present;
	count = expect(PHYSMEM, wanted);
	for_each_physmem_range(i, &memblock.memory, &start, &end)
		assert_range(seen++, start, end);
	assert_int_equal(seen, count);
}

void assert_answers_match_model(struct cells cells, int nid, unsigned int flags)
{
	assert_queries_match(cells);
	assert_free_ranges_match(nid, flags);
	assert_ram_ranges_match();
}
