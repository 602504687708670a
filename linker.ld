/*
 * The image's window. Its size is fixed, so the logs do not change when the code does.
 *
 *	0x60300000  code and data: the file that is loaded, 128 KiB at most
 *	            .bss, stacks, the first page table
 *	0x603c0000  parking for a DTB that a loader put inside the window
 *	0x60400000
 */
ENTRY(_start)

PHDRS
{
	code PT_LOAD FLAGS(5);
	data PT_LOAD FLAGS(6);
}

SECTIONS
{
	. = 0x60300000;
	.text : {
		KEEP(*(.text.head))
		*(.text .text.*)
	} :code
	.rodata : { *(.rodata .rodata.*) }
	.ARM.exidx : { *(.ARM.exidx*) }
	. = ALIGN(32);
	__code_end = .;

	.got : {
		__got_start = .;
		*(.got.plt .got)
		__got_end = .;
	} :data
	.data : {
		*(.data .data.*)
		. = ALIGN(32);
	}
	__file_end = .;

	.bss (NOLOAD) : {
		__bss_start = .;
		*(.bss .bss.* COMMON)
		. = ALIGN(32);
		__bss_end = .;
	}
	.noinit (NOLOAD) : { *(.noinit .noinit.*) }
	__window_used = .;
	__file_size = __file_end - _start;

	/* boot/startup.S exports these three from boot/layout.h. */
	ASSERT(_start == __window_start, "the image is not linked at WINDOW_START")
	ASSERT(__file_end - _start <= __slot_size, "code and data do not fit in SLOT_SIZE")
	ASSERT(__window_used <= __parking_start, ".bss runs into the DTB's parking place")
}
