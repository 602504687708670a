# `make install`: the library for the host with dtmem, or for CROSS_COMPILE's target alone.

PREFIX ?= /usr/local
export PREFIX DESTDIR
ifneq ($(filter-out 32 64,$(PHYS_BITS)),)
$(error PHYS_BITS must be 32 or 64, not $(PHYS_BITS))
endif
ifneq ($(filter-out 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16,$(MAX_NUMNODES)),)
$(error MAX_NUMNODES must be from 1 to 16, not $(MAX_NUMNODES))
endif
ifneq ($(filter-out 12 14 16,$(PAGE_SHIFT)),)
$(error PAGE_SHIFT must be 12, 14 or 16, not $(PAGE_SHIFT))
endif

# Another name builds in another folder, so that several installs can be kept side by side.
LIBRARY_NAME ?= library
LIBRARY := build/$(if $(filter-out library,$(LIBRARY_NAME)),obj/$(LIBRARY_NAME)/)libearlymem.a
LIBRARY_CC := $(if $(CROSS_COMPILE),$(CROSS)gcc,$(CC))

# The library may run before the FPU is on, and before the MMU allows unaligned access. These wait
# until the compiler has been installed.
LIBRARY_TARGET = $(eval LIBRARY_TARGET := $(shell $(LIBRARY_CC) -dumpmachine))$(LIBRARY_TARGET)
for_target = $(if $(filter $(1),$(LIBRARY_TARGET)),$(2))
NO_FPU = $(call for_target,aarch64% x86_64% i%86-linux-gnu,-mgeneral-regs-only) \
	$(call for_target,arm%,$(if $(findstring clang,$(LIBRARY_CC)),-mno-implicit-float,-mgeneral-regs-only))
BARE_METAL = -ffreestanding -fno-stack-protector -nostdinc -isystem scripts/freestanding \
	-isystem $(shell $(LIBRARY_CC) -print-file-name=include) \
	$(call for_target,arm%,$(if $(filter -march=% -mcpu=%,$(CFLAGS)),,-mcpu=cortex-a9) -mno-unaligned-access) \
	$(call for_target,aarch64%,-mstrict-align) $(call for_target,riscv%,-mcmodel=medany)

# CFLAGS comes last, so that it can choose another core or -Os. No call may take more than 2 KiB of
# stack, and a frame near half of that is a mistake.
LIBRARY_FLAGS := -O2 -fomit-frame-pointer -Wframe-larger-than=1024 $(if $(PAGE_SHIFT),-DEARLYMEM_PAGE_SHIFT=$(PAGE_SHIFT)) \
	$(if $(PHYS_BITS),-DEARLYMEM_PHYS_BITS=$(PHYS_BITS)) \
	$(if $(MAX_NUMNODES),-DMAX_NUMNODES=$(MAX_NUMNODES)) $(CPPFLAGS) $(CFLAGS)
ifdef CROSS_COMPILE
# A libfdt to link with it: of Debian's builds, those that fit the target and its float ABI.
LIBRARY_FDT := build/obj/$(LIBRARY_NAME)/libfdt
LIBRARY_FDT_BUILDS = $(call for_target,arm%,$(if $(findstring -mfloat-abi=hard,$(CFLAGS))$(call for_target,%hf,hf),armhf,armel armhf)) \
	$(call for_target,aarch64%,arm64)
$(LIBRARY_FDT)/libfdt.a: build/obj/$(LIBRARY_NAME)/command scripts/libfdt.sh
	@FDT_DIR=$(FDT_DIR) sh scripts/libfdt.sh $(@D) '$(LIBRARY_FDT_BUILDS)' $(CROSS)gcc $(BARE_METAL) $(NO_FPU) $(LIBRARY_FLAGS)
$(eval $(call flavour,$(LIBRARY_NAME),$(CROSS)gcc,$$(BARE_METAL) $$(NO_FPU) $(LIBRARY_FLAGS) -isystem $(LIBRARY_FDT)/include,need-library))
$(call objects,$(LIBRARY_NAME),$(LIB_SOURCES)): | $(LIBRARY_FDT)/libfdt.a
else
$(eval $(call flavour,$(LIBRARY_NAME),$(CC),-fPIC $$(NO_FPU) $(LIBRARY_FLAGS) $(HOST_FDT_INCLUDE),need-host))
INSTALLED_PROGRAM := build/dtmem
endif

STRING_LIBRARY := $(LIBRARY:.a=-string.a)
STRING_OBJECT := $(call objects,$(LIBRARY_NAME),scripts/freestanding/string.c)
$(STRING_OBJECT): private EXTRA_FLAGS := -fno-builtin -isystem scripts/freestanding
$(STRING_LIBRARY): $(STRING_OBJECT)
$(LIBRARY): $(call objects,$(LIBRARY_NAME),$(LIB_SOURCES))
$(LIBRARY) $(STRING_LIBRARY):
	$(call step,AR) rm -f $@ && $(CROSS_COMPILE)ar qcsD $@ $^

.PHONY: install
install: $(LIBRARY) $(STRING_LIBRARY) $(INSTALLED_PROGRAM) ## install; takes PREFIX= DESTDIR= CROSS_COMPILE= PHYS_BITS= PAGE_SHIFT= MAX_NUMNODES= CFLAGS=
	@set -- $$(printf '#include <mm/config.h>\n(EARLYMEM_PHYS_BITS) MAX_NUMNODES EARLYMEM_PAGE_SHIFT\n' | \
		$(COMPILE_$(LIBRARY_NAME)) -E -P -x c - | sed 's/ \* /*/') && \
		LIBFDT=$(LIBRARY_FDT) sh scripts/install.sh $(LIBRARY) $(VERSION) $$(($$1)) $$2 $$3 $(INSTALLED_PROGRAM)
