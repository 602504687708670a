/*
 * What is proved of memblock; docs/testing.md says it in words.
 * usage: prove WIDTH [MOST_REGIONS [CALL]]
 */
#include <tests/prove/address.hh>

#define MEMBLOCK_NO_CALLER_NAMES
#include <functional>
#include <mm/memblock.h>

using z3::expr;
using List = std::vector<memblock_region>;

/* A label is a region's flags and node in one number. */
static const int ABSENT = -1, NODE = 8, PLAIN = MAX_NUMNODES * NODE, ON_NODE_1 = NODE;
using Labels = std::vector<int>;

static int label_of(const memblock_region &region)
{
	return region.nid * NODE + region.flags;
}

static expr start_of(const memblock_region &region)
{
	return region.base.value.term();
}

static expr end_of(const memblock_region &region)
{
	return region.base.value.plus(region.size.value).term();
}

static expr truth(bool value)
{
	return z3_context.bool_val(value);
}

/* Sorted, disjoint and minimal. The last byte of the address space is never managed. */
static expr is_valid(const List &list)
{
	expr valid = truth(true);

	for (size_t i = 0; i < list.size(); i++) {
		valid = valid && 0 <= start_of(list[i]) && start_of(list[i]) < end_of(list[i]) &&
			end_of(list[i]) < modulus().term();
		if (i)
			valid = valid && end_of(list[i - 1]) + (label_of(list[i - 1]) ==
								label_of(list[i])) <=
						 start_of(list[i]);
	}
	return valid;
}

static Sum total_of(const List &list)
{
	Sum total;

	for (const memblock_region &region : list)
		total = total.plus(region.size.value);
	return total;
}

static Address any_address()
{
	const Sum value = paths.unknown();

	paths.assume(0 <= value.term() && value.term() < modulus().term());
	return Address(value);
}

/* Where a list lies in its array: the spare entries below and above it. */
struct Room {
	unsigned long below, above;
};

static const int GUARD = 99, SLOTS = 32;

/* Any valid list with these labels, put into one of memblock's. */
struct Given {
	memblock_type *type;
	List list;
	memblock_region slots[SLOTS];

	Given(memblock_type *type, const Labels &labels, Room room) : type(type)
	{
		for (const int label : labels) {
			const Sum base = paths.unknown(), end = paths.unknown();

			list.push_back({ Address(base), Address(end.minus(base)),
					 (memblock_flags)(label % NODE), label / NODE });
		}
		paths.assume(is_valid(list));
		for (memblock_region &slot : slots)
			slot = { 7, 7, MEMBLOCK_NONE, GUARD };
		type->cnt = std::max<size_t>(list.size(), 1);
		type->max = room.below + type->cnt + room.above;
		type->array = slots + 1;
		type->regions = type->array + room.below;
		type->regions[0] = {};
		std::copy(list.begin(), list.end(), type->regions);
		type->total_size = Address(total_of(list));
	}

	bool stayed_in_its_array() const
	{
		return type->cnt && type->regions > slots &&
		       type->regions + type->cnt <= slots + 1 + type->max &&
		       slots[0].nid == GUARD && slots[1 + type->max].nid == GUARD;
	}

	List now() const
	{
		const Sum size = type->regions[0].size.value;
		const bool is_empty = type->cnt == 1 && size.is_constant() && !size.constant;

		return List(type->regions, type->regions + (is_empty ? 0 : type->cnt));
	}
};

/* A call and its arguments, for a counterexample. */
struct Call {
	std::string name;
	std::vector<Address> arguments;
	std::string more;
	std::vector<const Given *> lists;
};

static void print_calls(const Call &call, const z3::model &values)
{
	const auto value = [&](const Address &address) {
		return (unsigned long long)values.eval(address.value.term(), true)
			.get_numeral_uint64();
	};

	for (const Given *given : call.lists) {
		printf("\t/* The array of %s has %lu entries. */\n", given->type->name,
		       given->type->max);
		for (const memblock_region &region : given->list)
			printf("\tmemblock_add_range(&memblock.%s, %#llx, %#llx, %d, %d);\n",
			       given->type->name, value(region.base), value(region.size),
			       region.nid, region.flags);
	}
	printf("\tmemblock_set_bottom_up(%d);\n\t%s(", memblock.bottom_up, call.name.c_str());
	for (const Address &argument : call.arguments)
		printf("%s%#llx", &argument == call.arguments.data() ? "" : ", ", value(argument));
	printf("%s);\n", call.more.c_str());
}

