/*
 * The whole library, in orders that nobody intended, against a model that knows only pages.
 *
 * The model does not predict addresses. It notes what each call that succeeded has promised, and
 * checks every block that is handed out against that. At the end of a sequence all that is left is
 * allocated: no page may come twice, and none that was given back may be missing.
 *
 * EARLYMEM_LONG=1 makes the sequences longer and more.
 */
#include <drivers/earlymem.h>
#include <libfdt.h>
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/memory_map.h>
#include <mm/pages_init.h>
#include <stdio.h>
#include <stdlib.h>
#include <tests/unit/unit.h>

#define PAGES 32
#define MAX_CLAIMS 64
#define MAX_CALLS 64

struct pages {
	int first;
	int stop;
};

#define for_each_page(page, pages) for (int(page) = (pages).first; (page) < (pages).stop; (page)++)

static const struct pages all = { 0, PAGES };
static const char owner[] = "test";

static phys_addr_t origin; /* the address of the model's first page */

static struct {
	bool ram[PAGES];
	bool flagged[PAGES];  /* no-map, without a claim */
	bool split[PAGES];    /* two regions of `memory` may meet inside it */
	bool taken[PAGES];    /* by earlymem_take() */
	bool packable[PAGES]; /* a block from bootmem ends in it, so the next one may start there */
	bool held[PAGES];     /* reserved or allocated, and not given back */
	bool unusable[PAGES]; /* may be missing at the end without having been lost */
	struct {
		struct pages pages;
		bool nomap;
		bool is_odd; /* it lacks the first and the last byte of its pages */
	} claims[MAX_CLAIMS];
	int claim_count;
	struct page *block; /* the last one from the buddy allocator */
} model;

static const char *history[MAX_CALLS];
static struct pages history_pages[MAX_CALLS];
static int history_length;

static void require(bool holds, const char *what, int page)
{
	if (holds)
		return;
	for (int i = 0; i < history_length; i++)
		printf("  %s [%d, %d)\n", history[i], history_pages[i].first,
		       history_pages[i].stop);
	fail_msg("page %d: %s", page, what);
}

static phys_addr_t base_of(struct pages pages)
{
	return origin + PFN_PHYS(pages.first);
}

static phys_addr_t size_of(struct pages pages)
{
	return PFN_PHYS(pages.stop - pages.first);
}

static bool is_claimed(int page)
{
	for (int i = 0; i < model.claim_count; i++)
		if (model.claims[i].pages.first <= page && page < model.claims[i].pages.stop)
			return true;
	return false;
}

static bool lies_in(int page, const void *table, size_t bytes)
{
	const phys_addr_t base = origin + PFN_PHYS(page), start = address_of(table);

	return table && start < base + PAGE_SIZE && base < start + bytes;
}

/* Read from the structures that point at the tables, not from the ledger. */
static bool holds_table(int page)
{
	const struct memblock_type *const list = &memblock.reserved;
	const pg_data_t *const node = NODE_DATA(0);
	bool found = lies_in(page, node->map, node->map_pages * sizeof(struct page));

	for (int zone = 0; zone < MAX_NR_ZONES; zone++)
		found |= lies_in(page, node->node_zones[zone].wait_table, 1);
	if (list->max > INIT_MEMBLOCK_REGIONS)
		found |= lies_in(page, list->regions, list->cnt * sizeof(*list->regions));
	return found;
}

static void set(bool *state, struct pages pages, bool value)
{
	for_each_page(page, pages)
		state[page] = value;
}

static void handed_out(phys_addr_t address, int count)
{
	const int first = (int)((address - origin) / PAGE_SIZE);
	const struct pages block = { first, first + count };

	require(address >= origin && block.stop <= PAGES, "is not in the test's RAM", first);
	for_each_page(page, block) {
		require(model.ram[page], "is not RAM, and was handed out", page);
		require(!model.flagged[page], "is no-map, and was handed out", page);
		require(origin || page, "is at address 0, and was handed out", page);
		require(!model.held[page], "was handed out while reserved, or twice", page);
		require(!is_claimed(page), "was handed out while claimed", page);
		require(!holds_table(page), "was handed out with a table in it", page);
		model.held[page] = true;
	}
}

