/* The first allocation: page tables that map the RAM that was found, and little else. */
#include <boot/stages/stages.h>
#include <drivers/power/power.h>
#include <drivers/vexpress.h>
#include <libfdt.h>
#include <mm/memblock/memblock.h>

/* Map all RAM but the no-map regions. An identity map has room for highmem too. */
static void map_ram(struct mapper *mapper)
{
	const uint32_t dtb = earlymem_virt_to_phys(boot_tree.fdt);
	const uint32_t dtb_start = ROUND_DOWN(dtb, PAGE_SIZE),
		       dtb_end = PAGE_ALIGN(dtb + fdt_totalsize(boot_tree.fdt));

	/* Page 0 stays unmapped, so that NULL faults. */
	for (struct pfn_range ram = { 0, 1 }; earlymem_next_mappable(&ram);)
		map_memory(mapper, PFN_PHYS(ram.start), PFN_PHYS(ram.end));
	/* Owners' names are read from the DTB, which mem= may have left outside RAM. */
	if (!dtb_start || !memblock_is_region_memory(dtb_start, dtb_end - dtb_start))
		map_memory(mapper, dtb_start, dtb_end);
}

/* Map the few devices that the rest of the boot uses. All else that is not RAM stays unmapped. */
static void map_devices(struct mapper *mapper)
{
	phys_addr_t start, end;
	uint64_t i;

	/* RAM that could not be tested may be absent, and then must not be cached. */
	for_each_mem_range(i, &start, &end)
		for (uint32_t section = start / SECTION_SIZE + (start % SECTION_SIZE != 0);
		     section < end / SECTION_SIZE; section++)
			if (!ram_is_tested(section * SECTION_SIZE))
				map_device(mapper, section * SECTION_SIZE);
	if (console_uart()->kind)
		map_device(mapper, console_uart()->base);
	if (power_registers())
		map_device(mapper, power_registers());
	if (board.is_v2p_ca9)
		map_device(mapper, VEXPRESS_MPCORE);
}

void paging_init(void)
{
	struct mapper counter = { 0 }, mapper = { 0 };
	struct safe_text cause;

	/* The first pass only counts, to learn how large the tables are. The second fills them. */
	map_ram(&counter);
	mapper.table =
		earlymem_alloc_table(mapper_bytes(&counter), MAPPER_ALIGN, "page tables", &cause);
	if (!mapper.table)
		panic("%s", cause.text);
	for (size_t i = 0, words = mapper_bytes(&counter) / sizeof(uint32_t); i < words; i++)
		mapper.table[i] = 0;

	map_ram(&mapper);
	map_devices(&mapper);
	mapper_finish(&mapper);
	earlymem_log("paging: lowmem ends at %s; first-level table at %s, %u second-level\n",
		     ADDR_TEXT(memblock.current_limit), ADDR_TEXT((uintptr_t)mapper.table),
		     mapper.l2_tables);
}