/* A counterexample with a real alignment, if the one at hand has such a form. */
static void prefer_real_alignment(const expr &fault, z3::model *values)
{
	for (int shift = 0; shift < width && !alignment.multiples.empty(); shift++) {
		const expr step = z3_context.int_val((uint64_t)1 << shift);
		expr real = fault && alignment.step.term() == step;

		for (const Sum &multiple : alignment.multiples)
			real = real && z3::mod(multiple.term(), step) == 0;
		if (paths.example(real, values))
			return;
	}
}

static void require(const Call &call, const char *promise, const expr &holds)
{
	/* The term is kept, so that its id stays its own. */
	static std::map<std::pair<const void *, unsigned int>, expr> proved;
	z3::model values(z3_context);

	if (!proved.try_emplace({ paths.here(), holds.id() }, holds).second ||
	    !paths.example(!holds, &values))
		return;
	prefer_real_alignment(!holds, &values);
	printf("NOT PROVED at %d bits: %s. A counterexample:\n", width, promise);
	print_calls(call, values);
	exit(1);
}

/* The label of an address, after `change` has been applied to it. */
static expr label_at(const List &list, const expr &address, const std::function<int(int)> &change)
{
	expr label = z3_context.int_val(change(ABSENT));

	for (const memblock_region &region : list)
		label = z3::ite(start_of(region) <= address && address < end_of(region),
				z3_context.int_val(change(label_of(region))), label);
	return label;
}

static int unchanged(int label)
{
	return label;
}

/* The list is valid, and differs from the given one by `change`, in [base, end) alone. */
static void require_list(const Call &call, const Given &given, const expr &base, const expr &end,
			 const std::function<int(int)> &change)
{
	const expr any = z3_context.int_const("any");

	require(call, "the list stays in its array", truth(given.stayed_in_its_array()));
	const List now = given.now();
	const expr inside = base <= any && any < end && any < modulus().term() - 1;

	require(call, "the list is valid, has its total size, and changes just as asked",
		is_valid(now) && given.type->total_size.value.minus(total_of(now)).term() == 0 &&
			label_at(now, any, unchanged) ==
				z3::ite(inside, label_at(given.list, any, change),
					label_at(given.list, any, unchanged)));
}

static expr one_if(const expr &condition)
{
	return z3::ite(condition, z3_context.int_val(1), z3_context.int_val(0));
}

static expr is_inside(const memblock_region &region, const expr &edge)
{
	return start_of(region) < edge && edge < end_of(region);
}

/* Adding needs an entry for each gap that it fills without touching a region like the new one. */
static expr entries_to_add(const List &list, const expr &base, const expr &end)
{
	expr entries = z3_context.int_val(0);

	for (size_t i = 0; i <= list.size(); i++) {
		expr needs_one = base < end;

		if (i > 0)
			needs_one = needs_one && end_of(list[i - 1]) < end &&
				    (label_of(list[i - 1]) == PLAIN ? end_of(list[i - 1]) < base :
								      truth(true));
		if (i < list.size())
			needs_one = needs_one && base < start_of(list[i]) &&
				    (label_of(list[i]) == PLAIN ? end < start_of(list[i]) :
								  truth(true));
		if (i > 0 && i < list.size())
			needs_one = needs_one && end_of(list[i - 1]) < start_of(list[i]);
		entries = entries + one_if(needs_one);
	}
	return entries;
}

/*
 * The spare entries that an edit needs. Removing needs one for a hole inside a region. Changing
 * flags or a node needs one for each edge that lies inside a region that the change alters.
 */
static expr entries_needed(const List &list, const expr &base, const expr &end,
			   const std::function<int(int)> &change)
{
	expr entries = z3_context.int_val(0);

	if (change(ABSENT) != ABSENT)
		return entries_to_add(list, base, end);
	for (const memblock_region &region : list) {
		const expr cuts_base = base < end && is_inside(region, base);
		const expr cuts_end = base < end && is_inside(region, end);

		if (change(label_of(region)) == ABSENT)
			entries = entries + one_if(cuts_base && cuts_end);
		else if (change(label_of(region)) != label_of(region))
			entries = entries + one_if(cuts_base) + one_if(cuts_end);
	}
	return entries;
}