static void note_claim(struct pages pages, bool nomap)
{
	model.claims[model.claim_count].is_odd = false;
	model.claims[model.claim_count].pages = pages;
	model.claims[model.claim_count++].nomap = nomap;
}

static void note_piece(struct pages pages, bool is_odd)
{
	note_claim(pages, false);
	model.claims[model.claim_count - 1].is_odd = is_odd;
}

static void end_exact_claim(struct pages pages, bool nomap)
{
	for (int i = 0; i < model.claim_count; i++) {
		if (model.claims[i].nomap == nomap && !model.claims[i].is_odd &&
		    !memcmp(&model.claims[i].pages, &pages, sizeof(pages))) {
			model.claims[i] = model.claims[--model.claim_count];
			return;
		}
	}
}

static void given_back(struct pages pages)
{
	end_exact_claim(pages, false);
	set(model.held, pages, false);
	set(model.packable, pages, false);
	set(model.taken, pages, false);
}

/*
 * The calls.
 */

static void add(struct pages pages)
{
	if (!memblock_add(base_of(pages), size_of(pages)))
		set(model.ram, pages, true);
}

static void take_away(struct pages pages)
{
	if (memblock_remove(base_of(pages), size_of(pages)))
		return;
	set(model.ram, pages, false);
	set(model.flagged, pages, false);
}

/* It has no result, so the list says whether it was done. */
static void limit(struct pages pages)
{
	memblock_cap_memory_range(origin, PFN_PHYS(pages.first + 1));
	for (int page = pages.first + 1; page < PAGES; page++) {
		model.ram[page] &= memblock_is_memory(origin + PFN_PHYS(page));
		if (!memblock_is_reserved(origin + PFN_PHYS(page)) && list_empty(&bdata_list))
			model.held[page] = false;
	}
}

static void set_lowmem(struct pages pages)
{
	memblock_set_current_limit(origin + PFN_PHYS(pages.stop));
}

static void reserve(struct pages pages)
{
	if (!memblock_reserve(base_of(pages), size_of(pages)))
		set(model.held, pages, true);
}

static void release(struct pages pages)
{
	if (!memblock_phys_free(base_of(pages), size_of(pages)))
		given_back(pages);
}

static void claim(struct pages pages)
{
	if (!memblock_claim(base_of(pages), size_of(pages), owner, CLAIM_RESERVED))
		note_claim(pages, false);
}

static void claim_nomap(struct pages pages)
{
	if (!memblock_claim(base_of(pages), size_of(pages), owner, CLAIM_NOMAP))
		note_claim(pages, true);
}

/* The ledger may refuse a kind that is none or several. If it takes one, the claim must hold. */
static void claim_without_kind(struct pages pages)
{
	if (!memblock_claim(base_of(pages), size_of(pages), owner, 0))
		note_claim(pages, false);
}

static void claim_loaded_nomap(struct pages pages)
{
	if (!memblock_claim(base_of(pages), size_of(pages), owner, CLAIM_NOMAP | CLAIM_LOADED))
		note_claim(pages, true);
}

static void claim_odd(struct pages pages)
{
	if (!memblock_claim(base_of(pages) + 1, size_of(pages) - 2, owner, CLAIM_LOADED))
		note_piece(pages, true);
}

/* With claims outside RAM, until two entries are left. */
static void fill_ledger(struct pages pages)
{
	(void)pages;
	while (claims_ledger.cnt < INIT_CLAIMS - 2 &&
	       !memblock_claim(origin + 64 * MIB, 1, "other", CLAIM_RESERVED))
		;
}

