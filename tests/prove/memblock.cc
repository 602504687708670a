/* The library's own sources, unchanged, with an unknown phys_addr_t. Nothing is logged. */
#include <tests/prove/address.hh>

#include <mm/arch/arm/move.c>
#include <mm/common/phase.c>
#include <mm/memblock/alloc.c>
#include <mm/memblock/arrays.c>
#include <mm/memblock/calls.c>
#include <mm/memblock/lists.c>
#include <mm/memblock/query.c>

void earlymem_log(const char *, ...)
{
}

int earlymem_refuse(const char *, int error, const char *)
{
	return error;
}
