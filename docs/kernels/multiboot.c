/*
 * A 32-bit kernel for a PC, which has no device tree. A Multiboot loader passes on the BIOS's e820
 * map of memory, and the kernel hands that to earlymem_scan_ranges(). Paging is off.
 */
#include "common.h"

#define COM1 0x3f8
#define HAS_MODULES (1 << 3)
#define HAS_MAP (1 << 6)
#define E820_RAM 1
#define MOST_RANGES 130

/* The parts of the Multiboot information that this kernel reads. */
struct module {
	uint32_t start, end, text, unused;
};

struct multiboot {
	uint32_t flags, unused[4], module_count;
	const struct module *modules;
	uint32_t symbols[4], map_size;
	const char *map;
};

struct map_entry {
	uint32_t size_of_rest;
	uint64_t base, size;
	uint32_t type;
} __attribute__((packed));

/* The Multiboot header asks for the map of memory. The entry sets a stack. */
__asm__(".pushsection .entry, \"ax\"; .global _start\n"
	".long 0x1badb002, 2, -(0x1badb002 + 2)\n"
	"_start: mov $stack + 4096 - 12, %esp; cld; push %ebx; call start\n"
	".popsection");

static struct earlymem_range ranges[MOST_RANGES];
static unsigned long range_count;

static void print(const char *text)
{
	while (*text)
		__asm__ volatile("outb %0, %w1" : : "a"(*text++), "d"(COM1));
}

static void add_range(uint64_t base, uint64_t size, unsigned int type, const char *name)
{
	require(range_count < MOST_RANGES, "the map is too long");
	ranges[range_count++] = (struct earlymem_range){ base, size, type, name };
}

static void add_the_bios_map(const struct multiboot *info)
{
	const struct map_entry *entry;

	require(info->flags & HAS_MAP, "the loader gave no map");
	for (uint32_t at = 0; at < info->map_size; at += entry->size_of_rest + sizeof(uint32_t)) {
		entry = (const void *)(info->map + at);
		if (entry->type == E820_RAM)
			add_range(entry->base, entry->size, EARLYMEM_FREE, 0);
		else
			add_range(entry->base, entry->size, EARLYMEM_NO_MAP, "firmware");
	}
}

static uint32_t checksum_of(const char *name)
{
	struct earlymem_range range;

	require(earlymem_find(name, &range) == 0, "a range is not claimed");
	return checksum((const void *)(uintptr_t)range.base, (uintptr_t)range.size);
}

void start(const struct multiboot *info)
{
	static struct earlymem_config config = { .print = print };
	uint32_t bios_sum, module_sum;

	clear_bss();
	add_the_bios_map(info);

	/* The map calls these free. Where ranges overlap, the higher type wins. */
	require((info->flags & HAS_MODULES) && info->module_count, "there is no module");
	add_range(info->modules->start, info->modules->end - info->modules->start, EARLYMEM_IN_USE,
		  "module");
	add_range(0x400, 0x100, EARLYMEM_IN_USE, "BIOS data");

	/* Nothing claims the Multiboot information, so from here on it may be overwritten. */
	config.image_start = (uintptr_t)image_start;
	config.image_end = (uintptr_t)image_end;
	require(earlymem_scan_ranges(&config, ranges, range_count) == 0, "the map was refused");
	bios_sum = checksum_of("BIOS data");
	module_sum = checksum_of("module");

	require(earlymem_finish(0) == 0, "no pages");
	write_every_page();
	require(checksum_of("BIOS data") == bios_sum, "the BIOS's data was overwritten");
	require(checksum_of("module") == module_sum, "the module was overwritten");
	report(module_sum, " is the module's checksum\n");
	halt();
}
