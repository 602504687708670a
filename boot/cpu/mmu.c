/*
 * Page tables, in ARMv7's short-descriptor format. Each address maps to itself.
 * The first-level table has an entry for each MiB, which is called a section. If only a part of a
 * section is to be mapped, as beside a no-map region, its entry points at a second-level table of 4
 * KiB pages. The boot uses two tables in turn: a static one from mmu_enable(), and then the one
 * that paging_init() allocates.
 */
#include <boot/cpu/cpu.h>
#include <boot/cpu/registers.h>

#define L2_ENTRIES 256

/* Bits of the entries. XN is "execute never"; TEX, C and B choose how memory is cached. */
#define L1_TABLE 0x1
#define L1_SECTION 0x2
#define SECTION_RW (L1_SECTION | 1 << 10)
#define SECTION_XN (1 << 4)
#define SECTION_DEVICE (SECTION_RW | SECTION_XN | 1 << 2) /* B */
#define SECTION_CODE (SECTION_RW | 1 << 12 | 3 << 2)	  /* TEX 1, C, B: write-back */
#define SECTION_DATA (SECTION_CODE | SECTION_XN)
#define PAGE_DATA (0x2 | 1 | 1 << 4 | 1 << 6 | 3 << 2) /* SECTION_DATA, for a 4 KiB page */

/* Have the MMU check each access against the entry's permissions. */
#define DACR_CLIENT 1

static uint32_t first_table[SECTIONS]
	__attribute__((section(".noinit.first_table"), aligned(MAPPER_ALIGN)));

/*
 * In leave.S. A new table is written through an uncached mapping, so the MMU sees it without any
 * cleaning of the cache.
 */
void mmu_switch(const uint32_t *table);

static void map_section(uint32_t *table, uint32_t address, uint32_t attributes)
{
	table[address / SECTION_SIZE] = ROUND_DOWN(address, SECTION_SIZE) | attributes;
}

/* The Cortex-A9 comes out of reset with rubbish in its data cache. */
static void invalidate_dcache(void)
{
	uint32_t geometry, sets, ways, line_shift;

	write_cp15(CSSELR, 0);
	cpu_sync();
	geometry = read_cp15(CCSIDR);
	line_shift = (geometry & 7) + 4;
	ways = (geometry >> 3 & 0x3ff) + 1;
	sets = (geometry >> 13 & 0x7fff) + 1;
	for (uint32_t way = 0; way < ways; way++)
		for (uint32_t set = 0; set < sets; set++)
			write_cp15(DCISW,
				   (way ? way << __builtin_clz(ways - 1) : 0) | set << line_shift);
}

#define ACTLR_SMP (1U << 6)

/* In vectors.S. */
bool try_write_actlr(uint32_t value);

/* These cores must take part in coherency before any use of their caches, even when alone. */
static void enable_coherency(void)
{
	switch (read_cp15(MIDR) & MIDR_PART_MASK) {
	case MIDR_CORTEX_A5:
	case MIDR_CORTEX_A7:
	case MIDR_CORTEX_A9:
	case MIDR_CORTEX_A12:
	case MIDR_CORTEX_A15:
	case MIDR_CORTEX_A17:
		if (!(read_cp15(ACTLR) & ACTLR_SMP))
			try_write_actlr(read_cp15(ACTLR) | ACTLR_SMP);
		break;
	default:
		break;
	}
}

/*
 * A core may read normal memory ahead of time, but never a device. Mapping all but the slot as a
 * device therefore keeps it away from secure or absent RAM. Devices are not cached either, so the
 * probe for missing RAM tests the RAM itself, and not the cache.
 */
void mmu_enable(const void *fdt)
{
	for (uint32_t i = 0; i < SECTIONS; i++)
		first_table[i] = i * SECTION_SIZE | SECTION_DEVICE;
	/* Unmap the first MiB, so that NULL faults, unless it holds RAM, the tree or the UART. */
	if (board.ram_start && (uintptr_t)fdt >= SECTION_SIZE &&
	    console_uart()->base - 1 >= SECTION_SIZE)
		first_table[0] = 0;
	map_section(first_table, image_start(), SECTION_CODE);

	invalidate_dcache();
	enable_coherency();
	write_cp15(ICIALLU, 0);
	write_cp15(TTBCR, 0);
	write_cp15(DACR, DACR_CLIENT);
	mmu_switch(first_table);
	write_cp15(SCTLR, (read_cp15(SCTLR) & ~SCTLR_ALIGN) | SCTLR_DCACHE | SCTLR_ICACHE |
				  SCTLR_BRANCH_PREDICTION);
	cpu_sync();
}

size_t mapper_bytes(const struct mapper *mapper)
{
	return (SECTIONS + mapper->l2_tables * L2_ENTRIES) * sizeof(uint32_t);
}

/* Map [start, end), which lies inside one section. */
static void map_pages(struct mapper *mapper, uint32_t start, uint32_t end)
{
	const uint32_t section = start / SECTION_SIZE;
	uint32_t *pages;

	if (!mapper->table) {
		mapper->l2_tables += section + 1 != mapper->last_split;
		mapper->last_split = section + 1;
		return;
	}
	/* The section is mapped whole already, so these pages are too. */
	if (mapper->table[section] & L1_SECTION)
		return;
	if (!mapper->table[section])
		mapper->table[section] =
			(uintptr_t)&mapper->table[SECTIONS + L2_ENTRIES * mapper->l2_tables++] |
			L1_TABLE;
	pages = (uint32_t *)(mapper->table[section] - L1_TABLE);
	for (; start < end; start += PAGE_SIZE)
		pages[start / PAGE_SIZE % L2_ENTRIES] = start | PAGE_DATA;
}

void map_memory(struct mapper *mapper, uint32_t start, uint32_t end)
{
	while (start < end) {
		const uint32_t step = MIN(end - start, SECTION_SIZE - start % SECTION_SIZE);

		if (step < SECTION_SIZE)
			map_pages(mapper, start, start + step);
		else if (mapper->table)
			map_section(mapper->table, start, SECTION_DATA);
		start += step;
	}
}

void map_device(struct mapper *mapper, uint32_t address)
{
	if (mapper->table)
		map_section(mapper->table, address, SECTION_DEVICE);
}

void mapper_finish(struct mapper *mapper)
{
	map_section(mapper->table, image_start(), SECTION_CODE);
	mmu_switch(mapper->table);
}