static void flag_nomap(struct pages pages)
{
	if (!memblock_mark_nomap(base_of(pages), size_of(pages)))
		for_each_page(page, pages)
			model.flagged[page] = model.ram[page];
}

static void clear_nomap(struct pages pages)
{
	if (memblock_clear_nomap(base_of(pages), size_of(pages)))
		return;
	end_exact_claim(pages, true);
	set(model.flagged, pages, false);
}

/* Both edges lie inside pages. memblock allocates inside one region, so it passes over those two.
 */
static void set_node(struct pages pages)
{
	if (!memblock_set_node(base_of(pages) + 1, size_of(pages) - 2, &memblock.memory, 1))
		model.split[pages.first] = model.split[pages.stop - 1] = true;
}

static void cut_claims(struct pages pages)
{
	set(model.held, pages, false);
	set(model.taken, pages, false);
	for (int i = model.claim_count; i--;) {
		const struct pages old = model.claims[i].pages;
		const bool is_odd = model.claims[i].is_odd;

		if (model.claims[i].nomap || old.stop <= pages.first || old.first >= pages.stop)
			continue;
		model.claims[i] = model.claims[--model.claim_count];
		if (old.first < pages.first)
			note_piece((struct pages){ old.first, pages.first }, is_odd);
		if (old.stop > pages.stop)
			note_piece((struct pages){ pages.stop, old.stop }, is_odd);
	}
}

static void unclaim(struct pages pages)
{
	if (model.claim_count <= MAX_CLAIMS / 2 &&
	    !memblock_unclaim(base_of(pages), size_of(pages)))
		cut_claims(pages);
}

static void grow(struct pages pages)
{
	(void)pages;
	memblock_allow_resize();
	memblock_make_room(&memblock.reserved, memblock.reserved.max + 1);
}

static bool alloc_from_memblock(int count)
{
	const phys_addr_t address =
		memblock_phys_alloc_range(PFN_PHYS(count), PAGE_SIZE, 0, MEMBLOCK_ALLOC_ANYWHERE);

	if (address)
		handed_out(address, count);
	return address;
}

static bool alloc_from_bootmem(int count)
{
	phys_addr_t address;

	if (bootmem_phys_alloc(NULL, PFN_PHYS(count), PAGE_SIZE, 0, 0, &address))
		return false;
	handed_out(address, count);
	return true;
}

static bool alloc_from_buddy(void)
{
	struct page *const page = alloc_pages(GFP_HIGHUSER, 0);

	if (page) {
		handed_out(PFN_PHYS(page_to_pfn(page)), 1);
		model.block = page;
	}
	return page;
}

/* From all three. At most one of them may have a given page. */
static void allocate(struct pages pages)
{
	(void)pages;
	alloc_from_memblock(2);
	alloc_from_bootmem(2);
	alloc_from_buddy();
}

/* A block of 100 bytes. It takes a page of its own, or shares the page of the block before it. */
static void allocate_small(struct pages pages)
{
	phys_addr_t address;
	int page;

	if (bootmem_phys_alloc(NULL, 100, 4, base_of(pages), 0, &address))
		return;
	page = (int)PFN_DOWN(address - origin);
	if (address % PAGE_SIZE)
		require(model.packable[page], "was given back, and a block was packed into it",
			page);
	else
		handed_out(address, 1);
	model.packable[page] = true;
}

static void free_block(struct pages pages)
{
	(void)pages;
	if (model.block && !__free_pages(model.block, 0))
		model.held[page_to_pfn(model.block) - PFN_DOWN(origin)] = false;
	model.block = NULL;
}

/* Its bitmap lies elsewhere. All pages are freed in one call, holes too. */
static void bootmem_by_hand(struct pages pages)
{
	(void)pages;
	if (!memchr(model.ram, true, PAGES) || !memchr(model.held, false, PAGES) ||
	    memblock_reserved_size() >= size_of(all) ||
	    !init_bootmem_node(NODE_DATA(0), 0x10000, PFN_DOWN(origin), PFN_DOWN(origin) + PAGES))
		return;
	free_bootmem(origin, size_of(all));
	/* With nothing to free, memblock would stay in charge, and the model would be in doubt. */
	memblock_retire();
}

