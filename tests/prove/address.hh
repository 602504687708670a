/*
 * A phys_addr_t whose value is unknown, in place of <mm/port.h>. It wraps as an unsigned number
 * does: a sum that could pass 2^width is two paths. What it cannot do exactly ends the proof.
 */
#pragma once

#include <mm/compiler.h>
#include <mm/config.h>
#include <mm/errno.h>
#include <stdarg.h>
#include <tests/prove/paths.hh>

inline int width = 64;

inline Sum modulus()
{
	return { (__int128)1 << width };
}

struct Address {
	Sum value;

	Address(unsigned long long number = 0) : value{ number & (modulus().constant - 1) }
	{
	}

	explicit Address(Sum sum) : value(sum)
	{
	}

	explicit operator bool() const
	{
		return paths.is_negative(Sum().minus(value));
	}

	explicit operator unsigned long() const
	{
		if (!value.is_constant())
			give_up("an unknown address is used in a way that is not modelled");
		return (unsigned long)value.constant;
	}
};

inline bool operator<(const Address &a, const Address &b)
{
	return paths.is_negative(a.value.minus(b.value));
}

inline Address operator+(const Address &a, const Address &b)
{
	const Sum sum = a.value.plus(b.value), wrapped = sum.minus(modulus());

	return Address(paths.is_negative(wrapped) ? sum : wrapped);
}

inline Address operator-(const Address &a, const Address &b)
{
	const Sum difference = a.value.minus(b.value);

	return Address(paths.is_negative(difference) ? difference.plus(modulus()) : difference);
}

#define OPERATOR(result, symbol, first, meaning)                 \
	inline result operator symbol(first a, const Address &b) \
	{                                                        \
		return meaning;                                  \
	}
OPERATOR(bool, >, const Address &, b < a)
OPERATOR(bool, <=, const Address &, !(b < a))
OPERATOR(bool, >=, const Address &, !(a < b))
OPERATOR(bool, ==, const Address &, a <= b && b <= a)
OPERATOR(bool, !=, const Address &, !(a == b))
OPERATOR(Address &, +=, Address &, a = a + b)
OPERATOR(Address &, -=, Address &, a = a - b)
OPERATOR(Address, *, const Address &, (unsigned long)a *(unsigned long)b)
OPERATOR(Address, /, const Address &, (unsigned long)a / (unsigned long)b)
OPERATOR(Address, %, const Address &, (unsigned long)a % (unsigned long)b)
OPERATOR(Address, >>, const Address &, (unsigned long)a >> (unsigned long)b)

inline Address operator~(const Address &a)
{
	return Address(~0ULL) - a;
}

/*
 * The alignment is unknown too. Of its multiples only this is used, which holds for every power of
 * two: 0, the alignment and 2^width are among them, and two that differ are an alignment apart.
 */
struct Alignment {
	Sum step;
	std::vector<Sum> multiples;

	z3::expr is_multiple(const Sum &number) const
	{
		z3::expr fact = z3_context.bool_val(true);

		for (const Sum &other : multiples) {
			const z3::expr distance = number.minus(other).term();

			fact = fact && (distance == 0 || distance >= step.term() ||
					-distance >= step.term());
		}
		return fact;
	}
};

inline Alignment alignment;

/* x & (alignment - 1) is what x has above the multiple below it. */
inline Address operator&(const Address &x, const Address &mask)
{
	const Sum rest = mask.value.plus({ 1 }).minus(alignment.step);

	if (!rest.is_constant() || rest.constant)
		return (unsigned long)x & (unsigned long)mask;
	const Sum below = paths.unknown(), above = x.value.minus(below);

	paths.assume(alignment.is_multiple(below) && below.term() >= 0 && above.term() >= 0 &&
		     above.term() < alignment.step.term());
	alignment.multiples.push_back(below);
	return Address(above);
}

#define MM_PORT_H
typedef Address phys_addr_t;
#define PHYS_ADDR_MAX (~(phys_addr_t)0)

/* Growth and the calls that return pointers are outside the proof. */
inline void *earlymem_phys_to_virt(phys_addr_t)
{
	give_up("a pointer is asked for");
}

inline phys_addr_t earlymem_virt_to_phys(const void *)
{
	give_up("a pointer is asked for");
}
