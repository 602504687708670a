/* For all three kernels. Give the address of the first byte as --defsym=BASE=ADDRESS. */
ENTRY(_start)
SECTIONS {
	/DISCARD/ : { *(.note* .eh_frame* .ARM.exidx*) }

	. = BASE;
	image_start = .;
	.text : { KEEP(*(.entry)) *(.text*) }
	.rodata : { *(.rodata* .srodata*) }
	.rela.dyn : { *(.rela.* .rel.*) }
	constants_end = .;
	.data ALIGN(CONSTANT(MAXPAGESIZE)) : { *(.got* .data* .sdata*) }
	.bss : { bss_start = .; *(.bss* .sbss* COMMON) bss_end = .; }

	/*
	 * All other sections that take memory, such as a stack's. Without this line the linker
	 * could put them after image_end, where their pages would be free.
	 */
	.other : { INPUT_SECTION_FLAGS(SHF_ALLOC) *(*) }
	image_end = .;
}