static void bootmem_reserve(struct pages pages)
{
	if (!reserve_bootmem(base_of(pages), size_of(pages), BOOTMEM_DEFAULT))
		set(model.held, pages, true);
}

/* What a claim or a table keeps taken stays so, even if that holder ends later. */
static void freed_in_pages(struct pages pages)
{
	given_back(pages);
	for_each_page(page, pages)
		model.unusable[page] |=
			is_claimed(page) || !next_populated_zone(NULL) ||
			claims_find(origin + PFN_PHYS(page), PAGE_SIZE, CLAIM_ANY, NULL);
}

static void bootmem_free(struct pages pages)
{
	if (!free_bootmem(base_of(pages), size_of(pages)))
		freed_in_pages(pages);
}

static void free_reserved(struct pages pages)
{
	if (!free_reserved_pages(PFN_DOWN(origin) + pages.first, PFN_DOWN(origin) + pages.stop))
		freed_in_pages(pages);
}

/* Give the buddy allocator the page in which the last small block ends. */
static void free_reserved_tail(struct pages pages)
{
	const bool *const tail = memchr(model.packable, true, PAGES);

	if (tail)
		pages = (struct pages){ (int)(tail - model.packable),
					(int)(tail - model.packable) + 1 };
	free_reserved(pages);
}

/* Most of RAM stays free, but in pieces that are too small for mem_map. */
static void reserve_scattered(struct pages pages)
{
	(void)pages;
	for (int page = 3; page < PAGES; page += 4)
		reserve((struct pages){ page, page + 1 });
}

/* The pages in which tables could go, and the longest run of them. */
static int room_for_tables(int *longest)
{
	int count = 0, run = 0;

	*longest = 0;
	for_each_page(page, all) {
		const phys_addr_t base = origin + PFN_PHYS(page);
		const bool is_room =
			base && base < memblock.current_limit && memblock_is_map_memory(base) &&
			!memblock_is_region_reserved(base, PAGE_SIZE) && !model.split[page];

		run = is_room ? run + 1 : 0;
		count += is_room;
		*longest = MAX(*longest, run);
	}
	return count;
}

/* All tables together take fewer than 16 pages, of which mem_map has 8 at most. */
static void prepare(struct pages pages)
{
	int longest;
	const int room = room_for_tables(&longest);
	struct safe_text cause;

	(void)pages;
	if (earlymem_pages_prepare(&cause) != -ENOMEM)
		return;
	require(longest < 16, "there was room for the tables", 0);
	require(room < 16 || strstr(cause.text, "KiB"), "the cause does not say what is needed", 0);
}

static void hand_over(struct pages pages)
{
	(void)pages;
	earlymem_pages_release();
}

/*
 * The calls of <earlymem.h>. The image lies outside RAM, and RAM is mapped to the end of `pages`.
 */

static uint64_t mix(uint64_t sum, uint64_t value)
{
	return (sum ^ value) * 0x100000001b3;
}

/* All that a failed call must leave as it was. */
static uint64_t state_of_memblock(void)
{
	const struct memblock_type *const lists[] = { &memblock.memory, &memblock.reserved,
						      &memblock.physmem };
	uint64_t sum = mix(mix(memblock.current_limit, memblock.can_resize),
			   (uintptr_t)claims_ledger.entries);
	const struct claim *claim;

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		sum = mix(mix(sum, (uintptr_t)lists[i]->array), lists[i]->max);
		for (const struct memblock_region *region = lists[i]->regions;
		     region < lists[i]->regions + lists[i]->cnt; region++)
			sum = mix(mix(mix(sum, region->base), region->size), region->flags);
	}
	/* In any order, because a call may sort the ledger. */
	for_each_claim(claim)
		sum += mix(mix(claim->base, claim->size), (uintptr_t)claim->owner.name);
	return sum;
}

