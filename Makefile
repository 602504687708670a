# `make help` lists the targets. Everything built goes under build/.

# What users type reaches the scripts as text: make does not expand it, and no shell sees it.
# This comes before any $(shell), for which make 4.4 expands all that it exports.
SETTINGS := MEM SMP APPEND INITRD DTB BOARD CPU UBOOT KERNEL SUITE TIMEOUT ONLY ARCH SEEDS SEED COUNT \
	EXPERIMENT LAB SOLUTION GOLDEN
$(foreach name,$(SETTINGS),$(eval override $(name) := $$(value $(name))))

# Settings of this machine, such as GDB and LIBFDT_DIR, can be written there once.
-include local.mk

CROSS := $(or $(CROSS_COMPILE),arm-none-eabi-)
GDB ?= gdb-multiarch
GDB_PORT ?= 1234
VERSION := $(shell sed -n 's/.*EARLYMEM_VERSION "\(.*\)"/\1/p' mm/config.h)
export $(SETTINGS) GDB GDB_PORT NO_INSTALL LIBFDT_DIR CROSS CC

# Warnings stop only `make lint`, so that a newer compiler cannot break a user's build.
COMMON_FLAGS := -std=gnu11 -g -I. -Wall -Wextra $(if $(WERROR),-Werror) -ffunction-sections -fdata-sections
ARM_FLAGS := -mcpu=cortex-a9 -marm -mno-unaligned-access -ffreestanding -O2
SANITIZE := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all

