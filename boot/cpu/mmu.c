/* Identity maps in ARMv7's short-descriptor format: 1 MiB sections, and 4 KiB pages at edges. */
#include <boot/cpu/cpu.h>
#include <boot/cpu/layout.h>
#include <boot/stages/stages.h>
#include <drivers/vexpress.h>
#include <libfdt.h>

#define SECTION_SIZE MIB
#define L1_ENTRIES 4096
#define L2_ENTRIES 256
#define L1_BYTES (L1_ENTRIES * sizeof(uint32_t))
#define L2_BYTES (L2_ENTRIES * sizeof(uint32_t))

#define L1_TABLE 0x1
#define L1_SECTION 0x2
#define SECTION_RW (L1_SECTION | 1 << 10)
#define SECTION_XN (1 << 4)
#define SECTION_DEVICE (SECTION_RW | SECTION_XN | 1 << 2)    /* B */
#define SECTION_UNCACHED (SECTION_RW | SECTION_XN | 1 << 12) /* TEX 1 */
#define SECTION_CODE (SECTION_RW | 1 << 12 | 3 << 2)	     /* TEX 1, C, B: write-back */
#define SECTION_DATA (SECTION_CODE | SECTION_XN)
#define PAGE_DATA (0x2 | 1 | 1 << 4 | 1 << 6 | 3 << 2) /* the same for a small page */

#define SCTLR_MMU (1U << 0)
#define SCTLR_ALIGN (1U << 1)
#define SCTLR_DCACHE (1U << 2)
#define SCTLR_BRANCH_PREDICTION (1U << 11)
#define SCTLR_ICACHE (1U << 12)
#define SCTLR_REMAP (3U << 28) /* TEX remap and the access flag */
#define DACR_CLIENT 1

static uint32_t first_table[L1_ENTRIES] __attribute__((section(".noinit"), aligned(L1_BYTES)));

static void map_section(uint32_t *table, uint32_t address, uint32_t attributes)
{
	table[address / SECTION_SIZE] = address | attributes;
}

/* Tables are written uncached, so the walker needs no cache maintenance to see them. */
static void switch_to(const uint32_t *table)
{
	cpu_sync();
	write_cp15(TTBR0, (uintptr_t)table);
	cpu_sync();
	write_cp15(TLBIALL, 0);
	cpu_sync();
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

/* Nothing is known about RAM yet. Only the image is cached, so the RAM probe sees the truth. */
void mmu_enable(void)
{
	for (uint32_t i = 0; i < L1_ENTRIES; i++) {
		const uint32_t address = i * SECTION_SIZE;
		const bool ddr = address >= VEXPRESS_DDR_START && address < VEXPRESS_DDR_END;

		map_section(first_table, address, ddr ? SECTION_UNCACHED : SECTION_DEVICE);
	}
	first_table[0] = 0; /* so that NULL faults */
	map_section(first_table, WINDOW_START, SECTION_CODE);

	invalidate_dcache();
	write_cp15(ICIALLU, 0);
	write_cp15(TTBCR, 0);
	write_cp15(DACR, DACR_CLIENT);
	switch_to(first_table);
	write_cp15(SCTLR, (read_cp15(SCTLR) & ~(SCTLR_ALIGN | SCTLR_REMAP)) | SCTLR_MMU |
				  SCTLR_DCACHE | SCTLR_ICACHE | SCTLR_BRANCH_PREDICTION);
	cpu_sync();
}

struct mapper {
	uint32_t *table; /* NULL: only count the second-level tables */
	unsigned int l2_tables;
	uint32_t last_split; /* while counting: the last section that needed one */
};

/* Map [start, end), which lies inside one section. */
static void map_pages(struct mapper *mapper, uint32_t start, uint32_t end)
{
	const uint32_t section = start / SECTION_SIZE;
	uint32_t *pages;

	if (!mapper->table) {
		mapper->l2_tables += section != mapper->last_split;
		mapper->last_split = section;
		return;
	}
	if (mapper->table[section] & L1_SECTION)
		return;
	if (!mapper->table[section])
		mapper->table[section] =
			(uintptr_t)&mapper->table[L1_ENTRIES + L2_ENTRIES * mapper->l2_tables++] |
			L1_TABLE;
	pages = (uint32_t *)(mapper->table[section] - L1_TABLE);
	for (; start < end; start += PAGE_SIZE)
		pages[start / PAGE_SIZE % L2_ENTRIES] = start | PAGE_DATA;
}

static void map_range(struct mapper *mapper, uint32_t start, uint32_t end)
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

/* Highmem too: with 1 GiB at most there is address space for all of it. */
static void map_ram(struct mapper *mapper)
{
	const uint32_t dtb = earlymem_virt_to_phys(boot_tree.fdt);
	const uint32_t dtb_size = fdt_totalsize(boot_tree.fdt);
	phys_addr_t start, end;
	uint64_t i;

	for_each_mem_range(i, &start, &end)
		map_range(mapper, PAGE_ALIGN(start), ROUND_DOWN(end, PAGE_SIZE));
	/* Owners' names are read from the DTB, which mem= may have left outside RAM. */
	if (!memblock_is_region_memory(ROUND_DOWN(dtb, PAGE_SIZE),
				       PAGE_ALIGN(dtb % PAGE_SIZE + dtb_size)))
		map_range(mapper, ROUND_DOWN(dtb, PAGE_SIZE), PAGE_ALIGN(dtb + dtb_size));
}

void paging_init(void)
{
	struct mapper mapper = { .last_split = L1_ENTRIES };
	struct safe_text cause;
	size_t bytes;

	map_ram(&mapper);
	bytes = L1_BYTES + mapper.l2_tables * L2_BYTES;
	mapper = (struct mapper){ .table = earlymem_alloc_table(bytes, L1_BYTES, "page tables",
								&cause) };
	if (!mapper.table)
		panic("%s", cause.text);
	for (size_t i = 0; i < bytes / sizeof(uint32_t); i++)
		mapper.table[i] = 0;

	map_ram(&mapper);
	map_section(mapper.table, WINDOW_START, SECTION_CODE);
	map_section(mapper.table, VEXPRESS_SYSREG, SECTION_DEVICE);
	map_section(mapper.table, VEXPRESS_MPCORE, SECTION_DEVICE);
	switch_to(mapper.table);
	earlymem_log("paging: lowmem ends at %s; first-level table at %s, %u second-level\n",
		     ADDR_TEXT(memblock.current_limit), ADDR_TEXT((uintptr_t)mapper.table),
		     mapper.l2_tables);
}
