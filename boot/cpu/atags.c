/*
 * Turning a list of ATAGS into a device tree, so that the rest of the boot reads only trees.
 * The list tells of RAM, the command line and an initrd. It names no devices, so a board that
 * passes ATAGS is taken to be V2P-CA9.
 */
#include <boot/cpu/atags.h>
#include <boot/cpu/early.h>
#include <libfdt.h>
#include <string.h>

#define TREE_SIZE 4096 /* four times the longest command line that an arm32 Linux takes */

/* The words are 64 bits wide because libfdt wants a tree to be aligned to 8 bytes. */
static EARLY_DATA uint64_t tree[TREE_SIZE / sizeof(uint64_t)];

static void check(int error)
{
	if (error)
		panic("the ATAGS do not fit in a device tree: %s", fdt_strerror(error));
}

/* The tag's text need not end in a NUL, but a property's string must. */
static void add_bootargs(const struct atag *tag)
{
	const size_t length = strnlen((const char *)tag->data, (tag->words - 2) * 4);
	void *value;

	check(fdt_property_placeholder(tree, "bootargs", (int)length + 1, &value));
	memcpy(value, tag->data, length);
	((char *)value)[length] = '\0';
}

static void add_chosen(const struct atag *tag)
{
	check(fdt_begin_node(tree, "chosen"));
	for (; tag->words; tag = atag_next(tag)) {
		if (tag->kind == ATAG_CMDLINE)
			add_bootargs(tag);
		if (atag_is_pair(tag, ATAG_INITRD2)) {
			check(fdt_property_u32(tree, "linux,initrd-start", tag->data[0]));
			check(fdt_property_u64(tree, "linux,initrd-end",
					       (uint64_t)tag->data[0] + tag->data[1]));
		}
	}
	check(fdt_end_node(tree));
}

static void add_bank(uint32_t base, uint32_t size)
{
	const fdt32_t reg[] = { cpu_to_fdt32(base), cpu_to_fdt32(size) };
	char name[sizeof("memory@12345678")] = "memory@";

	strncat(name, HEX_TEXT(base) + strlen("0x"), strlen("12345678"));
	check(fdt_begin_node(tree, name));
	check(fdt_property_string(tree, "device_type", "memory"));
	check(fdt_property(tree, "reg", reg, sizeof(reg)));
	check(fdt_end_node(tree));
}

const void *atags_to_fdt(const struct atag *tags)
{
	check(fdt_create(tree, sizeof(tree)));
	check(fdt_finish_reservemap(tree));
	check(fdt_begin_node(tree, ""));
	check(fdt_property_string(tree, "model", "V2P-CA9"));
	add_chosen(tags);
	for (const struct atag *tag = tags; tag->words; tag = atag_next(tag))
		if (atag_is_pair(tag, ATAG_MEM))
			add_bank(tag->data[1], tag->data[0]);
	check(fdt_end_node(tree));
	check(fdt_finish(tree));
	return tree;
}

const void *atags_tree(void)
{
	return tree;
}