static struct earlymem_config config_for(struct pages pages)
{
	return (struct earlymem_config){ .image_start = 512 * MIB,
					 .image_end = 513 * MIB,
					 .lowmem_end = base_of(pages) + size_of(pages) };
}

static bool succeeded(int error, uint64_t state_before)
{
	require(!error || state_of_memblock() == state_before, "a failed call changed memblock", 0);
	return !error;
}

static void scan_ranges(struct pages pages)
{
	const struct earlymem_config config = config_for(pages);
	const struct earlymem_range ranges[] = { { base_of(pages), size_of(pages), EARLYMEM_IN_USE,
						   owner },
						 { origin, 2 * PAGE_SIZE, EARLYMEM_FREE, NULL } };
	const uint64_t before = state_of_memblock();

	if (!succeeded(earlymem_scan_ranges(&config, ranges, ARRAY_SIZE(ranges)), before))
		return;
	set(model.ram, pages, true);
	set(model.ram, (struct pages){ 0, 2 }, true);
	note_claim(pages, false);
}

/* From an empty tree, so the RAM is what the host has added. */
static void init(struct pages pages)
{
	struct earlymem_config config = config_for(pages);
	void *const fdt = earlymem_phys_to_virt(config.image_start);
	const uint64_t before = state_of_memblock();

	fdt_create_empty_tree(fdt, 128);
	config.fdt = fdt;
	succeeded(earlymem_init(&config), before);
}

static void finish(struct pages pages)
{
	const phys_addr_t limit = memblock.current_limit;

	require(!earlymem_finish(config_for(pages).lowmem_end) || memblock.current_limit == limit,
		"a failed finish changed the limit", 0);
}

static void take(struct pages pages)
{
	const phys_addr_t address = (phys_addr_t)earlymem_take(2 * PAGE_SIZE, 0, base_of(pages), 0);
	const int first = (int)PFN_DOWN(address - origin);

	if (!address)
		return;
	require(first >= pages.first, "was taken below its limit", first);
	handed_out(address, 2);
	set(model.taken, (struct pages){ first, first + 2 }, true);
}

static void give_back_blocks(struct pages pages)
{
	for_each_page(page, pages) {
		const struct pages one = { page, page + 1 };
		const struct earlymem_range range = { base_of(one), PAGE_SIZE, 0, NULL };

		if (earlymem_give_back(&range) < 0)
			continue;
		require(model.taken[page], "was given back as a block, and is none", page);
		model.held[page] = model.taken[page] = false;
		model.unusable[page] |= is_claimed(page);
	}
}

static void give_back_claim(struct pages pages)
{
	const struct earlymem_range range = { base_of(pages), size_of(pages), 0, owner };
	const unsigned long before = earlymem_free_count();
	const struct claim *const ledger = claims_ledger.entries;
	const unsigned long room = memblock.reserved.max;
	const long freed = model.claim_count <= MAX_CLAIMS / 2 ? earlymem_give_back(&range) : -1;

	if (freed < 0)
		return;
	cut_claims(pages);
	if (claims_ledger.entries == ledger && memblock.reserved.max == room)
		require(earlymem_free_count() == before + freed,
			"the count of freed pages is wrong", pages.first);
}

/* Two ranges that overlap. The second ends where RAM does, and arrays and bitmaps go there. */
#define LOW            \
	{              \
		20, 26 \
	}
#define HIGH              \
	{                 \
		24, PAGES \
	}
#define CALL(function, ...)                      \
	{                                        \
#function, function, __VA_ARGS__ \
	}

