/*
 * A kernel for QEMU's aarch64 virt machine that runs in the higher half of the address space. It
 * starts with 8 MiB mapped, and maps the rest of RAM with page tables from earlymem_take().
 *
 * RAM appears at its physical address plus OFFSET. The last GiB of addresses is the fixmap: fixed
 * places for the UART and for the tree, which the loader puts far above the first 8 MiB.
 */
#include "common.h"

#define OFFSET 0xffffff8000000000
#define RAM_START 0x40000000UL
#define FIRST_MAPPED_END (RAM_START + 8 * MIB)
#define FIXMAP 0xffffffffc0000000
#define UART_PHYS 0x9000000

/* An entry of a table maps 1 GiB at level 1, a block of 2 MiB at level 2, and a page at level 3. */
#define ENTRIES 512
#define BLOCK_SIZE (2 * MIB)
#define ADDRESS_BITS 0xfffffffff000
#define IS_TABLE 0x3
#define DEVICE_BLOCK 0x60000000000405 /* accessed, attribute 1, never executed */
#define RAM_BLOCK 0x701		      /* accessed, attribute 0, shared */
#define RAM_PAGE 0x703

typedef uint64_t table[ENTRIES] __attribute__((aligned(4096)));

static table first_ram = { RAM_START + RAM_BLOCK, RAM_START + BLOCK_SIZE + RAM_BLOCK,
			   RAM_START + 2 * BLOCK_SIZE + RAM_BLOCK,
			   RAM_START + 3 * BLOCK_SIZE + RAM_BLOCK };
static table fixmap = { UART_PHYS + DEVICE_BLOCK };
table level1 = { [RAM_START >> 30] = (uintptr_t)first_ram - OFFSET + IS_TABLE,
		 [ENTRIES - 1] = (uintptr_t)fixmap - OFFSET + IS_TABLE };

/*
 * The header of a Linux Image, so that a loader passes a tree and an initrd. Then the MMU goes on.
 * Until the jump to the higher half, level1 also maps the kernel at its physical address.
 */
__asm__(".pushsection .entry, \"ax\"; .global _start\n"
	"_start: b 1f; .word 0; .quad 0, image_end - _start, 0, 0, 0, 0; .ascii \"ARMd\"; .word 0\n"
	"1: adrp x1, level1; msr ttbr0_el1, x1; msr ttbr1_el1, x1\n"
	"mov x1, #0xff; msr mair_el1, x1\n"	  /* attribute 0 is cached RAM, 1 is a device */
	"ldr x2, =0x2b5193519; msr tcr_el1, x2\n" /* 39-bit addresses and 4 KiB pages */
	"isb; mrs x1, sctlr_el1; orr x1, x1, #1; msr sctlr_el1, x1; isb\n"
	"ldr x1, =2f; br x1\n"
	"2: orr x2, x2, #0x80; msr tcr_el1, x2\n" /* the lower half is no longer mapped */
	"isb; tlbi vmalle1; dsb nsh; isb\n"
	"ldr x1, =stack + 4096; mov sp, x1; b start\n"
	".ltorg; .popsection");

static void print(const char *text)
{
	while (*text)
		*(volatile char *)FIXMAP = *text++;
}

static void *pointer_to(uint64_t phys)
{
	return (void *)(phys + OFFSET);
}

static void use_new_entries(void)
{
	__asm__ volatile("dsb ishst; isb" ::: "memory");
}

/* A tree has at most 2 MiB, so it lies within two blocks. */
static const void *map_tree(uint64_t phys)
{
	const uint64_t block = phys - phys % BLOCK_SIZE;

	fixmap[1] = block + RAM_BLOCK;
	fixmap[2] = block + BLOCK_SIZE + RAM_BLOCK;
	use_new_entries();
	return (const void *)(FIXMAP + BLOCK_SIZE + phys % BLOCK_SIZE);
}

