# `make bench`. Both sides are compiled with the same flags.

$(eval $(call flavour,bench,$(CROSS)gcc,$(ARM_FLAGS) --specs=nano.specs $(CROSS_FDT_INCLUDE),need-cross $(ARM_FDT_LIB)))
BENCH_RUNTIME := $(call objects,bench,tests/bench/start.S tests/bench/main.c boot/cpu/port.c mm/common/format.c mm/common/log.c $(wildcard drivers/serial/*.c drivers/power/*.c))
LINK_BENCH = $(COMPILE_bench) -nostartfiles -Wl,--gc-sections,-Ttext=0x60010000,-z,noexecstack -o $@

build/bench/%.elf: $(BENCH_RUNTIME) build/obj/bench/tests/bench/%.o $(call objects,bench,$(MM_SOURCES))
	$(call step,LINK) $(LINK_BENCH) $^

# The same workloads on the labs' solutions, which a handout lacks. The list checker is off.
SOLUTIONS := $(wildcard labs/*/solution.c)
$(eval $(call flavour,bench-labs,$(CROSS)gcc,$(ARM_FLAGS) --specs=nano.specs $(CROSS_FDT_INCLUDE) -DEARLYMEM_LABS,need-cross $(ARM_FDT_LIB)))
TEXTBOOK_IMAGES := $(if $(SOLUTIONS),$(patsubst %,build/bench/textbook-%.elf,memblock bootmem pages))
bench: $(TEXTBOOK_IMAGES)
$(TEXTBOOK_IMAGES): build/bench/textbook-%.elf: $(BENCH_RUNTIME) build/obj/bench/tests/bench/%.o \
		$(call lab_objects,bench,$(MM_SOURCES),$(LAB_FOLDERS)) $(call objects,bench,$(SOLUTIONS) boot/monitor/checker.c)
	$(call step,LINK) $(LINK_BENCH) $(CHECKED_EDITS) $^

build/bench/linux-%.o: $(LINUX)/unpacked tests/bench/linux_asm.h | need-cross
	$(call step,AS) $(COMPILE_bench) -include tests/bench/linux_asm.h -I$(LINUX)/empty -c $(LINUX)/arch/arm/lib/$*.S -o $@

build/bench/linux.elf: $(BENCH_RUNTIME) tests/bench/memblock.c $(patsubst %,build/bench/linux-%.o,memmove memcpy memset) \
		tests/conformance/linux/kernel.h tests/bench/bench.h $(wildcard tests/support/*.h)
	$(call step,LINK) $(LINK_BENCH) -w $(AS_PEER) $(LINUX)/mm/memblock.c $(filter %.c %.o,$^)

WRAPPED := $(shell sed -n 's/^\(WRAP\|STAGE\|TREE_WORK\).\([a-z_]*\).*/\2/p' tests/bench/stages.c)
build/bench/stages.bin: $(IMAGE_OBJECTS) $(call objects,arm,tests/bench/stages.c) linker.ld
	$(call step,LINK) $(LINK_IMAGE) $(WRAPPED:%=-Wl,--wrap=%) && $(CROSS)objcopy -O binary $@

# What a loader built for size takes from the library.
$(eval $(call flavour,small,$(CROSS)gcc,-mcpu=cortex-a9 -mthumb -Os -ffreestanding $(CROSS_FDT_INCLUDE),need-cross $(ARM_FDT_LIB)))
CORE_CALLS := add reserve phys_alloc alloc phys_free free
build/bench/size-core.o: $(call objects,small,$(MM_SOURCES))
	$(call step,LINK) $(CROSS)ld -r -z noexecstack --gc-sections $(CORE_CALLS:%=-u memblock_%) $^ -o $@
build/bench/size-memblock.o: $(call objects,small,$(wildcard mm/memblock/*.c) mm/common/log.c)
build/bench/size-library.o: $(call objects,small,$(LIB_SOURCES))
build/bench/size-memblock.o build/bench/size-library.o:
	$(call step,LINK) $(CROSS)ld -r -z noexecstack $^ -o $@

.PHONY: bench
bench: $(addprefix build/bench/,memblock.elf bootmem.elf pages.elf linux.elf stages.bin size-core.o size-memblock.o size-library.o) $(addprefix build/tests/installed/,arm arm-small arm-quiet aarch64 riscv64) $(IMAGE) build/boards/unpacked | need-qemu ## count instructions beside Linux; writes build/bench.tsv
	@/usr/bin/python3 -B -m tests.bench.run
