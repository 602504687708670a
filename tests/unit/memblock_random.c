/* Seeded random calls on memblock and on the model. */
#include <tests/unit/model.h>

#define CALLS 3000

static struct cells arrays[LISTS]; /* where each list has grown into */
static bool may_grow;
static int refusals;

static int below(int limit)
{
	return (int)random_below(limit);
}

/* Mostly short, so that the lists get long; sometimes at an edge. */
static struct cells random_cells(void)
{
	const int length = 1 + below(below(150) ? 3 : 300), edge = below(40);
	const int first = edge == 0 ? 0 : edge == 1 ? CELLS - length : below(CELLS - length);

	return (struct cells){ first, first + length };
}

static phys_addr_t bytes(struct cells cells)
{
	return (cells.stop - cells.first) * model.unit;
}

static bool overlap(struct cells a, struct cells b)
{
	return MAX(a.first, b.first) < MIN(a.stop, b.stop);
}

static phys_addr_t grown_array(enum list list, phys_addr_t *base)
{
	const struct memblock_type *const type = real_list(list);

	if (!type->array_is_allocated)
		return 0;
	*base = earlymem_virt_to_phys(type->array);
	return PAGE_ALIGN(type->max * sizeof(struct memblock_region));
}

/* A new array must have been free, and must be outside the range that is being taken. */
static void follow_growth(struct cells avoided)
{
	bool moved[LISTS];

	for (enum list list = 0; list < LISTS; list++) {
		phys_addr_t base = model.origin;
		const phys_addr_t size = grown_array(list, &base);
		const int first = (int)((base - model.origin) / model.unit);
		const struct cells now = { first, first + (int)(size / model.unit) };

		moved[list] = now.first != arrays[list].first || now.stop != arrays[list].stop;
		if (moved[list])
			model_remove(RESERVED, arrays[list]);
		arrays[list] = now;
	}
	for (enum list list = 0; list < LISTS; list++) {
		if (!moved[list])
			continue;
		assert_false(overlap(arrays[list], avoided));
		assert_true(arrays[list].stop <= model.limit);
		for (int cell = arrays[list].first; cell < arrays[list].stop; cell++)
			assert_true(model_is_free(cell, NUMA_NO_NODE, MEMBLOCK_NONE));
		model_add(RESERVED, arrays[list], MEMBLOCK_NONE, MAX_NUMNODES);
	}
}

/* Whether the model should follow. A refusal must leave all as it was, which the caller checks. */
static bool done(int error, struct cells avoided)
{
	if (error) {
		assert_int_equal(error, -ENOMEM);
		assert_logged(strstr(test_log, "refused") ? "has no other place" : "list is full");
		/* One array may have moved before another found no place. */
		follow_growth(avoided);
		refusals++;
	} else {
		follow_growth(avoided);
	}
	return !error;
}

static void add_something(struct cells cells)
{
	const phys_addr_t base = model_address(cells.first), size = bytes(cells);
	const struct cells nothing = { 0, 0 };
	const unsigned int flags = below(4) ? MEMBLOCK_NONE : below(8);
	const int nid = below(3), call = below(10);

	if (call == 0 && done(memblock_add(base, size), nothing))
		model_add(MEMORY, cells, MEMBLOCK_NONE, MAX_NUMNODES);
	if (call == 1 && done(memblock_add_node(base, size, nid, flags), nothing))
		model_add(MEMORY, cells, flags, nid);
	if (call == 2 &&
	    done(memblock_add_range(&memblock.reserved, base, size, nid, flags), cells))
		model_add(RESERVED, cells, flags, nid);
	if ((call == 3 || call == 4) && done(memblock_physmem_add(base, size), nothing))
		model_add(PHYSMEM, cells, MEMBLOCK_NONE, MAX_NUMNODES);
	if (call > 4 && done(memblock_reserve(base, size), cells))
		model_add(RESERVED, cells, MEMBLOCK_NONE, MAX_NUMNODES);
}

static bool holds_array(struct cells cells)
{
	return overlap(cells, arrays[MEMORY]) || overlap(cells, arrays[RESERVED]) ||
	       overlap(cells, arrays[PHYSMEM]);
}

static void remove_something(struct cells cells)
{
	const phys_addr_t base = model_address(cells.first), size = bytes(cells);

	if (!below(4)) {
		if (done(memblock_remove(base, size), cells))
			model_remove(MEMORY, cells);
	} else if (!holds_array(cells) && done(memblock_phys_free(base, size), cells)) {
		model_remove(RESERVED, cells);
	}
}