static const struct call {
	const char *name;
	void (*make)(struct pages pages);
	struct pages pages; /* for the short sequences */
} calls[] = {
	CALL(add, HIGH),
	CALL(take_away, HIGH),
	CALL(limit, LOW),
	CALL(set_lowmem, LOW),
	CALL(reserve, HIGH),
	CALL(release, HIGH),
	CALL(claim, LOW),
	CALL(release, LOW),
	CALL(claim_nomap, LOW),
	CALL(clear_nomap, HIGH),
	CALL(unclaim, HIGH),
	CALL(grow, LOW),
	CALL(allocate, LOW),
	CALL(free_block, LOW),
	CALL(bootmem_by_hand, LOW),
	CALL(bootmem_reserve, HIGH),
	CALL(bootmem_free, LOW),
	CALL(free_reserved, HIGH),
	CALL(prepare, LOW),
	CALL(hand_over, LOW),
	/* The longest exhaustive runs leave out the calls from here on. */
	CALL(flag_nomap, HIGH),
	CALL(set_node, LOW),
	CALL(claim_odd, HIGH),
	CALL(claim_without_kind, { 21, 23 }),
	CALL(claim_loaded_nomap, LOW),
	CALL(fill_ledger, LOW),
	CALL(allocate_small, LOW),
	CALL(free_reserved_tail, LOW),
	CALL(reserve_scattered, LOW),
	CALL(claim, { 0, 4 }),
	CALL(free_reserved, { 0, 4 }),
	CALL(scan_ranges, LOW),
	CALL(init, HIGH),
	CALL(init, { 0, 14 }), /* room for the lists, but not for mem_map too */
	CALL(finish, HIGH),
	CALL(take, LOW),
	CALL(give_back_blocks, HIGH),
	CALL(give_back_claim, LOW),
};

#define BASIC_CALLS 20

static void check_ledger(void)
{
	for_each_page(page, all) {
		const struct claim *claim = NULL;
		bool recorded = false;

		while ((claim = claims_find(origin + PFN_PHYS(page), PAGE_SIZE, CLAIM_ANY, claim)))
			recorded |= claim->owner.name == owner;
		require(recorded == is_claimed(page), "the ledger differs from the model", page);
	}
}

static void check_free_row(const struct map_row *row, void *context)
{
	(void)context;
	if (row->kind != MAP_FREE)
		return;
	for (int page = (int)PFN_UP(row->base - origin);
	     page < (int)PFN_DOWN(row->base + row->size - origin); page++)
		require(!model.held[page] && !model.flagged[page],
			"is taken, and the map calls it free", page);
}

static void check_array(void)
{
	for_each_page(page, all)
		if (memblock.reserved.max > INIT_MEMBLOCK_REGIONS && holds_table(page))
			require(model.ram[page] && !model.flagged[page],
				"holds a table, and is not mapped RAM", page);
}

static void make_call(const struct call *call, struct pages pages)
{
	test_log[0] = '\0';
	history[history_length] = call->name;
	history_pages[history_length++] = pages;
	call->make(pages);
	check_array();
}

/* How RAM lies at the start. */
enum start {
	PLAIN,
	AT_0,
	WITH_A_HOLE,
	STARTS,
};

static void begin_sequence(enum start start)
{
	origin = start == AT_0 ? 0 : RAM;
	memblock_reset();
	claims_reset();
	bootmem_reset();
	zones_reset();
	memset(&model, 0, sizeof(model));
	history_length = 0;
	add(all);
	if (start == WITH_A_HOLE)
		take_away((struct pages){ 22, 25 });
}

static void end_sequence(void)
{
	check_ledger();
	memory_map_walk(check_free_row, NULL);
	while (alloc_from_memblock(1) || alloc_from_bootmem(1))
		test_log[0] = '\0';
	if (next_populated_zone(NULL))
		earlymem_pages_release();
	while (alloc_from_buddy())
		;
	for_each_page(page, all) {
		const phys_addr_t base = origin + PFN_PHYS(page);
		const bool in_array =
			memblock.reserved.max > INIT_MEMBLOCK_REGIONS &&
			lies_in(page, memblock.reserved.array,
				memblock.reserved.max * sizeof(struct memblock_region));
		const bool is_passed_over = model.split[page] && list_empty(&bdata_list);

		require(!model.ram[page] || !base || model.flagged[page] || is_passed_over ||
				model.held[page] || model.unusable[page] || in_array ||
				claims_find(base, PAGE_SIZE, CLAIM_ANY, NULL),
			"is neither free nor held", page);
	}
}

