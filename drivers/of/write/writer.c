/*
 * Writing tags with libfdt. Every part of the tree is written twice by the same code: first with no
 * output, to add up its size, and then for good. So a tree that does not fit changes nothing.
 */
#include <drivers/of/write/writer.h>
#include <mm/common/format.h>

#define MAX_STEM 20

/*
 * The property names measured so far, since libfdt stores each only once. If a tree has more than
 * NAMES_KEPT, the measured size is an upper bound.
 */
#define NAMES_KEPT 512
static const char *names[NAMES_KEPT];

static void check(struct of_writer *writer, int error)
{
	if (error && !writer->fault)
		writer->fault = fdt_strerror(error);
}

void earlymem_of_put_entry(struct of_writer *writer, uint64_t base, uint64_t size)
{
	writer->size += sizeof(struct fdt_reserve_entry);
	if (writer->out)
		check(writer, fdt_add_reservemap_entry(writer->out, base, size));
}

void earlymem_of_put_begin(struct of_writer *writer, const char *name)
{
	writer->size += FDT_TAGSIZE + ROUND_UP(strlen(name) + 1, FDT_TAGSIZE);
	if (writer->out)
		check(writer, fdt_begin_node(writer->out, name));
}

void earlymem_of_put_end(struct of_writer *writer)
{
	writer->size += FDT_TAGSIZE;
	if (writer->out)
		check(writer, fdt_end_node(writer->out));
}

/* libfdt stores a name unless it is the tail of an earlier one. */
static void measure_name(struct of_writer *writer, const char *name)
{
	const size_t length = strlen(name);

	for (int i = 0; i < writer->name_count; i++) {
		const char *const other = names[i];
		const size_t other_length = other == name ? length : strlen(other);

		if (other_length >= length && !strcmp(other + other_length - length, name))
			return;
	}
	writer->size += length + 1;
	if (writer->name_count < NAMES_KEPT)
		names[writer->name_count++] = name;
}

/*
 * Add a property, and return where its value goes; NULL while measuring. The padding is cleared, so
 * that the same input always gives the same bytes.
 */
static char *open_property(struct of_writer *writer, const char *name, size_t length)
{
	void *value = NULL;

	writer->size += sizeof(struct fdt_property) + ROUND_UP(length, FDT_TAGSIZE);
	if (!writer->out)
		measure_name(writer, name);
	else
		check(writer, fdt_property_placeholder(writer->out, name, (int)length, &value));
	if (value)
		memset((char *)value + length, 0, -length % FDT_TAGSIZE);
	return value;
}

void earlymem_of_put_property(struct of_writer *writer, const char *name, const void *bytes,
			      size_t length)
{
	char *const value = open_property(writer, name, length);

	if (value && length)
		memcpy(value, bytes, length);
}

void earlymem_of_put_string(struct of_writer *writer, const char *name, const char *text)
{
	earlymem_of_put_property(writer, name, text, strlen(text) + 1);
}

void earlymem_of_put_made(struct of_writer *writer, const char *name, of_maker_fn *make,
			  const void *context)
{
	struct of_value value = { writer, NULL, 0 };

	make(&value, context);
	value = (struct of_value){ writer, open_property(writer, name, value.length), 0 };
	if (value.bytes)
		make(&value, context);
}

void earlymem_of_add_bytes(struct of_value *value, const void *bytes, size_t length)
{
	if (value->bytes)
		memcpy(value->bytes + value->length, bytes, length);
	value->length += length;
}

void earlymem_of_add_number(struct of_value *value, uint64_t number, int cells)
{
	if (cells == 1 && number >> 32)
		value->writer->fault =
			"a range does not fit in the root's #address-cells and #size-cells";
	while (cells--) {
		const fdt32_t cell = cpu_to_fdt32(cells > 1 ? 0 : (uint32_t)(number >> 32 * cells));

		earlymem_of_add_bytes(value, &cell, sizeof(cell));
	}
}

void earlymem_of_add_pair(struct of_value *value, uint64_t base, uint64_t size)
{
	const struct cell_sizes sizes = value->writer->sizes;

	size += size && base + size == PHYS_ADDR_MAX && size < UINT64_MAX;
	/* All 4 GiB that one cell can address take two sizes of one cell. */
	if (sizes.size == 1 && size == 1ULL << 32) {
		size /= 2;
		earlymem_of_add_number(value, base, sizes.address);
		earlymem_of_add_number(value, size, sizes.size);
		base += size;
	}
	earlymem_of_add_number(value, base, sizes.address);
	earlymem_of_add_number(value, size, sizes.size);
}

static bool is_excepted(const char *name, uint32_t except)
{
	for (int property = 0; except >> property; property++)
		if ((except & PROP_BIT(property)) &&
		    !strcmp(name, earlymem_of_property_names[property]))
			return true;
	return false;
}

void earlymem_of_copy_properties(struct of_writer *writer, int offset, uint32_t except)
{
	const void *const fdt = writer->tree->fdt;
	int property;

	fdt_for_each_property_offset(property, fdt, offset) {
		const char *name;
		int length;
		const void *const value = fdt_getprop_by_offset(fdt, property, &name, &length);

		if (!is_excepted(name, except))
			earlymem_of_put_property(writer, name, value, length);
	}
}

/* This counts the open nodes instead of recursing, because a blob may nest to any depth. */
void earlymem_of_copy_children(struct of_writer *writer, int offset)
{
	const void *const fdt = writer->tree->fdt;

	for (int depth = 0, open = 0;; open++) {
		offset = fdt_next_node(fdt, offset, &depth);
		if (offset < 0)
			depth = 0;
		for (; open && open >= depth; open--)
			earlymem_of_put_end(writer);
		if (depth <= 0)
			return;
		earlymem_of_put_begin(writer, fdt_get_name(fdt, offset, NULL));
		earlymem_of_copy_properties(writer, offset, 0);
	}
}

void earlymem_of_node_name(struct node_name *name, const char *from, unsigned long number,
			   uint64_t base)
{
	struct text_sink sink = { name->text, sizeof(name->text), 0, NULL };

	/* A stem starts with a letter, and goes on with letters, digits and dashes. */
	for (; *from && *from != '@' && *from != '=' && sink.used < MAX_STEM; from++) {
		const bool letter = (*from | ' ') >= 'a' && (*from | ' ') <= 'z';
		const bool digit = *from >= '0' && *from <= '9';

		if (letter || sink.used)
			name->text[sink.used++] = letter || digit ? *from : '-';
	}
	if (!sink.used)
		earlymem_put_text(&sink, "region");
	if (number) {
		earlymem_put_text(&sink, "-");
		earlymem_put_text(&sink, earlymem_decimal(number).text);
	}
	earlymem_put_text(&sink, "@");
	earlymem_put_text(&sink, HEX_TEXT(base) + strlen("0x"));
}