static void paint_something(struct cells cells)
{
	static const struct {
		int (*call)(phys_addr_t base, phys_addr_t size);
		unsigned int set, clear;
	} paints[] = {
		{ memblock_mark_hotplug, MEMBLOCK_HOTPLUG, 0 },
		{ memblock_clear_hotplug, 0, MEMBLOCK_HOTPLUG },
		{ memblock_mark_nomap, MEMBLOCK_NOMAP, 0 },
		{ memblock_clear_nomap, 0, MEMBLOCK_NOMAP },
		{ memblock_mark_mirror, MEMBLOCK_MIRROR, 0 },
	};
	const phys_addr_t base = model_address(cells.first), size = bytes(cells);
	const int which = below(ARRAY_SIZE(paints) + 1), nid = below(3);
	const enum list list = below(2);

	if (which == ARRAY_SIZE(paints)) {
		if (done(memblock_set_node(base, size, real_list(list), nid), cells))
			for (int i = cells.first; i < cells.stop; i++)
				model.lists[list][i].nid = nid;
	} else if (done(paints[which].call(base, size), cells)) {
		model.has_mirror |= paints[which].set == MEMBLOCK_MIRROR;
		for (struct cell *cell = model.lists[MEMORY] + cells.first;
		     cell < model.lists[MEMORY] + cells.stop; cell++)
			cell->flags = (cell->flags | paints[which].set) & ~paints[which].clear;
	}
}

struct request {
	int size, align, nid; /* in cells */
	struct cells within;
	bool exact;
	bool pointer;
	bool zeroed;
};

/* Make one of the calls, and cut the request down to the arguments that this call has. */
static phys_addr_t call_allocator(struct request *request)
{
	const phys_addr_t size = request->size * model.unit, align = request->align * model.unit;
	const phys_addr_t start = model_address(request->within.first);
	const phys_addr_t end = model_address(request->within.stop);
	const int call = below(11), nid = request->nid;

	request->pointer = call >= 4;
	request->zeroed = call >= 4 && call <= 7;
	request->exact = (call == 3 && request->exact) || call == 10;
	if (call == 0 || call == 1 || call == 4 || call == 5 || call == 8)
		request->nid = NUMA_NO_NODE;
	if (call == 0 || call == 2 || call == 4 || call == 6 || call == 8)
		request->within = (struct cells){ 0, model.limit };
	if (call == 5 || (request->pointer && request->within.stop > model.limit))
		request->within.stop = model.limit;

	switch (call) {
	case 0:
		return memblock_phys_alloc(size, align);
	case 1:
		return memblock_phys_alloc_range(size, align, start, end);
	case 2:
		return memblock_phys_alloc_try_nid(size, align, nid);
	case 3:
		return memblock_alloc_range_nid(size, align, start, end, nid, request->exact);
	case 4:
		return address_of(memblock_alloc(size, align));
	case 5:
		return address_of(memblock_alloc_from(size, align, start));
	case 6:
		return address_of(memblock_alloc_node(size, align, nid));
	case 7:
		return address_of(memblock_alloc_try_nid(size, align, start, end, nid));
	case 8:
		return address_of(memblock_alloc_raw(size, align));
	case 9:
		return address_of(memblock_alloc_try_nid_raw(size, align, start, end, nid));
	default:
		return address_of(memblock_alloc_exact_nid_raw(size, align, start, end, nid));
	}
}

static int expected_cell(struct request request)
{
	const int first =
		model_find(request.size, request.align, request.within, request.nid, request.exact);

	request.within.first = 0;
	return first >= 0 || !request.pointer ?
		       first :
		       model_find(request.size, request.align, request.within, request.nid,
				  request.exact);
}

static void allocate_something(void)
{
	struct request request = { .size = 1 + below(4) };
	phys_addr_t found;
	int first;

	request.align = 1 << below(4);
	request.nid = below(4) - 1;
	request.exact = below(2);
	request.within.first = below(CELLS);
	request.within.stop = 1 + below(CELLS);
	first = model_find(request.size, request.align, request.within, NUMA_NO_NODE, false);
	if (below(4) == 0)
		assert_int_equal(memblock_find_in_range(model_address(request.within.first),
							model_address(request.within.stop),
							request.size * model.unit,
							request.align * model.unit),
				 first < 0 ? 0 : model_address(first));

	found = call_allocator(&request);
	first = expected_cell(request);
	if (first >= 0 && !done(found ? 0 : -ENOMEM, (struct cells){ first, first + request.size }))
		return;
	assert_int_equal(found, first < 0 ? 0 : model_address(first));
	if (!found)
		return;
	model_add(RESERVED, (struct cells){ first, first + request.size }, 0, MAX_NUMNODES);
	for (char *byte = earlymem_phys_to_virt(found), *end = byte + request.size * model.unit;
	     byte < end; *byte++ = 'x')
		assert_false(request.zeroed && *byte);
}