/* The table that an entry leads to. A new table must come from RAM that is mapped already. */
static uint64_t *table_below(uint64_t *entry)
{
	if (!*entry) {
		const uint64_t phys = earlymem_take(sizeof(table), 0, 0, FIRST_MAPPED_END);
		volatile uint64_t *const entries = pointer_to(phys);

		require(phys != 0, "no page for a page table");
		for (int i = 0; i < ENTRIES; i++)
			entries[i] = 0;
		use_new_entries();
		*entry = phys + IS_TABLE;
	}
	return pointer_to(*entry & ADDRESS_BITS);
}

/* With blocks where they fit, and with pages at the edges. */
static void map_ram(uint64_t phys, uint64_t end)
{
	while (phys < end) {
		uint64_t *const entry = &table_below(&level1[phys >> 30])[(phys >> 21) % ENTRIES];

		if (!*entry && phys % BLOCK_SIZE == 0 && end - phys >= BLOCK_SIZE)
			*entry = phys + RAM_BLOCK;
		if ((*entry & ~ADDRESS_BITS) == RAM_BLOCK) {
			phys += BLOCK_SIZE - phys % BLOCK_SIZE;
		} else {
			table_below(entry)[(phys >> 12) % ENTRIES] = phys + RAM_PAGE;
			phys += EARLYMEM_PAGE_SIZE;
		}
	}
	use_new_entries();
}

/* From the tree to the page allocator, in two steps. Result: the bytes of RAM. */
static uint64_t set_up_memory(uint64_t fdt_phys)
{
	static struct earlymem_config config = { .lowmem_end = FIRST_MAPPED_END,
						 .virt_offset = OFFSET,
						 .print = print };
	struct earlymem_range ram = { 0 };
	uint64_t total = 0;

	config.fdt = map_tree(fdt_phys);
	config.image_start = (uintptr_t)image_start - OFFSET;
	config.image_end = (uintptr_t)image_end - OFFSET;
	require(earlymem_scan_tree(&config, fdt_phys) == 0, "the tree was refused");
	while (earlymem_next_ram(&ram)) {
		map_ram(ram.base, ram.base + ram.size);
		total += ram.size;
	}
	require(earlymem_finish(0) == 0, "no pages");
	return total;
}

static uint32_t checksum_of(const struct earlymem_range *range)
{
	return checksum(pointer_to(range->base), range->size);
}

static void give_back(const struct earlymem_range *range, const char *what)
{
	const long pages = earlymem_give_back(range);

	require(pages >= 0, "a range could not be given back");
	report(pages, what);
}

void start(uint64_t fdt_phys)
{
	static struct earlymem_range tree, initrd, buffer;
	uint32_t tree_sum, initrd_sum, buffer_sum;

	clear_bss();
	report(set_up_memory(fdt_phys) / MIB, " MiB mapped\n");
	require(earlymem_find("DTB", &tree) == 0, "the tree is not claimed");
	require(earlymem_find("initrd", &initrd) == 0, "there is no initrd");
	tree_sum = checksum_of(&tree);
	initrd_sum = checksum_of(&initrd);
	report(initrd_sum, " is the initrd's checksum\n");
	write_every_page();

	/* For a device that has only 32 address lines. */
	buffer.size = 64 * MIB;
	buffer.base = earlymem_take(buffer.size, 0, 0, 1ULL << 32);
	require(buffer.base != 0, "no room for the buffer");
	report(buffer.base / MIB, " MiB is the buffer's address\n");
	for (uint64_t at = 0; at < buffer.size; at += sizeof(at))
		*(volatile uint64_t *)pointer_to(buffer.base + at) = at;
	buffer_sum = checksum_of(&buffer);

	require(checksum_of(&tree) == tree_sum, "the tree was overwritten");
	require(checksum_of(&initrd) == initrd_sum, "the initrd was overwritten");
	give_back(&initrd, " pages of the initrd given back\n");
	give_back(&tree, " pages of the tree given back\n");
	write_every_page();
	require(checksum_of(&buffer) == buffer_sum, "the buffer was overwritten");
	halt();
}
