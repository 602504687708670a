# `make help` lists the targets. Everything built goes under build/.

CROSS := $(or $(CROSS_COMPILE),arm-none-eabi-)
GDB ?= gdb-multiarch
GDB_PORT ?= 1234
VERSION := $(shell sed -n 's/.*EARLYMEM_VERSION "\(.*\)"/\1/p' mm/config.h)

# What users type reaches the scripts as text: make does not expand it, and no shell sees it.
$(foreach name,MEM SMP APPEND INITRD DTB,$(eval override $(name) := $$(value $(name))))
export MEM SMP APPEND INITRD DTB TIMEOUT GDB GDB_PORT NO_INSTALL LIBFDT_DIR CROSS CC

# Warnings stop only `make lint`, so that a newer compiler cannot break a user's build.
COMMON_FLAGS := -std=gnu11 -g -I. -Wall -Wextra $(if $(WERROR),-Werror) -ffunction-sections -fdata-sections
ARM_FLAGS := -mcpu=cortex-a9 -marm -mno-unaligned-access -ffreestanding -O2
SANITIZE := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all

MM_SOURCES := $(wildcard mm/*/*.c)
LIB_SOURCES := $(MM_SOURCES) $(wildcard drivers/of/*.c)
BOOT_SOURCES := $(wildcard boot/*.[cS] boot/*/*.[cS] drivers/serial/*.c drivers/power/*.c)
IMAGE := build/earlymem.elf build/earlymem.bin build/vexpress-v2p-ca9.dtb
WIDTHS := 32 64

.PHONY: all qemu monitor debug gdb dist clean help
all: $(IMAGE) build/dtmem ## build the image, the board's tree and dtmem

include scripts/make/rules.mk scripts/make/libfdt.mk

qemu: $(IMAGE) | need-qemu ## boot; takes MEM=512M APPEND= SMP= INITRD= DTB=
	@python3 scripts/qemu.py build

monitor: $(IMAGE) | need-qemu ## boot to the UART monitor
	@python3 scripts/qemu.py build --monitor

debug: $(IMAGE) | need-qemu ## start QEMU stopped, with its gdb stub on 127.0.0.1
	@python3 scripts/qemu.py build --debug

gdb: build/earlymem.elf | need-gdb ## attach gdb to `make debug`
	@$(GDB) -q $< -x scripts/earlymem-gdb.py -ex 'target remote 127.0.0.1:$(GDB_PORT)' $(GDB_ARGS)

# The image. What runs before it has moved itself is position-independent.
IMAGE_FLAGS := $(ARM_FLAGS) --specs=nano.specs -fno-optimize-sibling-calls $(ARM_FDT_INCLUDE)
$(eval $(call flavour,arm,$(CROSS)gcc,$(IMAGE_FLAGS),need-cross $(ARM_FDT_FETCH)))
$(call objects,arm,boot/cpu/relocate.c mm/common/log.c $(FDT_SOURCES)): private EXTRA_FLAGS += -fPIC
IMAGE_OBJECTS := $(call objects,arm,$(BOOT_SOURCES) $(LIB_SOURCES) $(FDT_SOURCES))
LINK_IMAGE = $(CROSS)gcc $(ARM_FLAGS) --specs=nano.specs -nostartfiles -T linker.ld \
	-Wl,--gc-sections,--no-enum-size-warning,-z,noexecstack $(filter %.o,$^) $(ARM_FDT_LIB) -o $@

build/earlymem.elf: $(IMAGE_OBJECTS) linker.ld
	$(call step,LINK) $(LINK_IMAGE)

build/earlymem.bin: build/earlymem.elf
	$(call step,BIN) $(CROSS)objcopy -O binary $< $@

build/%.dtb: dts/%.dts | need-dtc
	$(call step,DTC) dtc -I dts -O dtb -o $@ $<

include scripts/dtmem/rules.mk scripts/make/install.mk scripts/make/lint.mk tests/rules.mk

ARCHIVE := build/earlymem-$(VERSION).tar.gz
dist: ## write build/earlymem-VERSION.tar.gz
	@mkdir -p build
	tar -czf $(ARCHIVE) --sort=name --owner=0 --group=0 --numeric-owner \
		--exclude=__pycache__ --transform='s,^,earlymem-$(VERSION)/,' \
		Makefile README.md linker.ld .ci .clang-format .clang-tidy .gitignore \
		boot docs drivers dts mm scripts tests

clean: ## remove build/
	rm -rf build

help: ## list the targets
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' $(filter-out build/%,$(MAKEFILE_LIST)) | expand -t 14

-include $(shell find build/obj -name '*.d' 2>/dev/null)