static void change_a_setting(void)
{
	model.bottom_up = below(2);
	model.movable_nodes = below(2);
	model.limit = below(2) ? CELLS : CELLS / 2 + below(CELLS / 2);
	memblock_set_bottom_up(model.bottom_up);
	memblock_set_movable_nodes(model.movable_nodes);
	memblock_set_current_limit(model_address(model.limit));
	follow_growth((struct cells){ model.limit, CELLS });
}

static void keep_only(struct cells kept, bool and_nomap)
{
	for (int i = 0; i < CELLS; i++) {
		if (i >= kept.first && i < kept.stop)
			continue;
		assert_false(holds_array((struct cells){ i, i + 1 }));
		model.lists[RESERVED][i].present = false;
		model.lists[MEMORY][i].present &=
			and_nomap && model.lists[MEMORY][i].flags & MEMBLOCK_NOMAP;
	}
}

static void trim(int align)
{
	memblock_trim_memory(align * model.unit);
	follow_growth((struct cells){ 0, 0 });
	if (strstr(test_log, "refused"))
		return;
	for (int first = 0, stop; first < CELLS; first = stop) {
		stop = model_run_end(MEMORY, first);
		for (int i = first; i < stop; i++)
			if (i / align * align < first || i / align * align + align > stop ||
			    model_address(i / align * align + align) == PHYS_ADDR_MAX)
				model.lists[MEMORY][i].present = false;
	}
}

static void cut_ram_down(int call)
{
	struct cells kept = { 0, CELLS - 1 - below(CELLS / 8) };
	phys_addr_t limit = 0;

	while (kept.stop && !model.lists[MEMORY][kept.stop - 1].present)
		kept.stop--;
	for (int i = 0; i < kept.stop; i++)
		limit += model.lists[MEMORY][i].present * model.unit;
	if (call == 0) {
		kept.first = below(CELLS / 8);
		memblock_cap_memory_range(model_address(kept.first), bytes(kept));
	} else if (call == 1) {
		memblock_enforce_memory_limit(limit);
	} else {
		memblock_mem_limit_remove_map(limit);
	}
	follow_growth((struct cells){ kept.stop, CELLS });
	keep_only(kept, call != 1);
	assert_lists_match_model();
	test_log[0] = '\0';
	trim(2 << call);
}

static void random_call(void)
{
	const int kind = below(100);

	if (kind < 45)
		add_something(random_cells());
	else if (kind < 70)
		remove_something(random_cells());
	else if (kind < 80)
		paint_something(random_cells());
	else if (kind < 98)
		for (int repeats = 1 + below(2); repeats; repeats--)
			allocate_something();
	else
		change_a_setting();
}

static void start(phys_addr_t origin, phys_addr_t unit, unsigned int seed)
{
	reset_everything();
	random_seed(seed);
	test_ram_base = origin - (uint32_t)origin;
	model = (struct model){ .origin = origin, .unit = unit, .limit = CELLS };
	memset(arrays, 0, sizeof(arrays));
	memblock_add(origin, CELLS * unit);
	model_add(MEMORY, (struct cells){ 0, CELLS }, MEMBLOCK_NONE, MAX_NUMNODES);
	if (may_grow)
		memblock_allow_resize();
}

/* Without growth the lists must fill up; with it, they must outgrow their static arrays. */
static void run(phys_addr_t origin, phys_addr_t unit, bool growth)
{
	unsigned long longest = 0;

	may_grow = growth;
	refusals = 0;
	for (unsigned int seed = 1; seed <= 3; seed++) {
		start(origin, unit, seed + (unsigned int)(origin >> 20));
		for (int call = 0; call < CALLS; call++) {
			test_log[0] = '\0';
			random_call();
			assert_lists_match_model();
			if (call % 8 == 0)
				assert_answers_match_model(random_cells(), call / 8 % 4 - 1,
							   below(8));
			longest = MAX(longest, MIN(memblock.memory.cnt, memblock.reserved.cnt));
		}
		cut_ram_down((int)seed - 1);
		assert_lists_match_model();
	}
	assert_true(growth ? longest > INIT_MEMBLOCK_REGIONS : refusals > 0);
}

TEST(model_byte_by_byte)
{
	run(RAM, 1, false);
}

TEST(model_two_bytes_at_a_time_at_the_top)
{
	run(PHYS_ADDR_MAX - 2 * CELLS + 1, 2, false);
}

TEST(model_through_growth)
{
	run(RAM, PAGE_SIZE, true);
}

TEST(model_through_growth_at_address_0)
{
	run(0, PAGE_SIZE / 2, true);
}

TEST(model_through_growth_at_the_top)
{
	run(PHYS_ADDR_MAX - CELLS * PAGE_SIZE + 1, PAGE_SIZE, true);
}