struct Edit {
	const char *name;
	int (*call)(phys_addr_t base, phys_addr_t size);
	memblock_type *type;
	std::function<int(int)> change;
	int other_label; /* the one beside PLAIN that it treats differently */
	const char *more = "";
};

static void prove_edit(const Edit &edit, const Labels &labels, Room room)
{
	const Given given(edit.type, labels, room);
	const Address base = any_address(), size = Address(paths.unknown().minus(base.value));
	const Call call = { edit.name, { base, size }, edit.more, { &given } };

	paths.assume(0 <= size.value.term() && size.value.term() < modulus().term());
	const bool failed = edit.call(base, size);
	const int spare = (int)(given.type->max - labels.size());
	const expr end = z3::min(base.value.plus(size.value).term(), modulus().term() - 1);
	const expr needed = entries_needed(given.list, base.value.term(), end, edit.change);

	require(call, "it fails exactly if it needs more entries than are spare",
		failed ? needed > spare : needed <= spare);
	require_list(call, given, base.value.term(), base.value.plus(size.value).term(),
		     failed ? unchanged : edit.change);
}

static int add(int label)
{
	return label == ABSENT ? PLAIN : label;
}

static int drop(int)
{
	return ABSENT;
}

static std::function<int(int)> flags(int set, int clear)
{
	return [=](int label) { return label == ABSENT ? label : (label & ~clear) | set; };
}

static int set_node_1(phys_addr_t base, phys_addr_t size)
{
	return memblock_set_node(base, size, &memblock.memory, 1);
}

static int on_node_1(int label)
{
	return label == ABSENT ? label : ON_NODE_1 + label % NODE;
}

#define NAMED(call) #call, call
static const int NOMAP = MEMBLOCK_NOMAP, HOTPLUG = MEMBLOCK_HOTPLUG, MIRROR = MEMBLOCK_MIRROR;
/* The first three reach all the code that edits a list. The others only call it. */
static const int MAIN_EDITS = 3;
static const Edit edits[] = {
	{ NAMED(memblock_add), &memblock.memory, add, PLAIN | NOMAP },
	{ NAMED(memblock_remove), &memblock.memory, drop, PLAIN | NOMAP },
	{ NAMED(memblock_mark_nomap), &memblock.memory, flags(NOMAP, 0), PLAIN | NOMAP },
	{ NAMED(memblock_reserve), &memblock.reserved, add, ON_NODE_1 },
	{ NAMED(memblock_phys_free), &memblock.reserved, drop, ON_NODE_1 },
	{ NAMED(memblock_clear_nomap), &memblock.memory, flags(0, NOMAP), PLAIN | NOMAP },
	{ NAMED(memblock_mark_hotplug), &memblock.memory, flags(HOTPLUG, 0), PLAIN | HOTPLUG },
	{ NAMED(memblock_clear_hotplug), &memblock.memory, flags(0, HOTPLUG), PLAIN | HOTPLUG },
	{ NAMED(memblock_mark_mirror), &memblock.memory, flags(MIRROR, 0), PLAIN | MIRROR },
	{ "memblock_set_node", set_node_1, &memblock.memory, on_node_1, ON_NODE_1,
	  ", &memblock.memory, 1" },
};

/* Whether [base, base + size) is inside the limits and one usable region, and is not reserved. */
static expr fits(const Call &call, const expr &base)
{
	const expr end = base + call.arguments[0].value.term(),
		   limit = call.arguments[3].value.term();
	expr in_ram = truth(false), clear = truth(true);

	for (const memblock_region &ram : call.lists[0]->list)
		in_ram = in_ram || (truth(!(ram.flags & NOMAP)) && start_of(ram) <= base &&
				    end <= end_of(ram));
	for (const memblock_region &taken : call.lists[1]->list)
		clear = clear && (end <= start_of(taken) || end_of(taken) <= base);
	return in_ram && clear && base < end && base >= (int)PAGE_SIZE &&
	       base >= call.arguments[2].value.term() && (limit == 0 || end <= limit);
}

