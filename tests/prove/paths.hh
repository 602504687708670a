/*
 * Running a function on every path. Its numbers are sums of unknown integers. Where a comparison
 * could go either way, this run takes one way and a later run the other. Z3 says which are
 * possible.
 */
#pragma once

#include <array>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>
#include <z3++.h>

inline z3::context z3_context;

[[noreturn]] inline void give_up(const char *why)
{
	printf("NOT PROVED: %s\n", why);
	exit(2);
}

/* constant + factor[0] * unknown 0 + factor[1] * unknown 1 + ..., in the integers. */
struct Sum {
	__int128 constant = 0;
	std::array<signed char, 32> factor = {};

	Sum plus(const Sum &other, int sign = 1) const
	{
		Sum result = { constant + sign * other.constant };

		for (size_t i = 0; i < factor.size(); i++)
			if (__builtin_add_overflow(factor[i], sign * other.factor[i],
						   &result.factor[i]))
				give_up("a factor is too large");
		return result;
	}

	Sum minus(const Sum &other) const
	{
		return plus(other, -1);
	}

	bool is_constant() const
	{
		return factor == Sum().factor;
	}

	bool operator<(const Sum &other) const
	{
		return std::tie(constant, factor) < std::tie(other.constant, other.factor);
	}

	z3::expr term() const
	{
		z3::expr result = z3_context.int_val((uint64_t)constant);

		if (constant >> 64)
			result = result + z3_context.int_val((int64_t)(constant >> 64)) *
						  z3_context.int_val("18446744073709551616");
		for (size_t i = 0; i < factor.size(); i++)
			if (factor[i])
				result = result + factor[i] * z3_context.constant(
								      z3_context.int_symbol((int)i),
								      z3_context.int_sort());
		return result;
	}
};

/* The paths form a tree, which is kept, so that Z3 is asked each question once. */
class Paths
{
	struct Node {
		z3::expr fact;
		/* Where "is it negative?" leads for no and for yes; null if that cannot be. */
		std::map<Sum, std::array<Node *, 2>> answers;
		std::map<unsigned int, Node *> assumed;
	};

	z3::solver solver = z3::solver(z3_context, z3::solver::simple());
	Node root = { z3_context.bool_val(true) };
	std::vector<Node *> path, in_solver;
	std::map<Sum, bool> known;
	std::vector<bool> choices;
	size_t choices_used = 0, unknowns = 0;

	Node *follow(const z3::expr &fact)
	{
		return example(fact) ? new Node{ fact } : nullptr;
	}

	void load_path()
	{
		size_t same = 0;

		while (same < std::min(path.size(), in_solver.size()) &&
		       path[same] == in_solver[same])
			same++;
		solver.pop(in_solver.size() - same);
		for (; same < path.size(); same++) {
			solver.push();
			solver.add(path[same]->fact);
		}
		in_solver = path;
	}

	bool choose()
	{
		if (choices_used == choices.size())
			choices.push_back(false);
		return choices[choices_used++];
	}

      public:
	/* Whether `fact` can hold on this path. If so, and if asked, values for which it does. */
	bool example(const z3::expr &fact, z3::model *values = nullptr)
	{
		load_path();
		solver.push();
		solver.add(fact);
		const z3::check_result result = solver.check();

		if (result == z3::unknown)
			give_up("Z3 has no answer");
		if (result == z3::sat && values)
			*values = solver.get_model();
		solver.pop();
		return result == z3::sat;
	}

	Sum unknown()
	{
		Sum result;

		result.factor.at(unknowns++) = 1;
		return result;
	}

	/* Anything follows from a contradiction, so one ends the proof. */
	void assume(const z3::expr &fact)
	{
		Node *&next = path.back()->assumed[fact.id()];

		if (!next && !(next = follow(fact)))
			give_up("a path is vacuous: its assumptions contradict each other");
		path.push_back(next);
	}

	bool is_negative(const Sum &sum)
	{
		if (sum.is_constant())
			return sum.constant < 0;
		if (known.count(sum))
			return known[sum];
		auto [entry, is_new] = path.back()->answers.try_emplace(sum);
		auto &[no, yes] = entry->second;

		if (is_new) {
			yes = follow(sum.term() < 0);
			no = yes ? follow(sum.term() >= 0) : path.back();
		}
		if (!yes || !no)
			return known[sum] = yes;
		known[sum] = choose();
		path.push_back(known[sum] ? yes : no);
		return known[sum];
	}

	/* Tells this path from all others. */
	const void *here() const
	{
		return path.back();
	}

	/* Result: how many paths there are. */
	template <typename Function> unsigned long explore(Function function)
	{
		unsigned long count = 0;

		do {
			path = { &root };
			known.clear();
			choices_used = unknowns = 0;
			function();
			count++;
			while (!choices.empty() && choices.back())
				choices.pop_back();
			if (!choices.empty())
				choices.back() = true;
		} while (!choices.empty());
		return count;
	}
};

inline Paths paths;
