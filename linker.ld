/*
 * The image's slot. Its size is fixed, so the logs do not change when the code does.
 *
 *	+0x00000  code, data and the list of absolute addresses: the file that is loaded
 *	          .bss, the stack, the first page table
 *	+0xc0000  parking for a DTB that a loader put inside the slot
 *	+0x100000
 */
ENTRY(_start)

PHDRS
{
	code PT_LOAD FLAGS(5);
	data PT_LOAD FLAGS(6);
}

SECTIONS
{
	. = DEFINED(__low) ? __low : 0x60300000;
	.text : {
		KEEP(*(.text.head))
		*(.text .text.*)
	} :code
	.rodata : { *(.rodata .rodata.*) }
	.ARM.exidx : { *(.ARM.exidx*) }
	.rel.dyn : {
		__relocations = .;
		*(.rel.*)
		__relocations_end = .;
	}
	. = ALIGN(32);
	__code_end = .;

	.got : { *(.got.plt .got) } :data
	.data : {
		*(.data .data.*)
		. = ALIGN(32);
		__file_end = .;
	}

	.bss (NOLOAD) : {
		__bss_start = .;
		*(.bss .bss.* COMMON)
		. = ALIGN(32);
		__bss_end = .;
	}
	.noinit (NOLOAD) : { *(.noinit) }
	/* Last, because the page table's alignment then wastes nothing below the parking place. */
	.first_table (NOLOAD) : { *(.noinit.first_table) }
	__slot_used = .;

	/* For a dynamic loader, of which there is none. */
	/DISCARD/ : { *(.dynsym .dynstr .dynamic .hash .gnu.hash .interp) }

	/* boot/startup.S exports these two from boot/cpu/layout.h. */
	ASSERT(DEFINED(__low) || _start == __link_address, "the image is not linked at LINK_ADDRESS")
	ASSERT(__slot_used - _start <= __parking_offset, "the image is too large for its slot. In a lab or an experiment, make the static arrays smaller.")
}
