/* The sizes of Linux's own tables of RAM, for which its log has no line. */
#include <drivers/of/linux/rules.h>

uint64_t of_linux_page_bytes(enum of_arch arch)
{
	return arch == OF_ARCH_ARM ? 32 : 64;
}

/*
 * The table has a pointer for every 128 sections of 128 MiB that a physical address can reach. On
 * riscv64 an address has 56 bits. Elsewhere it has 52 at most, and the table is too small to
 * matter.
 */
uint64_t of_linux_section_table_size(enum of_arch arch)
{
	return arch == OF_ARCH_RISCV ? (1ULL << 56) / (128 * MIB) / 128 * sizeof(uint64_t) : 0;
}
