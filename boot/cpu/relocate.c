/*
 * Getting the image to its link address without destroying what else the loader brought.
 *
 * This runs wherever the image was loaded, with the MMU off and without .bss. It and all that it
 * calls must be position-independent and use no variable and no table of pointers.
 */
#include <boot/cpu/layout.h>
#include <boot/stages/atags.h>
#include <boot/stages/ram_probe.h>
#include <drivers/of/cells.h>
#include <drivers/of/tree.h>
#include <drivers/serial/uart.h>
#include <drivers/vexpress.h>
#include <mm/common/common.h>
#include <mm/log.h>

struct area {
	uint64_t base;
	uint64_t size;
};

static const struct area window = { WINDOW_START, WINDOW_SIZE };
static const struct area parking = { PARKING_START, PARKING_SIZE };

static bool overlap(struct area a, struct area b)
{
	return MAX(a.base, b.base) < MIN(a.base + a.size, b.base + b.size);
}

static void say(const char *text)
{
	while (*text)
		pl011_putc(VEXPRESS_UART0, *text++);
}

_Noreturn static void early_panic(const char *cause, const char *detail, const char *more)
{
	pl011_init(VEXPRESS_UART0);
	say("earlymem: panic: ");
	say(cause);
	say(detail);
	say(more);
	say(" the image's window ");
	say(SPAN_TEXT(window.base, window.size));
	say("\r\n");
	pl011_flush(VEXPRESS_UART0);
	vexpress_power_off();
}

/* Called by startup.S. */
_Noreturn void relocation_fault(void)
{
	early_panic("a fault", "", " on the way to");
}

static bool is_fdt(const void *data)
{
	return !fdt_check_header(data) && fdt_off_dt_struct(data) % 4 == 0;
}

/* For what is corrupt, enough for the error to be found again later. */
static uint32_t boot_data_size(const void *data)
{
	if (is_fdt(data))
		return fdt_totalsize(data);
	return is_atags(data) ? MAX(atags_size(data), sizeof(struct atag)) :
				sizeof(struct fdt_header);
}

/* The same without the padding that loaders leave after a tree. */
static uint32_t boot_data_used(const void *data)
{
	if (!is_fdt(data) || fdt_version(data) < 17 ||
	    fdt_off_mem_rsvmap(data) > fdt_off_dt_struct(data))
		return boot_data_size(data);
	return MAX(fdt_off_dt_struct(data) + fdt_size_dt_struct(data),
		   fdt_off_dt_strings(data) + fdt_size_dt_strings(data));
}

/* A property with a negative length would keep libfdt 1.6's searches going round for ever. */
static bool tags_advance(const void *fdt)
{
	int offset = 0, next;

	while (fdt_next_tag(fdt, offset, &next) != FDT_END && next > offset)
		offset = next;
	return next > offset;
}

static struct area find_initrd(const void *data)
{
	struct area initrd = { 0, 0 };
	uint64_t start, end;

	if (is_fdt(data)) {
		if (tags_advance(data) &&
		    cells_initrd(data, fdt_subnode_offset(data, 0, "chosen"), &start, &end) &&
		    start < end)
			initrd = (struct area){ start, end - start };
	} else if (is_atags(data) && atags_size(data)) {
		for (const struct atag *tag = data; tag->words; tag = atag_next(tag))
			if (atag_is_pair(tag, ATAG_INITRD2))
				initrd = (struct area){ tag->data[0], tag->data[1] };
	}
	return initrd;
}

/* The window is the only place known to be unclaimed before the tree has been read. */
static void park(const void *data, uint32_t size)
{
	const bool was_fdt = is_fdt(data) && fdt_totalsize(data) <= OF_MAX_BLOB_SIZE;

	memmove((void *)PARKING_START, data, size);
	if (was_fdt)
		fdt_set_totalsize((void *)PARKING_START, size);
}

/*
 * Called by startup.S, which copies the image to the result and asks again, until the result is
 * `image` itself. A copy never overlaps its source, so it can take more than one hop.
 * *boot_data is r2 at first, and is updated when the DTB or ATAGS move.
 */
uintptr_t choose_next_hop(uintptr_t image, uint32_t image_size, const void **boot_data)
{
	const struct area source = { image, image_size };
	struct area data, initrd;
	uintptr_t slot = WINDOW_START;

	if (!*boot_data)
		*boot_data = (const void *)VEXPRESS_DDR_START;
	if ((uintptr_t)*boot_data % 4)
		early_panic("r2 is ", ADDR_TEXT((uintptr_t)*boot_data),
			    ": no device tree to guide the move to");
	if (!overlap(source, (struct area){ WINDOW_START + WINDOW_SIZE - 4, 4 }) &&
	    !ram_answers(WINDOW_START + WINDOW_SIZE - 4))
		early_panic("too little RAM", "", " for");

	initrd = find_initrd(*boot_data);
	if (overlap(initrd, window))
		early_panic("the initrd ", SPAN_TEXT(initrd.base, initrd.size), " lies in");

	data = (struct area){ (uintptr_t)*boot_data, boot_data_size(*boot_data) };
	if (data.size > OF_MAX_BLOB_SIZE)
		data.size = sizeof(struct fdt_header); /* all that it takes to refuse it */
	if (overlap(data, window)) {
		data.size = MIN(data.size, boot_data_used(*boot_data));
		if (data.size > parking.size)
			early_panic("the DTB ", SPAN_TEXT(data.base, data.size),
				    " is too large to move out of");
		if (!overlap(source, parking)) {
			park(*boot_data, (uint32_t)data.size);
			*boot_data = (const void *)PARKING_START;
			data.base = PARKING_START;
		}
	}

	if (image == WINDOW_START)
		return image;
	/* Of the six slots below the parking place, the image blocks two and the DTB three. */
	while (overlap((struct area){ slot, image_size }, source) ||
	       overlap((struct area){ slot, image_size }, data))
		slot += SLOT_SIZE;
	return slot;
}