MM_SOURCES := $(wildcard mm/*/*.c mm/arch/*/*.[cS])
LIB_SOURCES := $(MM_SOURCES) $(wildcard drivers/of/*/*.c drivers/init/*.c)
BOOT_SOURCES := $(wildcard boot/*.[cS] boot/*/*.[cS] drivers/serial/*.c drivers/power/*.c)
IMAGE := build/earlymem.elf build/earlymem.bin build/vexpress-v2p-ca9.dtb
DEBUG_IMAGE := $(addprefix build/debug/,earlymem.elf earlymem-low.elf earlymem.bin)
WIDTHS := 32 64

.PHONY: all qemu check monitor linux debug gdb dist clean help
all: $(IMAGE) build/earlymem-low.elf $(DEBUG_IMAGE) build/dtmem ## build the images, the board's tree and dtmem

include scripts/make/rules.mk scripts/make/libfdt.mk

# dtmem is the one reader of trees.
BOOTS := $(IMAGE) $(if $(DTB)$(KERNEL)$(BOARD),build/dtmem)
RUN_IMAGE = python3 scripts/qemu.py build --images $(IMAGE_DIR)

qemu: $(BOOTS) | need-qemu ## boot; takes MEM=512M APPEND= SMP= INITRD= DTB= BOARD= UBOOT=1 EXPERIMENT= LAB=
	@$(RUN_IMAGE)

check: $(BOOTS) | need-qemu ## boot, and compare the log with the golden one; also takes GOLDEN=
	@$(RUN_IMAGE) --check

monitor: $(BOOTS) | need-qemu ## boot to the UART monitor
	@$(RUN_IMAGE) --monitor

linux: $(IMAGE) build/dtmem | need-linux ## boot Debian's Linux through earlymem; also takes KERNEL= SUITE=
	@$(RUN_IMAGE) --linux

debug: $(DEBUG_IMAGE) $(filter-out build/earlymem.%,$(BOOTS)) | need-qemu ## start QEMU stopped on an unoptimised image, with its gdb stub on 127.0.0.1
	@$(RUN_IMAGE) --debug

# It builds only what is missing: QEMU is running the image as it is.
gdb: $(filter-out $(wildcard $(DEBUG_IMAGE)),$(DEBUG_IMAGE)) | need-gdb ## attach gdb to `make debug`
	@$(GDB) -q build/debug/earlymem.elf -x scripts/earlymem-gdb.py -ex 'target remote 127.0.0.1:$(GDB_PORT)' -ex follow-image $(GDB_ARGS)

# The image. Each absolute address in it is a whole word, listed for startup.S to relocate.
# It starts with the FPU off, whatever CFLAGS asks for. Unoptimised, it fits its slot only as Thumb.
IMAGE_CFLAGS := $(ARM_FLAGS) $(CPPFLAGS) $(CFLAGS) $(if $(filter -O0,$(CFLAGS)),-mthumb) -mfloat-abi=soft --specs=nano.specs
IMAGE_FLAGS := $(IMAGE_CFLAGS) -mword-relocations -fno-optimize-sibling-calls $(CROSS_FDT_INCLUDE)
# With -g3, gdb knows the macros.
DEBUG_FLAGS := $(IMAGE_FLAGS) -O0 -mthumb -g3 -DDEBUG_IMAGE
$(eval $(call flavour,arm,$(CROSS)gcc,$(IMAGE_FLAGS),need-cross $(ARM_FDT_LIB)))
$(eval $(call flavour,debug,$(CROSS)gcc,$(DEBUG_FLAGS),need-cross $(ARM_FDT_LIB)))
# To leave room for labs and experiments, code that has nothing to do with allocators is built small even there.
$(patsubst %,build/obj/debug/%.o,drivers/serial/% $(foreach folder,blob check cmdline linux report write,drivers/of/$(folder)/%)): \
	private EXTRA_FLAGS := -Os
IMAGE_OBJECTS := $(call objects,arm,$(BOOT_SOURCES) $(LIB_SOURCES))
# Each edit of a list goes through boot/monitor/checker.c.
CHECKED_EDITS := $(foreach edit,add remove change,-Wl,--wrap=earlymem_list_$(edit))
# No -mcpu here: newlib's default build has such words too, and makes no unaligned access.
LINK_IMAGE = $(CROSS)gcc --specs=nano.specs -nostartfiles -T linker.ld -Wl,-pie,--no-dynamic-linker \
	-Wl,--gc-sections,--no-enum-size-warning,-z,noexecstack $(CHECKED_EDITS) $(filter %.o,$^) $(ARM_FDT_LIB) -o $@
LINK_LOW_IMAGE = $(subst -T ,-Xlinker --defsym=__low=0x100000 -T ,$(LINK_IMAGE))

build/earlymem.elf build/earlymem-low.elf: $(IMAGE_OBJECTS)
build/debug/earlymem.elf build/debug/earlymem-low.elf: $(call objects,debug,$(BOOT_SOURCES) $(LIB_SOURCES))

build/earlymem.elf build/debug/earlymem.elf: $(ARM_FDT_LIB) linker.ld
	$(call step,LINK) $(LINK_IMAGE)

# Symbols for an image that runs elsewhere. gdb 13 cannot unwind with symbols that it moved down.
build/earlymem-low.elf build/debug/earlymem-low.elf: $(ARM_FDT_LIB) linker.ld
	$(call step,LINK) $(LINK_LOW_IMAGE)

build/earlymem.bin build/debug/earlymem.bin: %.bin: %.elf
	$(call step,BIN) $(CROSS)objcopy -O binary $< $@

build/%.dtb: dts/%.dts | need-dtc
	$(call step,DTC) dtc -I dts -O dtb -o $@ $<

include scripts/make/labs.mk scripts/dtmem/rules.mk scripts/make/install.mk scripts/make/lint.mk tests/rules.mk

ARCHIVE := build/earlymem-$(VERSION).tar.gz
# $(call archive,FILE,TOP FOLDER,OPTIONS OF TAR)
archive = tar -czf $(1) --sort=name --owner=0 --group=0 --numeric-owner \
	--exclude=__pycache__ $(3) --transform='s,^,$(2)/,' \
	Makefile README.md linker.ld .ci .clang-format .clang-tidy .clangd .devcontainer .gitignore .vscode \
	boot docs drivers dts labs mm scripts tests
dist: ## write build/earlymem-VERSION.tar.gz
	@mkdir -p build
	$(call archive,$(ARCHIVE),earlymem-$(VERSION))

clean: ## remove build/
	rm -rf build

help: ## list the targets
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' $(filter-out build/%,$(MAKEFILE_LIST)) | expand -t 14

-include $(shell find build/obj -name '*.d' 2>/dev/null)