static void prove_alloc(const Labels &ram, const Labels &taken, bool up)
{
	const Given memory(&memblock.memory, ram, { 0, 0 }),
		reserved(&memblock.reserved, taken, { 0, 1 });
	const Address size = any_address(), align = any_address(), start = any_address(),
		      end = any_address();
	const Call call = {
		"memblock_phys_alloc_range", { size, align, start, end }, "", { &memory, &reserved }
	};

	paths.assume(align.value.term() >= 1 && 2 * align.value.term() <= modulus().term());
	alignment = { align.value, { Sum(), align.value, modulus() } };
	memblock_set_bottom_up(up);
	const Address block = memblock_phys_alloc_range(size, align, start, end);
	const bool found = (bool)block;
	const expr base = block.value.term();
	expr is_aligned = truth(false);

	for (const Sum &multiple : alignment.multiples)
		is_aligned = is_aligned || base == multiple.term();
	if (found)
		require(call, "the block is free, aligned and inside its limits",
			fits(call, base) && is_aligned);
	require_list(call, reserved, base, base + size.value.term(), found ? add : unchanged);

	const Sum rival = paths.unknown();
	const expr is_better = !found ? truth(true) :
			       up     ? rival.term() < base :
					rival.term() > base;
	const expr exists = alignment.is_multiple(rival) && fits(call, rival.term()) && is_better;

	alignment.multiples.push_back(rival);
	require(call, "no better block was passed over", !exists);
}

/* Every list of `length` of these labels. */
static std::vector<Labels> all_lists(size_t length, const Labels &choice)
{
	std::vector<Labels> lists;

	if (!length)
		return { {} };
	for (Labels list : all_lists(length - 1, choice))
		for (const int label : choice) {
			lists.push_back(list);
			lists.back().push_back(label);
		}
	return lists;
}

/* The longer the list, the fewer mixtures of labels there is time for. */
static std::vector<Labels> lists_for(const Edit &edit, size_t length)
{
	const int a = PLAIN, b = edit.other_label;
	const Labels mixed = { a, b, a, b, b, a };

	if (length <= 2)
		return all_lists(length, { a, b, 2 * NODE, 2 * NODE + NOMAP });
	if (length <= 4 && &edit < edits + MAIN_EDITS)
		return all_lists(length, { a, b });
	return { Labels(length, a), Labels(mixed.begin(), mixed.begin() + length) };
}

static unsigned long explore(const std::function<void()> &proof)
{
	return paths.explore([&] {
		memblock_reset();
		alignment = {};
		proof();
	});
}

static unsigned long prove_edits(const Edit &edit, size_t most)
{
	/*
	 * Full; one entry spare; at either end of a large array, so that it slides; in the middle.
	 */
	static const Room rooms[] = { { 0, 0 }, { 0, 1 }, { 1, 0 }, { 0, 8 }, { 8, 0 }, { 4, 4 } };
	unsigned long count = 0;

	for (size_t length = 0; length <= most; length++)
		for (const Labels &labels : lists_for(edit, length))
			for (const Room room : rooms)
				count += explore([&] { prove_edit(edit, labels, room); });
	return count;
}

static unsigned long prove_allocs(size_t most)
{
	unsigned long count = 0;

	for (size_t banks = 0; banks <= std::min<size_t>(most, 2); banks++)
		for (const Labels &ram : all_lists(banks, { PLAIN, PLAIN | NOMAP }))
			for (size_t taken = 0; taken <= std::min<size_t>(most, banks < 2 ? 3 : 1);
			     taken++)
				for (const bool up : { false, true })
					count += explore([&] {
						prove_alloc(ram, Labels(taken, PLAIN), up);
					});
	return count;
}

static void report(const char *name, unsigned long count)
{
	printf("%d bits: %-26s proved on %lu paths\n", width, name, count);
	fflush(stdout);
}

int main(int count, char **words)
{
	const size_t most = count > 2 ? std::stoul(words[2]) : 6;
	const std::string only = count > 3 ? words[3] : "";

	width = count > 1 ? std::stoi(words[1]) : 0;
	if ((width != 32 && width != 64) || most > 6)
		give_up("usage: prove 32|64 [MOST_REGIONS, up to 6 [CALL]]");
	for (const Edit &edit : edits)
		if (only.empty() || only == edit.name)
			report(edit.name, prove_edits(edit, most));
	if (only.empty() || only == "memblock_phys_alloc_range")
		report("memblock_phys_alloc_range", prove_allocs(most));
	fflush(stdout);
	_Exit(0); /* the tree of paths is not worth taking apart */
}