static void run_every_sequence(enum start start, int length, unsigned long choices)
{
	unsigned long count = 1;

	for (int i = 0; i < length; i++)
		count *= choices;
	/* Every call can do nothing somewhere, so the shorter sequences are among these. */
	for (unsigned long number = 0; number < count; number++) {
		unsigned long digits = number;

		begin_sequence(start);
		for (int i = 0; i < length; i++, digits /= choices)
			make_call(&calls[digits % choices], calls[digits % choices].pages);
		end_sequence();
	}
}

TEST(every_short_sequence_of_calls)
{
	for (enum start start = PLAIN; start < STARTS; start++)
		run_every_sequence(start, getenv("EARLYMEM_LONG") ? 4 : 3, ARRAY_SIZE(calls));
	if (getenv("EARLYMEM_LONG"))
		run_every_sequence(PLAIN, 5, BASIC_CALLS);
}

/* Often a range that was used before, so that claims are freed exactly. */
static struct pages random_pages(void)
{
	const int first = (int)random_below(PAGES), length = 1 + (int)random_below(6);

	if (history_length && random_below(2))
		return history_pages[random_below(history_length)];
	return (struct pages){ first, MIN(first + length, PAGES) };
}

TEST(long_seeded_sequences_of_calls)
{
	const int seeds = getenv("EARLYMEM_LONG") ? 100000 : 3000;

	for (int seed = 1; seed <= seeds; seed++) {
		random_seed(seed);
		begin_sequence(seed % STARTS);
		for (int left = 5 + (int)random_below(MAX_CLAIMS / 2 - 5); left; left--) {
			const struct call *call = &calls[random_below(ARRAY_SIZE(calls))];

			/* Most of the calls are memblock's, so its end comes late. */
			if ((call->make == bootmem_by_hand || call->make == prepare ||
			     call->make == init) &&
			    random_below(3))
				continue;
			make_call(call, random_pages());
		}
		end_sequence();
	}
}

TEST(a_null_argument_is_refused_by_every_allocator)
{
	assert_int_equal(take_free_page(NULL), -EINVAL);
	assert_false(page_is_free(NULL));
	assert_int_equal(claims_add(NULL), -EINVAL);
	assert_int_equal(claims_record(NULL), -EINVAL);
	assert_int_equal(claims_use_array(NULL, 1), -EINVAL);
	assert_int_equal(memblock_claim(RAM, 1, NULL, CLAIM_RESERVED), -EINVAL);
	assert_int_equal(memblock_add_range(NULL, RAM, 1, 0, MEMBLOCK_NONE), -EINVAL);
	assert_int_equal(memblock_set_node(RAM, 1, NULL, 0), -EINVAL);
	assert_int_equal(memblock_make_room(NULL, 1), -EINVAL);
	assert_int_equal(memblock_use_array(&memblock.memory, NULL, 1), -EINVAL);
	assert_int_equal(free_bootmem_node(NULL, RAM, PAGE_SIZE), -EINVAL);
	assert_int_equal(reserve_bootmem_node(NULL, RAM, PAGE_SIZE, 0), -EINVAL);
	assert_int_equal(bootmem_phys_alloc(NULL, 1, 1, 0, 0, NULL), -EINVAL);
	assert_int_equal(free_area_init_node(0, NULL, 0, NULL), -EINVAL);
	assert_int_equal(earlymem_pages_prepare(NULL), -EINVAL);
}
